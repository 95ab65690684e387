package assembly

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/swell/swell/internal/element"
	"github.com/swell/swell/internal/parallel"
	"github.com/swell/swell/mesh"
)

// grain is the number of rows or triangles that a worker takes at a time.
const grain = 2048

// Lagrange is the [Space] of continuous functions that are polynomials of one
// degree on each triangle. A function's coefficients are its values at equally
// spaced nodes: first the vertices, so that node i is vertex i, then the nodes
// inside each edge, then those inside each triangle.
//
// It is immutable and safe to share.
type Lagrange[F mesh.Float] struct {
	mesh    *mesh.Mesh[F]
	element element.Lagrange
	cells   []int32 // the nodes of each triangle in turn; nil for degree 1
	nodes   func() []mesh.Point[F]
	pattern func() *Matrix[F] // without values
}

// NewLagrange returns the space of the given degree, from 1 to 4, on m. The
// error wraps [ErrDegree] or [mesh.ErrTooLarge].
func NewLagrange[F mesh.Float](m *mesh.Mesh[F], degree int) (*Lagrange[F], error) {
	if degree < 1 || degree > element.MaxDegree {
		return nil, fmt.Errorf("%w: %d; choose one from 1 to %d", ErrDegree, degree, element.MaxDegree)
	}
	l := &Lagrange[F]{mesh: m, element: element.New(degree), nodes: m.Vertices}
	if l.Dim() > math.MaxInt32 {
		return nil, fmt.Errorf("%w: %d nodes; lower the degree or coarsen the mesh", mesh.ErrTooLarge, l.Dim())
	}
	l.pattern = sync.OnceValue(l.buildPattern)
	if degree > 1 {
		l.numberNodes()
		l.nodes = sync.OnceValue(l.placeNodes)
	}
	return l, nil
}

// Mesh returns the mesh of the space.
func (l *Lagrange[F]) Mesh() *mesh.Mesh[F] { return l.mesh }

// Degree returns the degree of the polynomials.
func (l *Lagrange[F]) Degree() int { return l.element.Degree }

// Dim returns the number of nodes.
func (l *Lagrange[F]) Dim() int { return l.interiorStart(len(l.mesh.Triangles())) }

// Nodes returns the positions of the nodes, which must not be modified.
func (l *Lagrange[F]) Nodes() []mesh.Point[F] { return l.nodes() }

// Coarse returns l.
func (l *Lagrange[F]) Coarse() *Lagrange[F] { return l }

// Fine returns l.
func (l *Lagrange[F]) Fine() *Lagrange[F] { return l }

// Basis returns nil, which stands for the identity.
func (l *Lagrange[F]) Basis() *Matrix[F] { return nil }

// EdgeNodes returns the nodes on the given edges, ascending and each once.
func (l *Lagrange[F]) EdgeNodes(edges []int32) []int32 {
	nodes := make([]int32, 0, len(edges)*(l.Degree()+1))
	for _, e := range edges {
		nodes = append(nodes, l.mesh.Edges()[e][:]...)
		for i := range l.Degree() - 1 {
			nodes = append(nodes, int32(l.edgeStart(int(e))+i))
		}
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// edgeStart returns the first node inside edge e. The others follow in the
// direction of the edge.
func (l *Lagrange[F]) edgeStart(e int) int {
	return len(l.mesh.Vertices()) + e*(l.element.Degree-1)
}

// interiorStart returns the first node inside triangle t.
func (l *Lagrange[F]) interiorStart(t int) int {
	return l.edgeStart(len(l.mesh.Edges())) + t*l.element.Interior()
}

// cell returns the nodes of triangle t in the order of the element.
func (l *Lagrange[F]) cell(t int32) []int32 {
	if l.cells == nil {
		return l.mesh.Triangles()[t][:]
	}
	n := len(l.element.Nodes)
	return l.cells[int(t)*n:][:n]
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
			cell := append(l.cell(t)[:0], m.Triangles()[t][:]...)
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
		for i := 1; i < p; i++ {
			s := float64(i) / float64(p)
			nodes = append(nodes, mesh.Point[F]{X: from.X + F(s*dx), Y: from.Y + F(s*dy)})
		}
	}
	for t := range m.Triangles() {
		for a := 3 * p; a < len(l.element.Nodes); a++ {
			var f frame[F]
			f.set(m, int32(t))
			at := l.element.Position(a)
			nodes = append(nodes, f.point(at[1], at[2]))
		}
	}
	return nodes
}

// NodalMesh returns the mesh whose vertex i is node i, on which a function of
// any degree can be drawn or written to a file. Triangle t is cut into the
// degree² triangles from t·degree² on. For degree 1 it is the mesh of l; for
// the others it has no groups.
//
// The error is that of [mesh.New], for nodes too close for F to tell apart.
func (l *Lagrange[F]) NodalMesh() (*mesh.Mesh[F], error) {
	if l.Degree() == 1 {
		return l.mesh, nil
	}
	pieces := l.element.Pieces()
	triangles := make([][3]int32, 0, len(pieces)*len(l.mesh.Triangles()))
	for t := range l.mesh.Triangles() {
		cell := l.cell(int32(t))
		for _, z := range pieces {
			triangles = append(triangles, [3]int32{cell[z[0]], cell[z[1]], cell[z[2]]})
		}
	}
	return mesh.NewLabeled(l.Nodes(), triangles)
}
