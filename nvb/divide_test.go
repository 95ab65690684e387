package nvb_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

// measures returns the area, the length of the boundary, and the size of each group.
func measures[F mesh.Float](m *mesh.Mesh[F]) []float64 {
	sizes := make([]float64, 2+len(m.Groups()))
	length := func(ends [2]int32) float64 { return m.Vertices()[ends[0]].Distance(m.Vertices()[ends[1]]) }
	for t := range m.Triangles() {
		sizes[0] += m.Area(int32(t))
	}
	for _, e := range m.BoundaryEdges() {
		sizes[1] += length(m.Edges()[e])
	}
	for k, g := range m.Groups() {
		for _, t := range g.Triangles {
			sizes[2+k] += m.Area(t)
		}
		for _, ends := range g.Edges {
			sizes[2+k] += length(ends)
		}
	}
	return sizes
}

func TestDividingAndRingsKeepTheDomain(t *testing.T) {
	prop.Check(t, keepsTheDomain[float32], keepsTheDomain[float64])
}

func keepsTheDomain[F mesh.Float](t *rapid.T) {
	m, r := testmesh.Mesh[F](t, 4), prop.Rand(t)
	parts := make([]int, len(m.Triangles()))
	for k := range parts {
		parts[k] = 1 + r.IntN(9)
	}
	divided, err := nvb.Divide(t.Context(), m, func(t int32) int { return parts[t] }, nvb.Limits{})
	require.NoError(t, err)
	for k, n := range parts {
		child, _, err := divided.Locate(m.Centroid(int32(k)))
		require.NoError(t, err)
		require.Less(t, divided.Diameter(child), 1.6*m.Diameter(int32(k))/float64(n))
	}
	rings := map[int32]int{}
	for range 6 {
		rings[int32(r.IntN(len(divided.Vertices())))] = r.IntN(50)
	}
	graded, made, err := nvb.Rings(t.Context(), divided, rings, nvb.Limits{})
	require.NoError(t, err)
	require.Equal(t, m.Vertices(), graded.Vertices()[:len(m.Vertices())])
	require.InDeltaSlice(t, measures(m), measures(graded), 300*num.Eps[F]())
	for v, count := range made {
		require.GreaterOrEqual(t, count, min(rings[v], 5))
		for _, child := range graded.TrianglesAround(v) {
			require.Less(t, graded.Diameter(child), math.Ldexp(2, -count))
		}
	}
}

func TestEvenPartsGiveSimilarTriangles(t *testing.T) {
	m := mesh.LShape[float64]()
	for n := 1; n <= 11; n++ {
		divided, err := nvb.Divide(t.Context(), m, func(int32) int { return n }, nvb.Limits{})
		require.NoError(t, err)
		require.Len(t, divided.Triangles(), 6*n*n)
		smallest, largest := divided.DiameterRange()
		require.InEpsilon(t, math.Sqrt(0.5)/float64(n), smallest, 1e-13)
		require.InEpsilon(t, smallest, largest, 1e-13)
	}
}

func TestAFilmIsNotDividedAcross(t *testing.T) {
	film, err := mesh.Rectangle(mesh.Point[float64]{}, mesh.Point[float64]{X: 3, Y: 0.01}, 3, 1)
	require.NoError(t, err)
	divided, err := nvb.Divide(t.Context(), film, func(int32) int { return 7 }, nvb.Limits{})
	require.NoError(t, err)
	require.Less(t, len(divided.Triangles()), 3*4*7)
}

func TestAThinTriangleLeavesNoLongEdge(t *testing.T) {
	thin, err := mesh.New([]mesh.Point[float64]{{}, {X: 5}, {X: 5, Y: 1}}, [][3]int32{{0, 1, 2}})
	require.NoError(t, err)
	const width = 0.3
	length := func(m *mesh.Mesh[float64], e int32) float64 {
		return m.Vertices()[m.Edges()[e][0]].Distance(m.Vertices()[m.Edges()[e][1]])
	}
	divided, err := nvb.Divide(t.Context(), thin, func(e int32) int { return int(math.Ceil(length(thin, e) / width)) }, nvb.Limits{})
	require.NoError(t, err)
	for e := range int32(len(divided.Edges())) {
		require.LessOrEqual(t, length(divided, e), 1.3*width)
	}
}

func TestRefinementsStayOnTheCurves(t *testing.T) {
	m, err := nvb.Divide(t.Context(), testmesh.Disk[float64](t, 2, 6), func(t int32) int { return 2 + int(t)%3 }, nvb.Limits{})
	require.NoError(t, err)
	m, _, err = nvb.Rings(t.Context(), m, map[int32]int{7: 8}, nvb.Limits{})
	require.NoError(t, err)
	curves := map[int32][]mesh.Point[float64]{}
	for _, c := range m.Curves() {
		curves[c.Edge] = c.Offsets
	}
	for _, e := range m.BoundaryEdges() {
		from, to := m.Vertices()[m.Edges()[e][0]], m.Vertices()[m.Edges()[e][1]]
		require.InDelta(t, 1, math.Hypot(from.X, from.Y), 1e-9)
		require.Len(t, curves[e], 5)
		require.InDelta(t, 1, math.Hypot((from.X+to.X)/2+curves[e][2].X, (from.Y+to.Y)/2+curves[e][2].Y), 1e-9)
	}
}

func TestDivideAndRingsRefuseBadInput(t *testing.T) {
	m := mesh.LShape[float32]()
	for parts, want := range map[int]error{0: nvb.ErrInvalid, 10_000: mesh.ErrTooLarge, math.MaxInt32: mesh.ErrTooLarge} {
		_, err := nvb.Divide(t.Context(), m, func(int32) int { return parts }, nvb.Limits{})
		require.ErrorIs(t, err, want)
	}
	_, err := nvb.Divide(t.Context(), m, func(t int32) int { return 1 + 60*int(t) }, nvb.Limits{})
	require.ErrorContains(t, err, "two rounds")
	_, _, err = nvb.Rings(t.Context(), m, map[int32]int{8: 1}, nvb.Limits{})
	require.ErrorIs(t, err, nvb.ErrInvalid)
}
