package nvb_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

func edges[F mesh.Float](t *testing.T, m *mesh.Mesh[F], groups ...string) (all []int32) {
	for _, name := range groups {
		members, err := m.Select(1, name)
		require.NoError(t, err)
		all = append(all, members...)
	}
	return all
}

// ring returns the region between two regular polygons. The inner vertices are even.
func ring[F mesh.Float](t *testing.T, sides int32) *mesh.Mesh[F] {
	var vertices []mesh.Point[F]
	var triangles [][3]int32
	for k := range sides {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(sides))
		vertices = append(vertices, mesh.Point[F]{X: F(cos), Y: F(sin)}, mesh.Point[F]{X: F(2 * cos), Y: F(2 * sin)})
		next := 2 * ((k + 1) % sides)
		triangles = append(triangles, [3]int32{2 * k, 2*k + 1, next}, [3]int32{2*k + 1, next + 1, next})
	}
	m, err := mesh.New(vertices, triangles)
	require.NoError(t, err)
	return m
}

func TestFindCorners(t *testing.T) { prop.Both(t, findCorners[float32], findCorners[float64]) }

func findCorners[F mesh.Float](t *testing.T) {
	lshape, slit := mesh.LShape[F](), mesh.Slit[F]()
	grid, err := mesh.Rectangle(mesh.Point[F]{}, mesh.Point[F]{X: 1, Y: 1}, 2, 2) // vertex 4 is the centre
	require.NoError(t, err)
	edge := func(m *mesh.Mesh[F], a, b int32) []int32 {
		e, ok := m.FindEdge(a, b)
		require.True(t, ok)
		return []int32{e}
	}
	// A sector of 225° and one of 45° touch at vertex 0.
	pinched, err := mesh.New(slit.Vertices()[:9], slices.Concat(slit.Triangles()[:5], slit.Triangles()[6:7]))
	require.NoError(t, err)

	type exponents = map[int32]float64
	for name, c := range map[string]struct {
		mesh      *mesh.Mesh[F]
		dirichlet []int32
		degree    int
		want      exponents
	}{
		"L, Neumann":              {lshape, nil, 1, exponents{0: 2. / 3}},
		"L, Dirichlet":            {lshape, lshape.BoundaryEdges(), 0, exponents{0: 2. / 3}},
		"L, degree 4":             {lshape, nil, 4, exponents{0: 2. / 3}},
		"L, one side fixed":       {lshape, edge(lshape, 0, 1), 1, exponents{0: 1. / 3}},
		"slit":                    {slit, nil, 1, exponents{0: .5}},
		"slit, one face fixed":    {slit, edges(t, slit, "upper"), 1, exponents{0: .25}},
		"junction at right angle": {grid, edges(t, grid, "left"), 3, exponents{}},
		"junction on a side":      {grid, edge(grid, 0, 1), 1, exponents{1: .5}},
		"tip of an inner wall":    {grid, edge(grid, 1, 4), 1, exponents{4: .5}},
		"inner wall right across": {grid, append(edge(grid, 1, 4), edge(grid, 4, 7)...), 1, exponents{}},
		"pinch":                   {pinched, nil, 1, exponents{0: .8}},
		"square hole":             {ring[F](t, 4), nil, 1, exponents{0: 2. / 3, 2: 2. / 3, 4: 2. / 3, 6: 2. / 3}},
		"square hole, degree 2":   {ring[F](t, 4), nil, 2, exponents{0: 2. / 3, 2: 2. / 3, 4: 2. / 3, 6: 2. / 3}},
		"circles":                 {ring[F](t, 24), nil, 1, exponents{}},
		"circles, degree 3":       {ring[F](t, 24), nil, 3, exponents{}},
	} {
		found, err := nvb.FindCorners(c.mesh, c.dirichlet, c.degree)
		require.NoError(t, err)
		got := exponents{}
		for _, corner := range found {
			got[corner.Vertex] = corner.Exponent
		}
		assert.InDeltaMapValues(t, c.want, got, 1e-12, name)
	}

	// The outer corners of a hexagon, with exponent 3/2, matter from degree 2 on.
	for degree, want := range map[int]int{1: 6, 2: 12} {
		found, err := nvb.FindCorners(ring[F](t, 6), nil, degree)
		require.NoError(t, err)
		assert.Len(t, found, want)
	}
}
