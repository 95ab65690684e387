package assembly

import (
	"slices"

	"github.com/swell/swell/internal/csr"
	"github.com/swell/swell/internal/parallel"
)

// buildPattern links every two nodes that share a triangle.
func (l *Lagrange[F]) buildPattern() *Matrix[F] {
	n := l.Dim()
	a := &Matrix[F]{Rows: n, Cols: n, RowStart: l.rowStarts()}
	a.Col = make([]int32, a.RowStart[n])
	parallel.Do(n, grain, func(lo, hi int) {
		var buf [2]int32
		var vertices, edges []int32
		for i := lo; i < hi; i++ {
			row, triangles := a.Col[a.RowStart[i]:a.RowStart[i+1]], l.support(i, &buf)
			if i < l.edgeStart(0) && len(row) == l.fanSize(len(triangles)) {
				vertices, edges = l.closedFan(vertices[:0], edges[:0], int32(i))
			} else {
				vertices, edges = l.union(vertices[:0], edges[:0], triangles)
			}
			l.listNodes(row, vertices, edges, triangles)
		}
	})
	return a
}

// union appends the ascending vertices and edges of the triangles.
func (l *Lagrange[F]) union(vertices, edges, triangles []int32) (_, _ []int32) {
	for _, t := range triangles {
		z, e := l.mesh.Triangles()[t], l.mesh.TriangleEdges(t)
		vertices, edges = append(vertices, z[0], z[1], z[2]), append(edges, e[0], e[1], e[2])
	}
	slices.Sort(vertices)
	slices.Sort(edges)
	return slices.Compact(vertices), slices.Compact(edges)
}

// closedFan is union for the triangles around an inner vertex v, where repeats
// are easy to avoid. It leaves out edges without nodes.
func (l *Lagrange[F]) closedFan(vertices, edges []int32, v int32) (_, _ []int32) {
	vertices = append(vertices, v)
	for _, t := range l.mesh.TrianglesAround(v) {
		z := &l.mesh.Triangles()[t]
		k := corner(z, v)
		vertices = append(vertices, z[after[k]])
		if l.cells != nil {
			e := l.mesh.TriangleEdges(t)
			edges = append(edges, e[k], e[before[k]])
		}
	}
	slices.Sort(vertices)
	slices.Sort(edges)
	return vertices, edges
}

// listNodes fills row with the vertices and the nodes inside the edges and triangles.
func (l *Lagrange[F]) listNodes(row, vertices, edges, triangles []int32) {
	row = row[:copy(row, vertices)]
	if l.cells == nil {
		return
	}
	for _, e := range edges {
		for node := l.edgeStart(int(e)); node < l.edgeStart(int(e)+1); node++ {
			row = append(row, int32(node))
		}
	}
	for _, t := range triangles {
		row = append(row, l.TriangleNodes(t)[3*l.Degree():]...)
	}
}

// fanSize returns the number of nodes in the triangles around an inner vertex.
func (l *Lagrange[F]) fanSize(triangles int) int {
	return 1 + triangles*(len(l.element.Nodes)-l.element.Degree-1)
}

// rowStarts counts the nodes around each node. A fan that is open has p more for
// each boundary edge that ends at its vertex.
func (l *Lagrange[F]) rowStarts() []int {
	m, p, n := l.mesh, l.Degree(), len(l.element.Nodes)
	start := make([]int, l.Dim()+1)
	length := start[1:]
	for v := range m.Vertices() {
		length[v] = l.fanSize(len(m.TrianglesAround(int32(v))))
	}
	for i := l.edgeStart(0); i < l.interiorStart(0); i++ {
		length[i] = 2*n - p - 1
	}
	for i := l.interiorStart(0); i < len(length); i++ {
		length[i] = n
	}
	for _, e := range m.BoundaryEdges() {
		length[m.Edges()[e][1]] += p
		for i := range p - 1 {
			length[l.edgeStart(int(e))+i] = n
		}
	}
	for i := range length {
		start[i+1] += start[i]
	}
	return start
}

// zeroMatrix returns a matrix of zeros on the pattern that the space shares.
func (l *Lagrange[F]) zeroMatrix() *Matrix[F] {
	a := *l.pattern()
	a.Val = make([]F, len(a.Col))
	return &a
}

// zeroMatrix returns a matrix of zeros that links the nodes of each triangle
// that the domain touches.
func (d *domain[F]) zeroMatrix() *Matrix[F] {
	if d.whole() {
		return d.space.zeroMatrix()
	}
	var cells csr.Matrix[F]
	cells.Reset(d.space.Dim())
	for i := range d.size {
		for _, node := range d.space.TriangleNodes(d.triangle(i)) {
			cells.Append(node, 0)
		}
		cells.EndRow()
	}
	return (*Matrix[F])(csr.Mul(cells.Transpose(), &cells))
}
