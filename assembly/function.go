package assembly

import (
	"context"
	"fmt"
	"slices"

	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// A Function is a member of a Lagrange space, given by its value at each node.
type Function[F mesh.Float] struct {
	Space  *Lagrange[F]
	Values []F
}

// NewFunction returns the function with coefficients x in s, as a member of
// s.Fine(). It shares no storage with x, and panics if x has the wrong length.
func NewFunction[F mesh.Float](s Space[F], x []F) Function[F] {
	s.Coarse().mustFit(x)
	u := Function[F]{s.Fine(), make([]F, s.Fine().Dim())}
	if q := s.Basis(); q != nil {
		q.MulTransVec(u.Values, x)
	} else {
		copy(u.Values, x)
	}
	return u
}

func (l *Lagrange[F]) mustFit(x []F) {
	if len(x) != l.Dim() {
		panic(fmt.Sprintf("assembly: %d values for a space of dimension %d", len(x), l.Dim()))
	}
}

// At returns the value and the gradient of u at each point. On an edge, the
// gradient is that of either side. The error wraps [mesh.ErrOutside] or is that
// of ctx.
func (u Function[F]) At(ctx context.Context, points []mesh.Point[F]) ([]Value[F], error) {
	l := u.Space
	l.mustFit(u.Values)
	values := make([]Value[F], len(points))
	err := parallel.Ranges(ctx, len(points), grain/8, func(_, lo, hi int) error {
		var shapes [element.MaxNodes]element.Shape
		var f geometry.Triangle[F]
		for k := lo; k < hi; k++ {
			t, at, err := l.locate(shapes[:], k, points[k])
			if err != nil {
				return err
			}
			f.PlaceIn(l, t)
			f.Offset(at[1], at[2])
			values[k] = valueOf[F](&f.Jacobian, element.Combine(u.Values, l.TriangleNodes(t), shapes[:]))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return values, nil
}

// Transfer returns the same function in the space of the same degree on
// b.Fine(); for lumped elements, which must be straight, its interpolant there. It
// panics unless u lives on b.Coarse(). The error is that of [NewLagrange] or of ctx.
func (u Function[F]) Transfer(ctx context.Context, b *mesh.Biscale[F]) (Function[F], error) {
	u.Space.mustFit(u.Values)
	if b.Coarse() != u.Space.mesh {
		panic("assembly: the refinement does not start from the mesh of the function")
	}
	if u.Space.Lumped() && len(b.Coarse().Curves()) > 0 && b.Fine() != b.Coarse() {
		return Function[F]{}, fmt.Errorf("%w refinement: it has straight sides, and the function follows curves", ErrInvalid)
	}
	fine, err := newSpace(b.Fine(), u.Space.element)
	if err != nil {
		return Function[F]{}, err
	}
	values := make([]F, fine.Dim())
	kept := copy(values, u.Values[:len(b.Coarse().Vertices())])
	err = parallel.Ranges(ctx, len(values), grain, func(_, lo, hi int) error {
		var shapes [element.MaxNodes]element.Shape
		for i := max(lo, kept); i < hi; i++ {
			t, at := fine.inAncestor(b, i)
			fine.element.Shapes(shapes[:], at)
			values[i] = F(element.Combine(u.Values, u.Space.TriangleNodes(t), shapes[:]).U)
		}
		return nil
	})
	if err != nil {
		return Function[F]{}, err
	}
	return Function[F]{fine, values}, nil
}

// inAncestor returns a coarse triangle that holds node i of a space on the fine
// mesh of b, and the barycentric coordinates of the node in it.
func (l *Lagrange[F]) inAncestor(b *mesh.Biscale[F], i int) (ancestor int32, at [3]float64) {
	var buf [2]int32
	t := l.support(i, &buf)[0]
	ancestor, nodes := b.Ancestor(t), l.TriangleNodes(t)
	for k, weight := range l.element.Nodes[slices.Index(nodes, int32(i))] {
		for j, hat := range b.Hats(ancestor, nodes[k]) {
			at[j] += weight * hat
		}
	}
	return ancestor, at
}
