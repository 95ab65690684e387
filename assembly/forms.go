package assembly

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/mesh"
)

// A Value is the value of a function at a point, with its gradient.
type Value[F mesh.Float] struct{ U, Dx, Dy F }

// Bilinear returns the matrix of ∫ kernel(u, v) over r, with a row for each test
// function v and a column for each trial function u. It has entries only for
// the triangles that r touches. The kernel is called concurrently.
//
// The error wraps [ErrInvalid] or [ErrNotFinite], or is that of ctx.
func Bilinear[F mesh.Float](ctx context.Context, s Space[F], r Region, kernel func(u, v Value[F], at Site[F]) F) (*Matrix[F], error) {
	return bilinear(ctx, s, r, func() bilinearKernel[F] { return kernel })
}

type (
	bilinearKernel[F mesh.Float] func(u, v Value[F], at Site[F]) F
	linearKernel[F mesh.Float]   func(v Value[F], at Site[F]) F
)

// bilinear asks for a kernel on each piece, so that a kernel may have scratch space.
func bilinear[F mesh.Float](ctx context.Context, s Space[F], r Region, newKernel func() bilinearKernel[F]) (*Matrix[F], error) {
	n := len(s.Fine().element.Nodes)
	a, err := assembleMatrix(ctx, s.Fine(), r, func(local []float64, p *piece[F]) error {
		var basis [element.MaxNodes]Value[F]
		kernel := newKernel()
		for q := range p.table {
			at, weight := p.visit(q)
			for i, shape := range p.table[q].Shapes {
				basis[i] = p.value(shape)
			}
			for i, v := range basis[:n] {
				for j, u := range basis[:n] {
					value := kernel(u, v, at)
					if !num.Finite(value) {
						return notFinite("kernel", value, at.Triangle, at.Point)
					}
					local[i*n+j] += weight * float64(value)
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return projectMatrix(ctx, s, a)
}

// assembleMatrix sums the element matrices that integrate fills, by rows.
func assembleMatrix[F mesh.Float](ctx context.Context, l *Lagrange[F], r Region, integrate func(local []float64, p *piece[F]) error) (*Matrix[F], error) {
	d, err := newDomain(l, r)
	if err != nil {
		return nil, err
	}
	a, n := d.zeroMatrix(), len(l.element.Nodes)
	if err := d.scatter(ctx, n*n, integrate, a.addElement); err != nil {
		return nil, err
	}
	return a, checkOverflow(a.Val)
}

// addElement adds the matrix of one triangle, which the pattern must hold.
func (a *Matrix[F]) addElement(cell []int32, local []float64) {
	for i, row := range cell {
		cols, vals := a.raw().Row(int(row))
		for j, col := range cell {
			k, _ := slices.BinarySearch(cols, col)
			vals[k] += F(local[i*len(cell)+j])
		}
	}
}

// Linear returns ∫ kernel(v) over r for each basis function v. The kernel is
// called concurrently.
//
// The error wraps [ErrInvalid] or [ErrNotFinite], or is that of ctx.
func Linear[F mesh.Float](ctx context.Context, s Space[F], r Region, kernel func(v Value[F], at Site[F]) F) ([]F, error) {
	return linear(ctx, s, r, func() linearKernel[F] { return kernel })
}

// linear asks for a kernel on each piece, as bilinear does.
func linear[F mesh.Float](ctx context.Context, s Space[F], r Region, newKernel func() linearKernel[F]) ([]F, error) {
	return assembleVector(ctx, s, r, func(local []float64, p *piece[F]) error {
		kernel := newKernel()
		for q := range p.table {
			at, weight := p.visit(q)
			for i, shape := range p.table[q].Shapes {
				value := kernel(p.value(shape), at)
				if !num.Finite(value) {
					return notFinite("kernel", value, at.Triangle, at.Point)
				}
				local[i] += weight * float64(value)
			}
		}
		return nil
	})
}

// Load returns ∫ f v over r for each basis function v. It is the case of
// [Linear] that needs only one call of f at each point. On an edge, f is given
// the first triangle of that edge.
func Load[F mesh.Float](ctx context.Context, s Space[F], f Coefficient[F], r Region) ([]F, error) {
	if f == nil {
		f = func(int32, mesh.Point[F]) F { return 1 }
	}
	return assembleVector(ctx, s, r, func(local []float64, p *piece[F]) error {
		for q := range p.table {
			at, weight := p.visit(q)
			value := f(at.Triangle, at.Point)
			if !num.Finite(value) {
				return notFinite("load", value, at.Triangle, at.Point)
			}
			weight *= float64(value)
			for i := range local {
				local[i] += weight * p.table[q].Shapes[i].U
			}
		}
		return nil
	})
}

func assembleVector[F mesh.Float](ctx context.Context, s Space[F], r Region, integrate func(local []float64, p *piece[F]) error) ([]F, error) {
	d, err := newDomain(s.Fine(), r)
	if err != nil {
		return nil, err
	}
	b := zeros[F](d.space.Dim())
	err = d.scatter(ctx, len(d.space.element.Nodes), integrate, func(cell []int32, local []float64) {
		for i, node := range cell {
			b[node] += F(local[i])
		}
	})
	if err == nil {
		err = checkOverflow(b)
	}
	if err != nil {
		return nil, err
	}
	return projectVector(s, b), nil
}
