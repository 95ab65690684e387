package zoned

import (
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/mesh"
)

// Number returns the numbering of a whole mesh that starts with the triangles of the space. Its
// nodes start with those of the space too.
func Number[F mesh.Float](space *assembly.Lagrange[F], whole *mesh.Mesh[F], components int) (lumped.Numbering, error) {
	u := lumped.Numbering{Nodes: space.Dim(), Components: components, TriangleNodes: space.TriangleNodes}
	if whole == space.Mesh() {
		return u, nil
	}
	all, err := assembly.NewLumped(whole, space.Degree())
	if err != nil {
		return u, err
	}
	inside, each := int32(len(space.Mesh().Triangles())), int32(len(space.TriangleNodes(0)))
	number := num.Filled(all.Dim(), int32(-1))
	for _, e := range space.Mesh().BoundaryEdges() {
		t := space.Mesh().EdgeTriangles(e)[0]
		for a, node := range all.TriangleNodes(t) {
			number[node] = space.TriangleNodes(t)[a]
		}
	}
	var outside []int32
	for t := inside; int(t) < len(whole.Triangles()); t++ {
		for _, node := range all.TriangleNodes(t) {
			if number[node] < 0 {
				number[node], u.Nodes = int32(u.Nodes), u.Nodes+1
			}
			outside = append(outside, number[node])
		}
	}
	u.TriangleNodes = func(t int32) []int32 {
		if t < inside {
			return space.TriangleNodes(t)
		}
		return outside[(t-inside)*each:][:each]
	}
	return u, nil
}

// SideNodes lists the nodes of an element on its side k: the start, the end, and those between.
func SideNodes(degree, k int) []int {
	nodes := []int{corner.After[k], corner.Before[k]}
	for i := range degree - 1 {
		nodes = append(nodes, 3+k*(degree-1)+i)
	}
	return nodes
}

// EdgeUnknowns returns the unknowns on some edges of a numbering's mesh, ascending.
func EdgeUnknowns[F mesh.Float](u lumped.Numbering, m *mesh.Mesh[F], degree int, edges []int32) (unknowns []int32) {
	for _, e := range edges {
		t := m.EdgeTriangles(e)[0]
		for _, a := range SideNodes(degree, corner.Of(m.TriangleEdges(t), e)) {
			for c := range u.Components {
				unknowns = append(unknowns, u.Unknown(u.TriangleNodes(t)[a], c))
			}
		}
	}
	slices.Sort(unknowns)
	return slices.Compact(unknowns)
}
