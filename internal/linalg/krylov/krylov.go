// Package krylov solves linear systems of which only products are known.
//
// A solver keeps its vectors from one call to the next, so it allocates nothing
// in steady state and serves one goroutine at a time.
package krylov

import (
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// An Operator sets dst to a matrix times x. The two never overlap.
type Operator[F num.Float] func(dst, x []F)

// Settings say when a solver stops.
type Settings struct {
	// Tolerance is the residual to reach, relative to the right-hand side.
	// Zero means 10ε. The residual is that of the solver's recurrence, which
	// keeps falling after rounding has stopped the true one.
	Tolerance float64
	// MaxIterations bounds the iterations. Zero means 1000 plus twice the
	// number of unknowns.
	MaxIterations int
}

func (s Settings) withDefaults(eps float64, n int) Settings {
	if s.Tolerance == 0 {
		s.Tolerance = 10 * eps
	}
	s.Tolerance = max(s.Tolerance, eps*eps)
	if s.MaxIterations == 0 {
		s.MaxIterations = 1000 + 2*n
	}
	return s
}

// A ConvergenceError reports a solve that ran out of iterations or broke down.
type ConvergenceError struct {
	Iterations int
	Residual   float64 // relative; NaN if a value was not finite
}

func (e *ConvergenceError) Error() string {
	if math.IsNaN(e.Residual) {
		return fmt.Sprintf("a value is not finite after %d iterations", e.Iterations)
	}
	return fmt.Sprintf("no convergence: relative residual %.3g after %d iterations", e.Residual, e.Iterations)
}

func failure(iterations int, residual float64) error {
	if !num.Finite(residual) {
		residual = math.NaN()
	}
	return &ConvergenceError{Iterations: iterations, Residual: residual}
}

// applyOrCopy applies op, taking nil for the identity.
func (op Operator[F]) applyOrCopy(dst, x []F) {
	if op == nil {
		copy(dst, x)
		return
	}
	op(dst, x)
}

// residual sets r = factor (b − A x).
func (op Operator[F]) residual(r, x, b []F, factor float64) {
	op(r, x)
	for i, v := range b {
		r[i] = v - r[i]
	}
	Scale(r, factor, r)
}

func checkLengths[F num.Float](x, b []F) {
	if len(x) != len(b) {
		panic("krylov: solution and right-hand side differ in length")
	}
}

// addCorrection adds d/factor to x, overwriting d, and reports whether the sum
// is finite.
func addCorrection[F num.Float](x, d []F, factor float64) bool {
	Scale(d, 1/factor, d)
	simd.Axpy(x, 1, d)
	return num.Finite(simd.Dot(x, x)) || num.FirstNonFinite(x) < 0
}
