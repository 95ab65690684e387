package eigen

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/chol"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
)

const (
	// clearance is the relative distance that σ keeps from a value that may be
	// an eigenvalue.
	clearance = 1e-8
	// stableError is the backward error that a solve may have.
	stableError    = 1e-14
	maxRefinements = 2
)

// errUnusable reports a σ at which the factorization fails or is unstable.
var errUnusable = errors.New("unusable shift")

// shiftInvert solves with A − σM.
type shiftInvert struct {
	a, m *csr.Matrix[float64]
	// unit is the least ratio of a row of A to its mass: about the highest
	// eigenvalue of the coarsest and softest region.
	unit float64

	shift       float64 // σ
	below       int     // eigenvalues below σ
	shifted     *csr.Matrix[float64]
	factor      chol.Factor[float64]
	refinements int

	residual, work []float64
}

func newShiftInvert(a, m *csr.Matrix[float64]) *shiftInvert {
	unit := math.Inf(1)
	for i := range a.Rows {
		var size float64
		_, vals := a.Row(i)
		for _, v := range vals {
			size += math.Abs(v)
		}
		if size > 0 {
			unit = min(unit, size/m.At(i, i))
		}
	}
	if !num.Positive(unit) {
		unit = 1
	}
	return &shiftInvert{a: a, m: m, unit: unit, residual: make([]float64, a.Rows)}
}

// shiftBelowAll puts σ below the spectrum: just below zero if that suffices.
func (s *shiftInvert) shiftBelowAll(ctx context.Context) error {
	for shift := -clearance * s.unit; shift > -1e40*s.unit; shift *= 30 {
		if err := s.setShift(ctx, shift, chol.Settings{}); !errors.Is(err, errUnusable) {
			return err
		}
	}
	return fmt.Errorf("%w: the mass is not positive definite", ErrMatrix)
}

// shiftNear puts σ as little below target as a stable factorization allows.
func (s *shiftInvert) shiftNear(ctx context.Context, target float64) error {
	for offset := clearance; offset < 1; offset *= 30 {
		shift := target - offset*max(math.Abs(target), s.unit)
		if err := s.setShift(ctx, shift, chol.Settings{Indefinite: true}); !errors.Is(err, errUnusable) {
			return err
		}
	}
	return fmt.Errorf("%w: no stable factorization near the shift %v; choose another", ErrSettings, target)
}

// setShift factors A − σM. After an error, solve must not be called.
func (s *shiftInvert) setShift(ctx context.Context, shift float64, settings chol.Settings) error {
	s.shift, s.shifted = shift, csr.Add(s.a, -shift, s.m)
	if err := s.factor.Compute(ctx, s.shifted, settings); err != nil {
		if errors.Is(err, chol.ErrSingular) || errors.Is(err, chol.ErrNotPositive) {
			return errUnusable
		}
		return err
	}
	// Without pivoting, only a definite matrix is sure to factor stably.
	s.below = s.factor.Negative()
	for s.refinements = 0; s.refinements <= maxRefinements; s.refinements++ {
		if s.below == 0 || s.backwardError() <= stableError {
			return nil
		}
	}
	return errUnusable
}

// backwardError measures a trial solve, with rows and columns equilibrated. It
// prescribes the solution, which an eigenvector near σ would else dominate.
func (s *shiftInvert) backwardError() float64 {
	n := s.a.Rows
	scale, x, b := make([]float64, n), make([]float64, n), make([]float64, n)
	source := rand.NewPCG(3, 4)
	for i := range x {
		scale[i] = math.Sqrt(math.Abs(s.a.At(i, i)) + (math.Abs(s.shift)+s.unit)*s.m.At(i, i))
		x[i] = awayFromZero(source) / scale[i]
	}
	s.shifted.MulVec(b, x)
	s.solve(x, b)
	var residual float64
	for i, d := range scale {
		residual = max(residual, math.Abs(b[i]-s.shifted.RowDot(i, x))/d)
	}
	return residual
}

// solve sets x = (A − σM)⁻¹b.
func (s *shiftInvert) solve(x, b []float64) {
	copy(x, b)
	s.factor.Solve(x, &s.work)
	for range s.refinements {
		for i, v := range b {
			s.residual[i] = v - s.shifted.RowDot(i, x)
		}
		s.factor.Solve(s.residual, &s.work)
		simd.Axpy(x, 1, s.residual)
	}
}
