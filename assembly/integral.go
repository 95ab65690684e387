package assembly

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/element"
)

// Integral returns the sum of [Function.Integrals].
func (u Function[F]) Integral(ctx context.Context, r Region, kernel func(u Value[F], at Site[F]) F) (float64, error) {
	parts, err := u.Integrals(ctx, r, kernel)
	return floats.SumCompensated(parts), err
}

// Integrals returns ∫ kernel(u) over each triangle or edge of r, in its order.
// The kernel is called concurrently.
//
// The error wraps [ErrInvalid] or [ErrNotFinite], or is that of ctx.
func (u Function[F]) Integrals(ctx context.Context, r Region, kernel func(u Value[F], at Site[F]) F) ([]float64, error) {
	return u.integrate(ctx, r, false, func(inner, _ Value[F], at Site[F]) F { return kernel(inner, at) })
}

// JumpIntegral returns the sum of [Function.JumpIntegrals].
func (u Function[F]) JumpIntegral(ctx context.Context, r Region, kernel func(inner, outer Value[F], at Site[F]) F) (float64, error) {
	parts, err := u.JumpIntegrals(ctx, r, kernel)
	return floats.SumCompensated(parts), err
}

// JumpIntegrals is [Function.Integrals] over edges, for a kernel that sees u
// from both sides: inner in at.Triangle, and outer in the triangle that at.Normal
// points into. On the boundary, outer is zero. A region without lists stands for
// all edges.
func (u Function[F]) JumpIntegrals(ctx context.Context, r Region, kernel func(inner, outer Value[F], at Site[F]) F) ([]float64, error) {
	if r.Triangles != nil {
		return nil, fmt.Errorf("%w region: jumps are integrated over edges, but it lists triangles", ErrInvalid)
	}
	if r.Edges == nil {
		r.Edges = make([]int32, len(u.Space.mesh.Edges()))
		for e := range r.Edges {
			r.Edges[e] = int32(e)
		}
	}
	return u.integrate(ctx, r, true, kernel)
}

func (u Function[F]) integrate(ctx context.Context, r Region, twoSided bool, kernel func(inner, outer Value[F], at Site[F]) F) ([]float64, error) {
	u.Space.mustFit(u.Values)
	d, err := newDomain(u.Space, r)
	if err != nil {
		return nil, err
	}
	parts := make([]float64, d.size)
	err = parallel.Ranges(ctx, d.size, d.grain(1), func(_, lo, hi int) (err error) {
		var near, far piece[F]
		for i := lo; i < hi && err == nil; i++ {
			d.piece(&near, i)
			far.table = nil
			if e := near.site.Edge; twoSided && u.Space.mesh.EdgeTriangles(e)[1] >= 0 {
				d.side(&far, u.Space.mesh.EdgeTriangles(e)[1], e)
			}
			parts[i], err = u.integratePiece(&near, &far, kernel)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return parts, nil
}

// integratePiece integrates over near, whose other side is far if that has a table.
func (u Function[F]) integratePiece(near, far *piece[F], kernel func(inner, outer Value[F], at Site[F]) F) (float64, error) {
	var sum float64
	for q := range near.table {
		var outer Value[F]
		if far.table != nil {
			far.visit(len(far.table) - 1 - q)
			outer = u.sample(far, len(far.table)-1-q)
		}
		at, weight := near.visit(q)
		value := kernel(u.sample(near, q), outer, at)
		if !num.Finite(value) {
			return 0, notFinite("kernel", value, at.Triangle, at.Point)
		}
		sum += weight * float64(value)
	}
	return sum, nil
}

// sample returns u at quadrature point q of p, which must be visiting it.
func (u Function[F]) sample(p *piece[F], q int) Value[F] {
	return p.value(element.Combine(u.Values, u.Space.TriangleNodes(p.site.Triangle), p.table[q].Shapes))
}
