package mesh

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh/internal/boxtree"
)

// scansBeforeTree is about what building the search tree costs, in scans of
// all triangles.
const scansBeforeTree = 16

type locator struct {
	scans atomic.Int64
	once  sync.Once
	tree  *boxtree.Tree
}

// Locate returns a triangle that holds p and p's barycentric coordinates in it.
// A point that misses the mesh by rounding only, or by a millionth of a
// triangle, counts as inside. For any other the error wraps [ErrOutside].
//
// After the first few calls on a mesh, a call takes logarithmic time.
func (m *Mesh[F]) Locate(p Point[F]) (t int32, barycentric [3]float64, err error) {
	t = -1
	deepest := math.Inf(-1)
	consider := func(s int32) {
		if !m.box(s).Holds(float64(p.X), float64(p.Y)) {
			return
		}
		lambda := m.Barycentric(s, p)
		depth := min(lambda[0], lambda[1], lambda[2])
		if (depth > deepest || depth == deepest && s < t) && -depth*2*m.Area(s) <= m.slack(s)*m.Diameter(s) {
			t, barycentric, deepest = s, lambda, depth
		}
	}
	if m.index.scans.Load() < scansBeforeTree {
		m.index.scans.Add(1)
		m.scan(p, consider)
	} else {
		m.index.once.Do(func() { m.index.tree = boxtree.New(len(m.triangles), m.box) })
		m.index.tree.Visit(float64(p.X), float64(p.Y), consider)
	}
	if t < 0 {
		return t, barycentric, fmt.Errorf("%w: %v is in no triangle", ErrOutside, p)
	}
	return t, barycentric, nil
}

// Barycentric returns the coordinates of p relative to the vertices of triangle t.
func (m *Mesh[F]) Barycentric(t int32, p Point[F]) [3]float64 {
	z := m.Points(t)
	whole := cross(z[0], z[1], z[2])
	return [3]float64{cross(p, z[1], z[2]) / whole, cross(p, z[2], z[0]) / whole, cross(p, z[0], z[1]) / whole}
}

// scan visits at least the triangles whose box holds p.
func (m *Mesh[F]) scan(p Point[F], visit func(int32)) {
	const reach = 4 // a box lies within this many sides of any of its vertices
	rounding := 64 * num.Eps[F]() * magnitude(p)
	for t, z := range m.triangles {
		a := m.vertices[z[0]]
		if taxicab(p, a) <= reach*(taxicab(m.vertices[z[1]], a)+taxicab(m.vertices[z[2]], a))+rounding {
			visit(int32(t))
		}
	}
}

func taxicab[F Float](p, q Point[F]) float64 {
	dx, dy := p.Sub(q)
	return math.Abs(dx) + math.Abs(dy)
}

// slack returns how far outside triangle t a point may lie and count as inside.
func (m *Mesh[F]) slack(t int32) float64 {
	p := m.Points(t)
	return 1e-6*(taxicab(p[1], p[0])+taxicab(p[2], p[0])) + 4*num.Eps[F]()*magnitude(p[0])
}

func (m *Mesh[F]) box(t int32) boxtree.Box {
	p, slack := m.Points(t), m.slack(t)
	return boxtree.Box{
		Lo: [2]float64{float64(min(p[0].X, p[1].X, p[2].X)) - slack, float64(min(p[0].Y, p[1].Y, p[2].Y)) - slack},
		Hi: [2]float64{float64(max(p[0].X, p[1].X, p[2].X)) + slack, float64(max(p[0].Y, p[1].Y, p[2].Y)) + slack},
	}
}
