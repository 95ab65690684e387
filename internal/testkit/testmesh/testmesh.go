// Package testmesh draws random meshes for property tests.
package testmesh

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

// Mesh draws a mesh about one unit wide: a turned, jittered grid of up to
// cells by cells, with random diagonals, orientations, labels and numbering.
// Some cells are missing, so it may have re-entrant corners, holes, several
// components and vertices where two regions touch. The edge group "some edges"
// holds part of the boundary, and "some triangles" part of the triangles.
func Mesh[F mesh.Float](t *rapid.T, cells int) *mesh.Mesh[F] {
	nx, ny := rapid.IntRange(1, cells).Draw(t, "nx"), rapid.IntRange(1, cells).Draw(t, "ny")
	missing := rapid.SampledFrom([]float64{0, 0.1, 0.3}).Draw(t, "missing")
	r := prop.Rand(t)
	grid := gridTriangles(r, nx, ny, missing)

	sin, cos := math.Sincos(2 * math.Pi * r.Float64())
	number := make(map[[2]int]int32)
	var vertices []mesh.Point[F]
	triangles := make([][3]int32, len(grid))
	for i, corners := range grid {
		for k, place := range r.Perm(3) {
			c := corners[place]
			if _, ok := number[c]; !ok {
				x := (float64(c[0]) + 0.3*(r.Float64()-0.5)) / float64(max(nx, ny))
				y := (float64(c[1]) + 0.3*(r.Float64()-0.5)) / float64(max(nx, ny))
				number[c] = int32(len(vertices))
				vertices = append(vertices, mesh.Point[F]{X: F(cos*x - sin*y), Y: F(sin*x + cos*y)})
			}
			triangles[i][k] = number[c]
		}
	}
	build := mesh.New[F]
	if rapid.Bool().Draw(t, "random labels") {
		build = mesh.NewLabeled[F]
	}
	bare, err := build(vertices, triangles)
	require.NoError(t, err)
	m, err := build(vertices, triangles, randomGroups(r, bare)...)
	require.NoError(t, err)
	return m
}

func gridTriangles(r *rand.Rand, nx, ny int, missing float64) (triangles [][3][2]int) {
	for i := range nx {
		for j := range ny {
			if i+j > 0 && r.Float64() < missing {
				continue
			}
			c, k := [4][2]int{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}}, r.IntN(2)
			triangles = append(triangles, [3][2]int{c[k], c[k+1], c[k+2]}, [3][2]int{c[k+2], c[(k+3)%4], c[k]})
		}
	}
	r.Shuffle(len(triangles), func(i, j int) { triangles[i], triangles[j] = triangles[j], triangles[i] })
	return triangles
}

func randomGroups[F mesh.Float](r *rand.Rand, m *mesh.Mesh[F]) []mesh.Group {
	edges := mesh.Group{Name: "some edges", Tag: 1, Dim: 1}
	for k, e := range m.BoundaryEdges() {
		if k == 0 || r.IntN(2) == 0 {
			edges.Edges = append(edges.Edges, m.Edges()[e])
		}
	}
	triangles := mesh.Group{Name: "some triangles", Tag: 2, Dim: 2}
	for t := range m.Triangles() {
		if t == 0 || r.IntN(2) == 0 {
			triangles.Triangles = append(triangles.Triangles, int32(t))
		}
	}
	return []mesh.Group{edges, triangles}
}

// Biscale draws a [Mesh] and refines it for up to the given number of rounds,
// each at random triangles, around a random vertex or everywhere.
func Biscale[F mesh.Float](t *rapid.T, cells, rounds int) *mesh.Biscale[F] {
	ctx := context.Background()
	b, err := nvb.Split(ctx, Mesh[F](t, cells), rapid.SampledFrom([]int{0, 0, 1}).Draw(t, "splits"), nvb.Limits{})
	require.NoError(t, err)
	r := prop.Rand(t)
	focus := int32(r.IntN(len(b.Coarse().Vertices())))
	for range rapid.IntRange(1, rounds).Draw(t, "rounds") {
		marked := append([]int32(nil), b.Fine().TrianglesAround(focus)...)
		for range r.IntN(4) {
			marked = append(marked, int32(r.IntN(len(b.Fine().Triangles()))))
		}
		next, err := nvb.Refine(ctx, b.Fine(), marked, nvb.Limits{})
		require.NoError(t, err)
		b = b.Then(next.Mesh)
	}
	return b
}

// Divided draws a [Mesh] and divides it, evenly or not. Some of its vertices get rings,
// and some are then moved close to a neighbour, which makes short edges and slivers.
func Divided[F mesh.Float](t *rapid.T, cells, mostParts int) *mesh.Mesh[F] {
	m, r := Mesh[F](t, cells), prop.Rand(t)
	parts, uneven := rapid.IntRange(1, mostParts).Draw(t, "parts"), rapid.Bool().Draw(t, "uneven")
	m, err := nvb.Divide(context.Background(), m, func(int32) int {
		if uneven && r.IntN(4) == 0 {
			return 1 + r.IntN(mostParts)
		}
		return parts
	}, nvb.Limits{})
	require.NoError(t, err)
	rings := map[int32]int{}
	for range rapid.IntRange(0, 2).Draw(t, "corners") {
		rings[int32(r.IntN(len(m.Vertices())))] = 1 + r.IntN(5)
	}
	m, _, err = nvb.Rings(context.Background(), m, rings, nvb.Limits{})
	require.NoError(t, err)
	for range rapid.IntRange(0, 2).Draw(t, "short edges") {
		m = shortened(m, m.Edges()[r.IntN(len(m.Edges()))], math.Pow(0.01, r.Float64()))
	}
	return m
}

// shortened moves one end of an edge toward the other, unless that spoils the mesh.
func shortened[F mesh.Float](m *mesh.Mesh[F], ends [2]int32, share float64) *mesh.Mesh[F] {
	vertices := slices.Clone(m.Vertices())
	dx, dy := vertices[ends[0]].Sub(vertices[ends[1]])
	vertices[ends[0]] = mesh.Point[F]{X: vertices[ends[1]].X + F(share*dx), Y: vertices[ends[1]].Y + F(share*dy)}
	moved, err := mesh.NewLabeled(vertices, m.Triangles(), m.Groups()...)
	if err != nil || !slices.Equal(moved.Triangles(), m.Triangles()) {
		return m
	}
	return moved
}
