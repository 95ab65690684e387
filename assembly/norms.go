package assembly

import (
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/mesh"
)

// Norms holds ‖u‖, ‖∇u‖ and the root of the sum of their squares.
type Norms struct{ L2, H1Semi, H1 float64 }

// Error returns the norms of u - exact over r, or those of u if exact is nil.
// It calls exact concurrently.
//
// The error wraps [ErrInvalid] or [ErrNotFinite], or is that of ctx.
func (u Function[F]) Error(ctx context.Context, exact func(mesh.Point[F]) Value[F], r Region) (Norms, error) {
	u.Space.mustFit(u.Values)
	d, err := newDomain(u.Space, r)
	if err != nil {
		return Norms{}, err
	}
	if exact == nil {
		exact = func(mesh.Point[F]) Value[F] { return Value[F]{} }
	}
	step := d.grain(1)
	parts := make([][2]float64, (d.size+step-1)/step)
	err = parallel.Ranges(ctx, d.size, step, func(_, lo, hi int) error {
		var p piece[F]
		var sum [2]float64
		for i := lo; i < hi; i++ {
			d.piece(&p, i)
			values, gradients, err := u.squaredError(&p, exact)
			if err != nil {
				return err
			}
			sum[0] += values
			sum[1] += gradients
		}
		parts[lo/step] = sum
		return nil
	})
	if err != nil {
		return Norms{}, err
	}
	var values, gradients float64
	for _, part := range parts {
		values += part[0]
		gradients += part[1]
	}
	return Norms{math.Sqrt(values), math.Sqrt(gradients), math.Sqrt(values + gradients)}, nil
}

// squaredError integrates (u - exact)² and |∇(u - exact)|² over p.
func (u Function[F]) squaredError(p *piece[F], exact func(mesh.Point[F]) Value[F]) (values, gradients float64, err error) {
	cell := u.Space.TriangleNodes(p.site.Triangle)
	// For degree 1 this plane is all of u.
	first := float64(u.Values[cell[0]])
	plane := element.Shape{Xi: float64(u.Values[cell[1]]) - first, Eta: float64(u.Values[cell[2]]) - first}
	dx, dy := p.Gradient(plane)
	for q := range p.table {
		s := &p.table[q]
		at, weight := p.visit(q)
		value := first + s.Xi*plane.Xi + s.Eta*plane.Eta
		if len(cell) > 3 {
			shape := element.Combine(u.Values, cell, s.Shapes)
			value = shape.U
			dx, dy = p.Gradient(shape)
		}
		want := exact(at.Point)
		e, ex, ey := value-float64(want.U), dx-float64(want.Dx), dy-float64(want.Dy)
		values += weight * e * e
		gradients += weight * (ex*ex + ey*ey)
		if !num.Finite(values + gradients) {
			return 0, 0, fmt.Errorf("%w: at %v in triangle %d the function is %v and the exact one %+v",
				ErrNotFinite, at.Point, p.site.Triangle, value, want)
		}
	}
	return values, gradients, nil
}
