package reduced

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/swell/swell/internal/simd"
)

// moments returns the real and imaginary parts of an orthonormal basis of the
// Krylov space of the snapshot x under A⁻¹D, for the factored matrix A and each
// direction D. That space holds the derivatives of the solution by the parameters,
// exactly if the matrix is linear in them and the load is fixed. This is Arnoldi's
// method, breadth first, so the lower derivatives come first.
func (g *greedy) moments(ctx context.Context, index int, x []complex128) (block, error) {
	if g.Series != nil {
		return g.taylorMoments(ctx, index, x)
	}
	q := block{length: len(x), values: make([]float64, 0, 2*g.Moments*len(x))}
	q.appendOrthonormal(x)
	from, image := x, make([]complex128, len(x))
	for i := 0; i < q.count; i += 2 {
		for j, re := range q.row(i) {
			from[j] = complex(re, q.values[(i+1)*q.length+j])
		}
		for _, direction := range g.Directions {
			if q.count == 2*g.Moments {
				return q, nil
			}
			clear(image)
			for k, term := range g.builder.system.Terms {
				addProduct(image, direction[k], term, from)
			}
			if err := ctx.Err(); err != nil {
				return block{}, err
			}
			g.solver.Approximate(image)
			q.appendOrthonormal(image)
		}
	}
	return q, nil
}

// taylorMoments is moments for a Series. The terms of the solution's series follow from
// A₀ x_n = b_n − A₁ x_(n−1) − … − A_n x₀.
func (g *greedy) taylorMoments(ctx context.Context, index int, x []complex128) (block, error) {
	q := block{length: len(x), values: make([]float64, 0, 2*g.Moments*len(x))}
	q.appendOrthonormal(x)
	system, series, terms := g.builder.system, g.Series(index), [][]complex128{x}
	for n, c := range series {
		next := system.load(c)
		for power, earlier := range series[:n+1] {
			for k, term := range system.Terms {
				addProduct(next, -earlier.Terms[k], term, terms[n-power])
			}
		}
		if err := g.solver.Solve(ctx, next); err != nil {
			return block{}, err
		}
		terms = append(terms, next)
		q.appendOrthonormal(next)
	}
	return q, nil
}

// appendOrthonormal treats the pairs of vectors in b as orthonormal complex ones,
// and appends the part of x that they do not span, unless that is negligible.
func (b *block) appendOrthonormal(x []complex128) {
	last := b.count
	b.appendParts(x)
	re, im, both := b.row(last), b.row(last+1), b.slice(last, last+2).values
	size := floats.Norm(both, 2)
	if size == 0 {
		*b = b.slice(0, last)
		return
	}
	simd.Scale(both, 1/size, both)
	for range 2 {
		for i := 0; i < last; i += 2 {
			qRe, qIm := b.row(i), b.row(i+1)
			c := complex(simd.Dot(qRe, re)+simd.Dot(qIm, im), simd.Dot(qRe, im)-simd.Dot(qIm, re))
			simd.Axpy(re, -real(c), qRe)
			simd.Axpy(re, imag(c), qIm)
			simd.Axpy(im, -real(c), qIm)
			simd.Axpy(im, -imag(c), qRe)
		}
		// The vectors need only be far from dependent, as the basis orthogonalizes them again.
		if size = math.Sqrt(simd.Dot(both, both)); size > 0.01 {
			break
		}
	}
	if size > negligible {
		simd.Scale(both, 1/size, both)
	} else {
		*b = b.slice(0, last)
	}
}
