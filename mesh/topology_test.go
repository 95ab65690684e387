package mesh_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

func TestTopology(t *testing.T) { prop.Check(t, topology[float32], topology[float64]) }

func topology[F mesh.Float](t *rapid.T) {
	m := testmesh.Mesh[F](t, 5)
	left := make(map[[2]int32]int32) // the triangle left of each directed edge
	around := make([][]int32, len(m.Vertices()))
	for s, z := range m.Triangles() {
		for k, v := range z {
			left[[2]int32{v, z[(k+1)%3]}] = int32(s)
			around[v] = append(around[v], int32(s))
		}
	}
	leftOf := func(a, b int32) int32 {
		if s, ok := left[[2]int32{a, b}]; ok {
			return s
		}
		return -1
	}
	var boundary []int32
	for e, ends := range m.Edges() {
		sides := [2]int32{leftOf(ends[0], ends[1]), leftOf(ends[1], ends[0])}
		require.Equal(t, sides, m.EdgeTriangles(int32(e)))
		if sides[1] < 0 {
			boundary = append(boundary, int32(e))
		}
	}
	require.Equal(t, boundary, m.BoundaryEdges())
	require.Equal(t, 3*len(m.Triangles())+len(boundary), 2*len(m.Edges()))
	for s, z := range m.Triangles() {
		for k, e := range m.TriangleEdges(int32(s)) {
			a, b := z[(k+1)%3], z[(k+2)%3]
			require.Contains(t, [][2]int32{{a, b}, {b, a}}, m.Edges()[e])
			require.Equal(t, leftOf(b, a), m.Neighbors(int32(s))[k])
		}
	}
	for a := range int32(len(around)) {
		require.Equal(t, around[a], m.TrianglesAround(a))
		for b := int32(-1); int(b) <= len(around); b++ {
			e, ok := m.FindEdge(a, b)
			require.Equal(t, leftOf(a, b) >= 0 || leftOf(b, a) >= 0, ok)
			require.True(t, !ok || m.Edges()[e] == [2]int32{a, b} || m.Edges()[e] == [2]int32{b, a})
		}
	}
}

func TestEulerAndGreen(t *testing.T) { prop.Check(t, eulerAndGreen[float32], eulerAndGreen[float64]) }

// V − E + T is the number of components less the number of holes. Walking the
// boundary with the outside on one hand finds these as loops of positive and of
// negative area, and their areas sum to the mesh's.
func eulerAndGreen[F mesh.Float](t *rapid.T) {
	m := testmesh.Mesh[F](t, 7)
	walked := make(map[int32]bool)
	characteristic, enclosed := 0, 0.0
	for _, e := range m.BoundaryEdges() {
		if walked[e] {
			continue
		}
		loop := 0.0
		for ; !walked[e]; e = acrossTheOutside(m, e) {
			walked[e] = true
			p, q := m.Vertices()[m.Edges()[e][0]], m.Vertices()[m.Edges()[e][1]]
			loop += (float64(p.X)*float64(q.Y) - float64(p.Y)*float64(q.X)) / 2
		}
		characteristic += int(math.Copysign(1, loop))
		enclosed += loop
	}
	require.Equal(t, characteristic, len(m.Vertices())-len(m.Edges())+len(m.Triangles()))
	require.InDelta(t, enclosed, area(m), 1e-12)
}

// acrossTheOutside returns the boundary edge that follows e, turning as far right as it can.
func acrossTheOutside[F mesh.Float](m *mesh.Mesh[F], e int32) (next int32) {
	from, at := m.Edges()[e][0], m.Edges()[e][1]
	ux, uy := m.Vertices()[at].Sub(m.Vertices()[from])
	least := math.Inf(1)
	for _, f := range m.BoundaryEdges() {
		if ends := m.Edges()[f]; ends[0] == at {
			vx, vy := m.Vertices()[ends[1]].Sub(m.Vertices()[at])
			if turn := math.Atan2(ux*vy-uy*vx, ux*vx+uy*vy); turn < least {
				next, least = f, turn
			}
		}
	}
	return next
}

func area[F mesh.Float](m *mesh.Mesh[F]) (sum float64) {
	for t := range m.Triangles() {
		sum += m.Area(int32(t))
	}
	return sum
}

func TestLabels(t *testing.T) { prop.Check(t, labels[float32], labels[float64]) }

func labels[F mesh.Float](t *rapid.T) {
	m := testmesh.Mesh[F](t, 4)
	clockwise := slices.Clone(m.Triangles())
	for s := range clockwise {
		slices.Reverse(clockwise[s][:])
	}
	kept, err := mesh.NewLabeled(m.Vertices(), clockwise)
	require.NoError(t, err)
	require.Equal(t, m.Triangles(), kept.Triangles())

	longest, err := mesh.New(m.Vertices(), clockwise)
	require.NoError(t, err)
	for s := range int32(len(clockwise)) {
		p := longest.Points(s)
		require.ElementsMatch(t, clockwise[s], longest.Triangles()[s])
		require.Positive(t, longest.Area(s))
		require.InEpsilon(t, longest.Diameter(s), p[2].Distance(p[0]), 1e-4)
	}
}

func TestPatches(t *testing.T) { prop.Check(t, patches[float32], patches[float64]) }

func patches[F mesh.Float](t *rapid.T) {
	m := testmesh.Mesh[F](t, 7)
	patcher, r := mesh.NewPatcher(m), prop.Rand(t)
	for range 8 {
		seeds := m.Triangles()[r.IntN(len(m.Triangles()))][:1+r.IntN(3)]
		distance := slices.Repeat([]int{math.MaxInt32}, len(m.Vertices()))
		for _, v := range seeds {
			distance[v] = 0
		}
		for range m.Vertices() {
			for _, e := range m.Edges() {
				distance[e[0]], distance[e[1]] = min(distance[e[0]], distance[e[1]]+1), min(distance[e[1]], distance[e[0]]+1)
			}
		}
		for _, layers := range []int{0, 1, 2, 3, 1000} {
			var want []int32
			for s, z := range m.Triangles() {
				if max(distance[z[0]], distance[z[1]], distance[z[2]]) <= layers {
					want = append(want, int32(s))
				}
			}
			require.Equal(t, want, slices.Sorted(slices.Values(patcher.Patch(layers, seeds...))))
		}
	}
}
