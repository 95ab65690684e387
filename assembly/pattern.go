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
		var row []int32
		for i := lo; i < hi; i++ {
			row = row[:0]
			for _, t := range l.support(i, &buf) {
				row = append(row, l.cell(t)...)
			}
			slices.Sort(row)
			copy(a.Col[a.RowStart[i]:], slices.Compact(row))
		}
	})
	return a
}

// rowStarts counts the nodes around each node. A vertex sees itself, p nodes on
// each of its edges, and the rest of each of its triangles; it has an edge for
// each triangle, and one more for each boundary edge that ends there.
func (l *Lagrange[F]) rowStarts() []int {
	m, p, n := l.mesh, l.Degree(), len(l.element.Nodes)
	start := make([]int, l.Dim()+1)
	length := start[1:]
	for v := range m.Vertices() {
		length[v] = 1 + (n-p-1)*len(m.TrianglesAround(int32(v)))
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
		for _, node := range d.space.cell(d.triangle(i)) {
			cells.Append(node, 0)
		}
		cells.EndRow()
	}
	return (*Matrix[F])(csr.Mul(cells.Transpose(), &cells))
}
