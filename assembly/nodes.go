package assembly

import (
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// edgeStart returns the first node inside edge e. The others follow in the
// direction of the edge.
func (l *Lagrange[F]) edgeStart(e int) int {
	return len(l.mesh.Vertices()) + e*(l.element.Degree-1)
}

// interiorStart returns the first node inside triangle t.
func (l *Lagrange[F]) interiorStart(t int) int {
	return l.edgeStart(len(l.mesh.Edges())) + t*l.element.Interior()
}

// support returns the ascending triangles that have node i, in buf if need be.
func (l *Lagrange[F]) support(i int, buf *[2]int32) []int32 {
	if i < l.edgeStart(0) {
		return l.mesh.TrianglesAround(int32(i))
	}
	if first := l.interiorStart(0); i >= first {
		buf[0] = int32((i - first) / l.element.Interior())
		return buf[:1]
	}
	*buf = l.mesh.EdgeTriangles(int32(i-l.edgeStart(0)) / int32(l.Degree()-1))
	if buf[1] < 0 {
		return buf[:1]
	}
	*buf = [2]int32{min(buf[0], buf[1]), max(buf[0], buf[1])}
	return buf[:]
}

func (l *Lagrange[F]) numberNodes() {
	m, inner := l.mesh, l.Degree()-1
	l.cells = make([]int32, len(m.Triangles())*len(l.element.Nodes))
	parallel.Do(len(m.Triangles()), grain, func(lo, hi int) {
		for t := int32(lo); t < int32(hi); t++ {
			cell := l.TriangleNodes(t)
			cell = cell[:copy(cell, m.Triangles()[t][:])]
			for _, e := range m.TriangleEdges(t) {
				node, step := l.edgeStart(int(e)), 1
				if inner > 1 && m.EdgeTriangles(e)[0] != t {
					node, step = node+inner-1, -1
				}
				for i := range inner {
					cell = append(cell, int32(node+i*step))
				}
			}
			for i := range l.element.Interior() {
				cell = append(cell, int32(l.interiorStart(int(t))+i))
			}
		}
	})
}

func (l *Lagrange[F]) placeNodes() []mesh.Point[F] {
	m, p := l.mesh, l.Degree()
	nodes := append(make([]mesh.Point[F], 0, l.Dim()), m.Vertices()...)
	for _, ends := range m.Edges() {
		from := nodes[ends[0]]
		dx, dy := nodes[ends[1]].Sub(from)
		for i := range p - 1 {
			s := l.element.EdgePosition(i)
			nodes = append(nodes, mesh.Point[F]{X: from.X + F(s*dx), Y: from.Y + F(s*dy)})
		}
	}
	var g geometry.Triangle[F]
	for t := range int32(len(m.Triangles())) {
		g.PlaceIn(l, t)
		for _, at := range l.element.Nodes[3*p:] {
			nodes = append(nodes, g.Point(at[1], at[2]))
		}
		for a := 3; g.Curved() && a < 3*p; a++ {
			nodes[l.TriangleNodes(t)[a]] = g.Point(l.element.Nodes[a][1], l.element.Nodes[a][2])
		}
	}
	return nodes
}
