package assembly

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/mesh"
)

// grain is the number of rows or triangles that a worker takes at a time.
const grain = 2048

// Lagrange is a [Space] of continuous functions that are polynomials on each
// triangle, from [NewLagrange] or [NewLumped]. A function's coefficients are its
// values at the nodes: first the vertices, so that node i is vertex i, then the nodes
// inside each edge, then those inside each triangle.
//
// It is immutable and safe to share.
type Lagrange[F mesh.Float] struct {
	mesh    *mesh.Mesh[F]
	element *element.Element
	cells   []int32 // the nodes of each triangle in turn; nil for degree 1
	nodes   func() []mesh.Point[F]
	pattern func() *pattern[F]
}

// NewLagrange returns the polynomials of the given degree, from 1 to 4, with
// equally spaced nodes on the straight triangles of m. The error wraps [ErrInvalid]
// or [mesh.ErrTooLarge].
func NewLagrange[F mesh.Float](m *mesh.Mesh[F], degree int) (*Lagrange[F], error) {
	if degree < 1 || degree > element.MaxDegree {
		return nil, fmt.Errorf("%w degree: %d; choose one from 1 to %d", ErrInvalid, degree, element.MaxDegree)
	}
	return newSpace(m, element.Lagrange(degree))
}

func newSpace[F mesh.Float](m *mesh.Mesh[F], e *element.Element) (*Lagrange[F], error) {
	l := &Lagrange[F]{mesh: m, element: e, nodes: m.Vertices}
	if max(l.Dim(), len(m.Vertices())+2*len(m.Edges())) > math.MaxInt32 {
		return nil, fmt.Errorf("%w: %d nodes; lower the degree or coarsen the mesh", mesh.ErrTooLarge, l.Dim())
	}
	l.pattern = sync.OnceValue(l.edgePattern)
	if e.Degree > 1 {
		l.numberNodes()
		l.nodes, l.pattern = sync.OnceValue(l.placeNodes), sync.OnceValue(l.nodePattern)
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

// TriangleNodes returns the nodes of triangle t, which must not be modified: its
// vertices, the nodes inside each edge k from vertex k+1 to vertex k+2, and the
// nodes inside the triangle.
func (l *Lagrange[F]) TriangleNodes(t int32) []int32 {
	if l.cells == nil {
		return l.mesh.Triangles()[t][:]
	}
	n := len(l.element.Nodes)
	return l.cells[int(t)*n:][:n:n]
}

// NodalMesh returns the mesh whose vertex i is node i, on which a function of
// any degree can be drawn or written to a file. Each triangle in turn is cut into
// equally many: degree² of them, or 6, 13 or 22 for lumped elements. For degree 1
// it is the mesh of l; for the others it has no groups.
//
// The error is that of [mesh.New], for nodes too close for F to tell apart.
func (l *Lagrange[F]) NodalMesh() (*mesh.Mesh[F], error) {
	if l.Degree() == 1 {
		return l.mesh, nil
	}
	pieces := l.element.Pieces
	triangles := make([][3]int32, 0, len(pieces)*len(l.mesh.Triangles()))
	for t := range l.mesh.Triangles() {
		cell := l.TriangleNodes(int32(t))
		for _, z := range pieces {
			triangles = append(triangles, [3]int32{cell[z[0]], cell[z[1]], cell[z[2]]})
		}
	}
	return mesh.NewLabeled(l.Nodes(), triangles)
}
