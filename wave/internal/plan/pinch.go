package plan

import (
	"slices"

	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/files/filenotes"
	"github.com/swell/swell/mesh"
)

// Pinches returns the vertices of m at which triangles touch that no chain of edges
// around the vertex connects. No wave passes through a point, but one would pass
// through an unknown that both sides share.
func Pinches[F mesh.Float](m *mesh.Mesh[F]) []int32 {
	var found []int32
	seen := make(map[int32]bool, len(m.BoundaryEdges()))
	for _, e := range m.BoundaryEdges() {
		v := m.Edges()[e][0]
		if seen[v] {
			found = append(found, v)
		}
		seen[v] = true
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// Separate returns m with a vertex of its own for each fan of triangles at a pinch.
// The triangles and the vertices of m keep their indices.
func Separate[F mesh.Float](m *mesh.Mesh[F]) (*mesh.Mesh[F], error) {
	pinched := Pinches(m)
	if len(pinched) == 0 {
		return m, nil
	}
	vertices, triangles := slices.Clone(m.Vertices()), slices.Clone(m.Triangles())
	place := func(t, v int32) int { return corner.Of(m.Triangles()[t], v) }
	for _, v := range pinched {
		firsts := slices.DeleteFunc(slices.Clone(m.TrianglesAround(v)), func(t int32) bool {
			return m.Neighbors(t)[(place(t, v)+2)%3] >= 0
		})
		for _, first := range firsts[1:] {
			for t := first; t >= 0; t = m.Neighbors(t)[(place(t, v)+1)%3] {
				triangles[t][place(t, v)] = int32(len(vertices))
			}
			vertices = append(vertices, vertices[v])
		}
	}
	groups := slices.Clone(m.Groups())
	for k := range groups {
		groups[k].Edges = slices.Clone(groups[k].Edges)
		for i, ends := range groups[k].Edges {
			e, _ := m.FindEdge(ends[0], ends[1])
			t := m.EdgeTriangles(e)[0]
			groups[k].Edges[i] = [2]int32{triangles[t][place(t, ends[0])], triangles[t][place(t, ends[1])]}
		}
	}
	separated, err := mesh.NewLabeled(vertices, triangles, groups...)
	if err != nil {
		return nil, err
	}
	if *filenotes.Of(separated) = *filenotes.Of(m); len(m.Curves()) == 0 {
		return separated, nil
	}
	curves := slices.Clone(m.Curves())
	for k, c := range curves {
		t := m.EdgeTriangles(c.Edge)[0]
		if curves[k].Edge = separated.TriangleEdges(t)[corner.Of(m.TriangleEdges(t), c.Edge)]; separated.EdgeTriangles(curves[k].Edge)[0] != t {
			curves[k].Offsets = slices.Clone(c.Offsets)
			slices.Reverse(curves[k].Offsets)
		}
	}
	return separated.WithCurves(curves)
}
