package mesh_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
)

func grouped(groups ...mesh.Group) (*mesh.Mesh[float64], error) {
	return mesh.New(square[float64](), [][3]int32{{0, 1, 2}, {0, 2, 3}}, groups...)
}

func TestSelect(t *testing.T) {
	m, err := grouped(
		mesh.Group{Name: "pin", Tag: 1, Vertices: []int32{3, 0, 3}},
		mesh.Group{Name: "pin", Tag: 2, Vertices: []int32{1, 0}},
		mesh.Group{Name: "2", Tag: 3, Vertices: []int32{2}},
		mesh.Group{Tag: 4, Vertices: []int32{1}},
		mesh.Group{Name: "Tür", Vertices: []int32{0}},
		mesh.Group{Name: "air", Tag: 1, Dim: 2, Triangles: []int32{1}},
		mesh.Group{Name: "Air", Dim: 2, Triangles: []int32{0}})
	require.NoError(t, err)
	for key, want := range map[string][]int32{"pin": {0, 1, 3}, "1": {0, 3}, "2": {2}, "4": {1}, "TÜR": {0}} {
		got, err := m.Select(0, key)
		require.NoError(t, err)
		assert.Equal(t, want, got, key)
	}
	for _, c := range []struct {
		dim          int
		key, message string
	}{
		{0, "", `unknown group ""`},
		{0, "0", `unknown group "0"`},
		{2, "AIR", `the groups of triangles are "air" (tag 1), "Air"`},
		{1, "air", `"air" is a group of triangles, not of edges; the mesh has no groups of edges`},
	} {
		_, err := m.Select(c.dim, c.key)
		assert.ErrorIs(t, err, mesh.ErrUnknownGroup)
		assert.ErrorContains(t, err, c.message)
	}
}

func TestAnEdgeIsInAGroupOnce(t *testing.T) {
	m, err := grouped(mesh.Group{Dim: 1, Edges: [][2]int32{{1, 0}, {0, 2}, {0, 1}}})
	require.NoError(t, err)
	assert.Equal(t, [][2]int32{{1, 0}, {0, 2}}, m.Groups()[0].Edges)
}

func TestBadGroups(t *testing.T) {
	for message, g := range map[string]mesh.Group{
		"has Dim 3":                {Dim: 3},
		"has Dim 0":                {Triangles: []int32{0}},
		"has vertex 4":             {Vertices: []int32{4}},
		"has 1–3, which is no":     {Dim: 1, Edges: [][2]int32{{1, 3}}},
		"has 9–0, which is no":     {Dim: 1, Edges: [][2]int32{{9, 0}}},
		"has triangle -1, outside": {Dim: 2, Triangles: []int32{-1}},
	} {
		g.Name = "g"
		_, err := grouped(g)
		assert.ErrorIs(t, err, mesh.ErrInvalid)
		assert.ErrorContains(t, err, `group "g" `+message)
	}
}
