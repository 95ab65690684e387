package nvb_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

// A soup is a mesh as a set of labelled triangles, each with its ancestor.
type soup[F mesh.Float] map[[3]mesh.Point[F]]int32

func unrefined[F mesh.Float](m *mesh.Mesh[F]) soup[F] {
	s := make(soup[F])
	for t := range int32(len(m.Triangles())) {
		s[m.Points(t)] = t
	}
	return s
}

func fineSoup[F mesh.Float](b *mesh.Biscale[F]) soup[F] {
	s := unrefined(b.Fine())
	for p, t := range s {
		s[p] = b.Ancestor(t)
	}
	return s
}

func middle[F mesh.Float](p, q mesh.Point[F]) mesh.Point[F] {
	return mesh.Point[F]{X: (p.X + q.X) / 2, Y: (p.Y + q.Y) / 2}
}

func diameter[F mesh.Float](p [3]mesh.Point[F]) float64 {
	return max(p[0].Distance(p[1]), p[1].Distance(p[2]), p[2].Distance(p[0]))
}

// refine is the definition: it bisects a triangle that is wanted or has a
// hanging node, until there is none. Every cut is forced, so the result is minimal.
func (s soup[F]) refine(wanted func(p [3]mesh.Point[F], ancestor int32) bool) soup[F] {
	nodes := make(map[mesh.Point[F]]bool)
	for count := 0; count < len(s); {
		count = len(s)
		for p, ancestor := range s {
			if m := middle(p[2], p[0]); nodes[m] || nodes[middle(p[0], p[1])] || nodes[middle(p[1], p[2])] || wanted(p, ancestor) {
				delete(s, p)
				nodes[m] = true
				s[[3]mesh.Point[F]{p[1], m, p[0]}], s[[3]mesh.Point[F]{p[2], m, p[1]}] = ancestor, ancestor
			}
		}
	}
	return s
}

// checkRefinement verifies that b conforms, nests, and keeps areas and groups.
func checkRefinement[F mesh.Float](t require.TestingT, b *mesh.Biscale[F]) {
	coarse, fine := b.Coarse(), b.Fine()
	_, err := mesh.NewLabeled(fine.Vertices(), fine.Triangles(), fine.Groups()...)
	require.NoError(t, err)
	require.Equal(t, coarse.Vertices(), fine.Vertices()[:len(coarse.Vertices())])
	require.Equal(t, euler(coarse), euler(fine))

	tolerance, areas, outside := 2000*num.Eps[F](), make([]float64, len(coarse.Triangles())), 0.0
	for s := range int32(len(fine.Triangles())) {
		areas[b.Ancestor(s)] += fine.Area(s)
		for _, p := range fine.Points(s) {
			weights := coarse.Barycentric(b.Ancestor(s), p)
			outside = max(outside, -slices.Min(weights[:]))
		}
	}
	require.Less(t, outside, tolerance)
	for s, area := range areas {
		require.InEpsilon(t, coarse.Area(int32(s)), area, tolerance)
	}
	require.Len(t, fine.Groups(), len(coarse.Groups()))
	for i, g := range coarse.Groups() {
		require.Equal(t, g.String(), fine.Groups()[i].String())
		require.InDeltaSlice(t, moments(coarse, g), moments(fine, fine.Groups()[i]), tolerance)
	}
}

func euler[F mesh.Float](m *mesh.Mesh[F]) int {
	return len(m.Vertices()) - len(m.Edges()) + len(m.Triangles())
}

// moments returns integrals that tell where a group is: of 1 and x over its
// triangles, and of 1 and x dy along its directed edges.
func moments[F mesh.Float](m *mesh.Mesh[F], g mesh.Group) []float64 {
	var size, first float64
	for _, t := range g.Triangles {
		size, first = size+m.Area(t), first+m.Area(t)*float64(m.Centroid(t).X)
	}
	for _, e := range g.Edges {
		p, q := m.Vertices()[e[0]], m.Vertices()[e[1]]
		size, first = size+p.Distance(q), first+float64(middle(p, q).X)*float64(q.Y-p.Y)
	}
	return []float64{size, first}
}

func TestRefine(t *testing.T) { prop.Check(t, refine[float32], refine[float64]) }

func refine[F mesh.Float](t *rapid.T) {
	m := testmesh.Mesh[F](t, 4)
	for range 3 {
		marked := rapid.SliceOfN(rapid.Int32Range(0, int32(len(m.Triangles())-1)), 0, 6).Draw(t, "marked")
		r, err := nvb.Refine(t.Context(), m, marked, nvb.Limits{})
		require.NoError(t, err)
		require.False(t, r.Truncated)
		require.Equal(t, len(marked) == 0, r.Mesh.Fine() == m)
		checkRefinement(t, r.Mesh)
		require.Equal(t, unrefined(m).refine(func(p [3]mesh.Point[F], ancestor int32) bool {
			return slices.Contains(marked, ancestor) && p == m.Points(ancestor)
		}), fineSoup(r.Mesh))
		m = r.Mesh.Fine()
	}
}

// In a pinwheel each refinement edge leads to the next triangle, and back to the first.
func TestRefineClosesAroundACycle(t *testing.T) {
	vertices := []mesh.Point[float64]{{}, {X: 1}, {Y: 1}, {X: -1}, {Y: -1}, {X: 1, Y: 1}}
	m, err := mesh.NewLabeled(vertices, [][3]int32{{1, 5, 2}, {0, 1, 2}, {0, 2, 3}, {0, 3, 4}, {0, 4, 1}})
	require.NoError(t, err)
	r, err := nvb.Refine(t.Context(), m, []int32{0}, nvb.Limits{})
	require.NoError(t, err)
	require.Len(t, r.Mesh.Midpoints(), 5)
	checkRefinement(t, r.Mesh)
}

func TestToSize(t *testing.T) { prop.Check(t, toSize[float32], toSize[float64]) }

func toSize[F mesh.Float](t *rapid.T) {
	m, size := testmesh.Mesh[F](t, 4), rapid.Float64Range(0.12, 1).Draw(t, "size")
	b, err := nvb.ToSize(t.Context(), m, size, nvb.Limits{})
	require.NoError(t, err)
	checkRefinement(t, b)
	require.Equal(t, unrefined(m).refine(func(p [3]mesh.Point[F], _ int32) bool { return diameter(p) >= size }), fineSoup(b))
}

func TestSplit(t *testing.T) { prop.Check(t, split[float32], split[float64]) }

func split[F mesh.Float](t *rapid.T) {
	m, times := testmesh.Mesh[F](t, 3), rapid.IntRange(0, 3).Draw(t, "times")
	_, widest := m.DiameterRange()
	b, err := splitToSize(t.Context(), m, math.Ldexp(widest, -times), nvb.Limits{})
	require.NoError(t, err)
	checkRefinement(t, b)
	require.Len(t, b.Fine().Triangles(), len(m.Triangles())<<(2*times))
	for p, ancestor := range fineSoup(b) {
		q := m.Points(ancestor)
		for k := range 3 {
			require.InDelta(t, math.Ldexp(q[k].Distance(q[(k+1)%3]), -times), p[k].Distance(p[(k+1)%3]), 8*num.Eps[F]())
		}
	}
}

func TestThen(t *testing.T) {
	prop.Check(t,
		func(t *rapid.T) { checkRefinement(t, testmesh.Biscale[float32](t, 4, 8)) },
		func(t *rapid.T) { checkRefinement(t, testmesh.Biscale[float64](t, 4, 8)) })
}
