package gmsh

import (
	"math"

	"github.com/swell/swell/mesh"
)

// plane returns the two axes along which the mesh extends. The third coordinate may vary
// by the noise of a CAD kernel, a millionth of the width.
func (n *numbering) plane() ([2]int, error) {
	first := n.nodes.at(n.used[0])
	lowest := [3]*node{first, first, first}
	highest := lowest
	for _, i := range n.used {
		u := n.nodes.at(i)
		for axis, x := range &u.position {
			if x < lowest[axis].position[axis] {
				lowest[axis] = u
			} else if x > highest[axis].position[axis] {
				highest[axis] = u
			}
		}
	}
	extent := func(axis int) float64 { return highest[axis].position[axis] - lowest[axis].position[axis] }
	for _, axes := range [][2]int{{0, 1}, {0, 2}, {1, 2}} {
		normal := 3 - axes[0] - axes[1]
		if extent(normal) <= 1e-6*max(extent(axes[0]), extent(axes[1]))+1e-14*math.Abs(highest[normal].position[normal]) {
			return axes, nil
		}
	}
	low, high := lowest[2], highest[2]
	return [2]int{}, errorAt(high.at, ErrUnsupported,
		"the mesh is not planar with x, y or z constant: node %d has z = %v and node %d has z = %v; draw it as a Plane Surface in the xy plane, or Rotate it there",
		high.tag, high.position[2], low.tag, low.position[2])
}

// taggedEdges returns the edges of triangles between nodes of physical curves.
func (p *parser) taggedEdges() map[[2]int32]bool {
	onCurve := make([]bool, p.nodes.len)
	for _, e := range p.elements[1].all() {
		onCurve[e.corners[0]], onCurve[e.corners[1]] = true, true
	}
	edges := make(map[[2]int32]bool, p.elements[1].len)
	for _, e := range p.elements[2].all() {
		a := e.corners[2]
		for _, b := range e.corners {
			if onCurve[a] && onCurve[b] {
				edges[undirected(a, b)] = true
			}
			a = b
		}
	}
	return edges
}

func undirected(a, b int32) [2]int32 { return [2]int32{min(a, b), max(a, b)} }

func strayElement(e *element, g *mesh.Group) error {
	return errorAt(e.at, mesh.ErrInvalid,
		"element %d of Physical %[2]s %v is no %s of a triangle; embed it with %[2]s{…} In Surface{…}, add its surface to a Physical Surface, or take it out of the group",
		e.tag, entityNames[g.Dim], g, [2]string{"vertex", "edge"}[g.Dim])
}
