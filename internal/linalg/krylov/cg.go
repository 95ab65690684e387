package krylov

import (
	"context"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// CG is the preconditioned conjugate gradient method. The zero value is ready
// for use.
//
// With preconditioner P it measures the residual r by √(rᵀPr), so that a row
// counts the same whatever its scale.
type CG[F num.Float] struct {
	Settings

	r, z, p    []F // residual, P r or A p, search direction
	correction []F // to the initial guess, in the scale of r
}

// Solve improves the guess x until it solves A x = b, and returns the number of
// iterations. A and the preconditioner, which may be nil, are symmetric and
// positive definite; A may be semi-definite if b is in its range. The error is
// a [*ConvergenceError] or that of ctx.
func (c *CG[F]) Solve(ctx context.Context, a, precondition Operator[F], x, b []F) (int, error) {
	checkLengths(x, b)
	n := len(b)
	c.r, c.z, c.p = num.Resize(c.r, n), num.Resize(c.z, n), num.Resize(c.p, n)
	c.correction = num.Zeros(c.correction, n)

	norm := Norm(b)
	if norm == 0 {
		clear(x)
		return 0, nil
	}
	factor := unitFactor(norm)
	reference := c.startFromZero(precondition, b, factor)
	if !num.Finite(reference) {
		return 0, failure(0, math.NaN())
	}
	if reference <= 0 {
		return 0, failure(0, 1)
	}
	rz := reference
	if !isZero(x) {
		a.residual(c.r, x, b, factor)
		precondition.applyOrCopy(c.p, c.r)
		// A guess worse than zero would cost iterations and accuracy.
		if rz = Dot(c.r, c.p); !(rz <= reference) {
			clear(x)
			rz = c.startFromZero(precondition, b, factor)
		}
	}
	iterations, err := c.iterate(ctx, a, precondition, rz, reference)
	if !addCorrection(x, c.correction, factor) && err == nil {
		err = failure(iterations, math.NaN())
	}
	return iterations, err
}

// startFromZero sets r = factor b and p = P r, and returns rᵀPr.
func (c *CG[F]) startFromZero(precondition Operator[F], b []F, factor float64) float64 {
	Scale(c.r, factor, b)
	precondition.applyOrCopy(c.p, c.r)
	return Dot(c.r, c.p)
}

// iterate reduces rz = rᵀPr to the squared tolerance times reference.
func (c *CG[F]) iterate(ctx context.Context, a, precondition Operator[F], rz, reference float64) (int, error) {
	s := c.withDefaults(num.Eps[F](), len(c.r))
	for k := 0; ; k++ {
		residual := math.Sqrt(math.Abs(rz) / reference)
		if residual <= s.Tolerance {
			return k, nil
		}
		if k >= s.MaxIterations || !num.Positive(rz) {
			return k, failure(k, residual)
		}
		if err := ctx.Err(); err != nil {
			return k, err
		}
		a(c.z, c.p)
		curvature := Dot(c.p, c.z)
		if !num.Finite(curvature) {
			return k, failure(k, math.NaN())
		}
		if curvature <= 0 {
			return k, failure(k, residual)
		}
		step := F(rz / curvature)
		simd.Axpy(c.correction, step, c.p)
		simd.Axpy(c.r, -step, c.z)

		precondition.applyOrCopy(c.z, c.r)
		previous := rz
		rz = Dot(c.r, c.z)
		simd.Axpy(c.z, F(rz/previous), c.p)
		c.p, c.z = c.z, c.p
	}
}
