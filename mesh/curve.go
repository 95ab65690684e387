package mesh

import (
	"cmp"
	"slices"

	"github.com/swell/swell/internal/base/num"
)

// maxCurveNodes is the number of inner nodes on an edge of Gmsh's highest order.
const maxCurveNodes = 9

// A Curve bends an edge into the polynomial through its ends and up to nine nodes
// between them. With n nodes, node i lies at the share (i+1)/(n+1) of the way along the
// straight edge, in the direction of [Mesh.Edges], moved by Offsets[i].
type Curve struct {
	Edge    int32
	Offsets []Point[float64]
}

// Curves returns the curved edges, ascending. Only the lumped elements of package
// assembly, and the refinements made for them, follow curves. All else, the methods of
// Mesh included, sees the straight edges.
func (m *Mesh[F]) Curves() []Curve { return m.curves }

// WithCurves returns the mesh that has the given curves in the place of those of m.
// The error wraps [ErrInvalid].
func (m *Mesh[F]) WithCurves(curves []Curve) (*Mesh[F], error) {
	curves = slices.SortedFunc(slices.Values(curves), func(a, b Curve) int { return cmp.Compare(a.Edge, b.Edge) })
	for k, c := range curves {
		switch {
		case c.Edge < 0 || int(c.Edge) >= len(m.edges):
			return nil, invalid("a curve has edge %d, outside 0 to %d", c.Edge, len(m.edges)-1)
		case k > 0 && c.Edge == curves[k-1].Edge:
			return nil, invalid("edge %d has two curves", c.Edge)
		case len(c.Offsets) < 1 || len(c.Offsets) > maxCurveNodes:
			return nil, invalid("the curve of edge %d has %d nodes; give it from 1 to %d", c.Edge, len(c.Offsets), maxCurveNodes)
		case slices.ContainsFunc(c.Offsets, func(p Point[float64]) bool { return !num.Finite(p.X + p.Y) }):
			return nil, invalid("the curve of edge %d has the offsets %v", c.Edge, c.Offsets)
		}
		curves[k].Offsets = slices.Clone(c.Offsets)
	}
	curved := m.shallowCopy()
	curved.curves = curves
	return curved, nil
}
