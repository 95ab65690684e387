package mesh_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

func TestHats(t *testing.T) { prop.Check(t, hats[float32], hats[float64]) }

func hats[F mesh.Float](t *rapid.T) {
	b := testmesh.Biscale[F](t, 3, 8)
	next := int32(0)
	for coarse := range int32(len(b.Coarse().Triangles())) {
		lo, hi := b.Descendants(coarse)
		require.Equal(t, next, lo)
		next = hi
		for s := lo; s < hi; s++ {
			require.Equal(t, coarse, b.Ancestor(s))
			for _, v := range b.Fine().Triangles()[s] {
				values := b.Hats(coarse, v)
				require.Equal(t, 1.0, values[0]+values[1]+values[2])
				require.GreaterOrEqual(t, min(values[0], values[1], values[2]), 0.0)
				require.Less(t, b.Fine().Vertices()[v].Distance(combine(b.Coarse().Points(coarse), values)), 8*num.Eps[F]())
			}
		}
	}
	require.Len(t, b.Fine().Triangles(), int(next))
}

func TestFineEdges(t *testing.T) { prop.Check(t, fineEdges[float32], fineEdges[float64]) }

func fineEdges[F mesh.Float](t *rapid.T) {
	b := testmesh.Biscale[F](t, 3, 8)
	at := b.Fine().Vertices()
	for e, ends := range b.Coarse().Edges() {
		v, length := ends[0], 0.0
		for _, fine := range b.FineEdges(int32(e)) {
			piece := b.Fine().Edges()[fine]
			require.Contains(t, piece, v)
			v, length = piece[0]+piece[1]-v, length+at[piece[0]].Distance(at[piece[1]])
		}
		require.Equal(t, ends[1], v)
		require.InDelta(t, at[ends[0]].Distance(at[ends[1]]), length, 8*num.Eps[F]())
	}
}

func TestBadBiscales(t *testing.T) {
	coarse, err := grouped() // triangles 012 and 230, with the diagonal as refinement edge
	require.NoError(t, err)
	diagonal, halves := [][2]int32{{0, 2}}, [][3]int32{{1, 4, 0}, {2, 4, 1}, {3, 4, 2}, {0, 4, 3}}
	b, err := mesh.NewBiscale(t.Context(), coarse, diagonal, halves, []int32{0, 0, 1, 1})
	require.NoError(t, err)
	assert.Panics(t, func() { b.Then(b) })

	for _, c := range []struct {
		message   string
		midpoints [][2]int32
		triangles [][3]int32
		ancestors []int32
	}{
		{"4 fine triangles have 2 ancestors", diagonal, halves, []int32{0, 1}},
		{"out of order", diagonal, halves, []int32{0, 1, 0, 1}},
		{"out of order", diagonal, halves, []int32{-1, 0, 1, 1}},
		{"3 ancestors for 2", diagonal, halves, []int32{0, 1, 1, 2}},
		{"leaves its ancestor", diagonal, halves, []int32{0, 0, 0, 1}},
		{"not earlier vertices", [][2]int32{{0, 4}}, halves, []int32{0, 0, 1, 1}},
		{"outside 0 to 3", nil, halves, []int32{0, 0, 1, 1}},
		{"cover 0.5", diagonal, halves[1:], []int32{0, 1, 1}},
		{"hanging node", diagonal, [][3]int32{{1, 4, 0}, {2, 4, 1}, {2, 3, 0}}, []int32{0, 0, 1}},
		{"leaves its ancestor", [][2]int32{{1, 3}}, halves, []int32{0, 0, 1, 1}},
	} {
		_, err := mesh.NewBiscale(t.Context(), coarse, c.midpoints, c.triangles, c.ancestors)
		assert.ErrorIs(t, err, mesh.ErrInvalid)
		assert.ErrorContains(t, err, c.message)
	}
}
