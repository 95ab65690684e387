package assembly

import (
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// A pattern links every two nodes that share a triangle.
type pattern[F mesh.Float] struct {
	Matrix[F]            // without values
	slots     [][2]int32 // for degree 1, the places in Col of each edge
}

// emptyPattern returns a pattern with rows of the right lengths.
func (l *Lagrange[F]) emptyPattern() *pattern[F] {
	n, start := l.Dim(), l.rowStarts()
	return &pattern[F]{Matrix: Matrix[F]{Rows: n, Cols: n, RowStart: start, Col: zeros[int32](start[n])}}
}

// nodePattern returns the pattern of a degree above 1.
func (l *Lagrange[F]) nodePattern() *pattern[F] {
	a := l.emptyPattern()
	parallel.Do(a.Rows, grain, func(lo, hi int) {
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
// are easy to avoid.
func (l *Lagrange[F]) closedFan(vertices, edges []int32, v int32) (_, _ []int32) {
	vertices = append(vertices, v)
	for _, t := range l.mesh.TrianglesAround(v) {
		z := &l.mesh.Triangles()[t]
		k, e := corner.Of(*z, v), l.mesh.TriangleEdges(t)
		vertices, edges = append(vertices, z[corner.After[k]]), append(edges, e[k], e[corner.Before[k]])
	}
	slices.Sort(vertices)
	slices.Sort(edges)
	return vertices, edges
}

// listNodes fills row with the vertices and the nodes inside the edges and triangles.
func (l *Lagrange[F]) listNodes(row, vertices, edges, triangles []int32) {
	row = row[:copy(row, vertices)]
	first, count := int32(l.edgeStart(0)), int32(l.Degree()-1)
	for _, e := range edges {
		for i := range count {
			row = append(row, first+e*count+i)
		}
	}
	first, count = int32(l.interiorStart(0)), int32(l.element.Interior())
	for _, t := range triangles {
		for i := range count {
			row = append(row, first+t*count+i)
		}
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
	start := zeros[int](l.Dim() + 1)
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
	a := l.pattern().Matrix
	a.Val = zeros[F](len(a.Col))
	return &a
}

// zeros is make for arrays so large that the page faults of their first use are
// worth spreading over the workers. Writing first also saves the second fault of a
// page that is read before it is written.
func zeros[T float32 | float64 | int | int32 | [2]int32](n int) []T {
	s := num.Make[T](n)
	if n > 256*grain {
		parallel.Do(n, 64*grain, func(lo, hi int) { clear(s[lo:hi]) })
	}
	return s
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
