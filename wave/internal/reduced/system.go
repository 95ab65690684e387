// Package reduced builds small models of a system that is affine in functions of
// its parameters,
//
//	Σ θ_k A_k x = Σ φ_j b_j,    y = L x,
//
// with real symmetric A_k, real b_j and L, and complex θ and φ. The package never
// sees a parameter itself, only its [Coefficients].
//
// A [Model] is the Galerkin projection on a real basis, made of the real and the imaginary parts of
// solutions. The projected terms thus stay real and symmetric, and keep their definiteness.
// [Greedy] chooses the solutions and stops at a tolerance, and [POD] takes given ones.
//
// A model of size r costs O(r³) for a parameter. If all terms are combinations of
// two matrices, as in a frequency sweep with damping proportional to the mass, it
// is diagonalized once and costs O(r) for each output.
//
// # Errors
//
// The error at a parameter is the largest over the outputs of |δy_i|/max(|y_i|, f_i).
// The floor f_i is a tenth of that output's median size over the candidates, so
// that a zero of the response does not ask for endless digits.
//
// It is estimated by the distance to a coarser model, which lacks a part of the
// vectors from every snapshot. That is about the coarser model's error, and so
// usually well above the true one, but it is no bound. Greedy therefore confirms
// it by a full solve where the residual is largest.
//
// Everything is in float64, and results do not depend on the number of workers.
package reduced

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/csym"
)

var (
	// ErrInvalid reports a system, coefficients or settings that are malformed.
	ErrInvalid = errors.New("invalid input for a reduced model")
	// ErrTolerance reports a model that stopped growing short of its tolerance.
	ErrTolerance = errors.New("the reduced model does not meet its tolerance")
	// ErrSingular reports a full or a reduced system without a solution.
	ErrSingular = csym.ErrSingular
)

// A System holds what does not depend on the parameters. A complex matrix or load
// is given as two, with the coefficients c and ic. Models do not keep it.
type System struct {
	Terms   []*csr.Matrix[float64] // the A_k, with both triangles
	Loads   [][]float64            // the b_j
	Outputs *csr.Matrix[float64]   // L, with a row for each output
}

// Coefficients are the values of θ and φ at one parameter.
type Coefficients struct {
	Terms, Loads []complex128
}

// A CandidateError tells at which candidate a full solve failed.
type CandidateError struct {
	Index int
	Err   error
}

func (e *CandidateError) Error() string { return fmt.Sprintf("candidate %d: %v", e.Index, e.Err) }
func (e *CandidateError) Unwrap() error { return e.Err }

func (s System) check() error {
	if len(s.Terms) == 0 || len(s.Loads) == 0 || s.Outputs == nil || s.Outputs.Rows == 0 || s.Outputs.Cols == 0 {
		return fmt.Errorf("%w: a system needs an unknown, a term, a load and an output", ErrInvalid)
	}
	n := s.Outputs.Cols
	if num.FirstNonFinite(s.Outputs.Val) >= 0 {
		return fmt.Errorf("%w: the outputs are not finite", ErrInvalid)
	}
	for k, a := range s.Terms {
		if a.Rows != n || a.Cols != n || num.FirstNonFinite(a.Val) >= 0 {
			return fmt.Errorf("%w: term %d must be a finite matrix of order %d", ErrInvalid, k, n)
		}
	}
	for j, b := range s.Loads {
		if len(b) != n || num.FirstNonFinite(b) >= 0 {
			return fmt.Errorf("%w: load %d must have %d finite entries", ErrInvalid, j, n)
		}
	}
	return nil
}

func (c Coefficients) check(terms, loads int) error {
	if len(c.Terms) != terms || len(c.Loads) != loads || !finite(c.Terms) || !finite(c.Loads) {
		return fmt.Errorf("%w: %v must be finite coefficients of %d terms and %d loads", ErrInvalid, c, terms, loads)
	}
	return nil
}

func checkCandidates(candidates []Coefficients, terms, loads int, tolerance float64) error {
	if len(candidates) == 0 || !num.Positive(tolerance) {
		return fmt.Errorf("%w: it needs candidates and a positive tolerance", ErrInvalid)
	}
	for i, c := range candidates {
		if err := c.check(terms, loads); err != nil {
			return &CandidateError{i, err}
		}
	}
	return nil
}

func finite(x []complex128) bool {
	for _, v := range x {
		if !num.Finite(real(v)) || !num.Finite(imag(v)) {
			return false
		}
	}
	return true
}

// load returns Σ φ_j b_j.
func (s System) load(c Coefficients) []complex128 {
	x := make([]complex128, s.Outputs.Cols)
	for j, b := range s.Loads {
		for i, v := range b {
			x[i] += scaled(v, c.Loads[j])
		}
	}
	return x
}

// addProduct adds weight A x to y.
func addProduct(y []complex128, weight complex128, a *csr.Matrix[float64], x []complex128) {
	if weight == 0 {
		return
	}
	for i := range y {
		var sum complex128
		columns, values := a.Row(i)
		for p, j := range columns {
			sum += scaled(values[p], x[j])
		}
		y[i] += weight * sum
	}
}

func scaled(a float64, z complex128) complex128 { return complex(a*real(z), a*imag(z)) }

// relativeError returns the error of outputs as the package defines it. Without
// floors, they are a tenth of the outputs' root mean square.
func relativeError(got, want []complex128, floors []float64) float64 {
	var floor, worst float64
	if floors == nil {
		for _, y := range want {
			floor = math.Hypot(floor, cmplx.Abs(y))
		}
		floor *= floorShare / math.Sqrt(float64(len(want)))
	}
	for i, y := range want {
		if floors != nil {
			floor = floors[i]
		}
		if got[i] != y {
			worst = max(worst, cmplx.Abs(got[i]-y)/max(cmplx.Abs(y), floor))
		}
	}
	return worst
}
