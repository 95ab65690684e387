package gmsh

import (
	"math"

	"github.com/swell/swell/mesh"
)

// maxOrder is the highest order of Gmsh's elements.
const maxOrder = 10

// A curvedEdge is an edge between two nodes whose inner nodes leave its chord.
type curvedEdge struct {
	from, to int32
	offsets  [][3]float64
}

// noteCurves keeps the edges of a triangle that are not straight. Gmsh lists the
// inner nodes of the edges from corner 0 to 1, from 1 to 2 and from 2 to 0.
func (p *parser) noteCurves(corners [3]int32, inner []uint64) {
	// An edge is straight if its nodes are off the chord by no more than rounding in a file
	// of six digits would put them. Where they lie along it does not matter then.
	const straight = 1e-6
	count := len(inner) / 3
	for k := range 3 {
		edge := curvedEdge{from: corners[k], to: corners[(k+1)%3]}
		from, to := p.nodes.at(edge.from).position, p.nodes.at(edge.to).position
		chord := [3]float64{to[0] - from[0], to[1] - from[1], to[2] - from[2]}
		var offsets [maxOrder - 1][3]float64
		curved := false
		for i, tag := range inner[k*count:][:count] {
			node, found := p.nodes.find(tag)
			if !found {
				p.lacksEdgeNodes, curved = true, false
				break
			}
			for axis, x := range &p.nodes.at(node).position {
				offsets[i][axis] = x - from[axis] - chord[axis]*float64(i+1)/float64(count+1)
			}
			along, length := dot(offsets[i], chord), dot(chord, chord)
			curved = curved || dot(offsets[i], offsets[i])-along*along/length > straight*straight*length
		}
		if curved {
			edge.offsets = append(edge.offsets, offsets[:count]...)
			p.curvedEdges = append(p.curvedEdges, edge)
		}
	}
}

func dot(a, b [3]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// withCurves gives m the curved edges of the file, in the plane of the two axes.
// The first triangle to list an edge decides.
func withCurves[F mesh.Float](m *mesh.Mesh[F], n *numbering, axes [2]int) (*mesh.Mesh[F], error) {
	var curves []mesh.Curve
	seen := map[int32]bool{}
	for _, edge := range n.curvedEdges {
		e, _ := m.FindEdge(n.vertexOf[edge.from], n.vertexOf[edge.to])
		if seen[e] {
			continue
		}
		seen[e] = true
		offsets, finite := make([]mesh.Point[float64], len(edge.offsets)), true
		for i, offset := range edge.offsets {
			if m.Edges()[e][0] != n.vertexOf[edge.from] {
				i = len(offsets) - 1 - i
			}
			offsets[i] = mesh.Point[float64]{X: offset[axes[0]], Y: offset[axes[1]]}
			finite = finite && !math.IsInf(dot(offset, offset), 0)
		}
		if finite {
			curves = append(curves, mesh.Curve{Edge: e, Offsets: offsets})
		}
	}
	if curves == nil {
		return m, nil
	}
	return m.WithCurves(curves)
}
