// Package csym solves sparse complex symmetric systems Σ θ_k A_k x = b, where the
// terms A_k are real and symmetric. The Helmholtz matrix A − ω²M − iωC has the
// terms A, M, C and the weights 1, −ω², −iω; a complex matrix is two terms.
//
// The matrix is scaled to a diagonal of about one and factored by [chol.Complex],
// which exchanges no rows. Every solution is therefore checked by its residual
// and refined. If a pivot vanishes or refinement stalls, the matrix is factored
// again with a tiny imaginary shift, which keeps the pivots from zero and which
// refinement removes. The last resort is sparse LU with pivoting, which is far slower.
//
// Everything is in float64, because the condition of a Helmholtz matrix leaves
// float32 few digits; [csr.Convert] widens a term. Results do not depend on the
// number of workers.
package csym

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/swell/swell/internal/linalg/chol"
	"github.com/swell/swell/internal/linalg/csr"
)

var (
	// ErrSingular reports a condition number above [MaxCondition], as at an
	// undamped resonance.
	ErrSingular = errors.New("matrix is singular to working precision")
	// ErrNotFinite reports a NaN or an infinity in a matrix or a vector.
	ErrNotFinite = errors.New("not finite")
	// ErrInaccurate reports a residual that even pivoting leaves large.
	ErrInaccurate = errors.New("residual is too large")
)

// MaxCondition is the condition number beyond which rounding the matrix alone
// may change the solution by a percent.
const MaxCondition = 0.01 / 0x1p-52

// shift is the imaginary shift of the scaled diagonal. It must be well above
// rounding and well below the smallest eigenvalue for refinement to remove it.
const shift = 1e-10

// A Solver holds the factorization of one matrix at a time. The zero value is
// ready for Factor.
type Solver struct {
	matrix    matrix
	analyzed  bool
	factor    chol.Complex[float64]
	inverse   inverse // nil unless Factor has succeeded
	condition float64 // estimates that of the scaled matrix in the 2-norm, from below
	mode      vector  // the scaled unit vector that the matrix shrinks most

	workspaces sync.Pool // of *workspace
	mutex      sync.Mutex
	pivoted    inverse // made at first need, under the mutex
}

// Factor factors Σ weights[k] terms[k]. The terms are square, of one size, and
// store both triangles; their patterns may differ, and they are not kept. The
// ordering and the symbolic analysis of the last call are reused unless a term
// has an entry outside the patterns of that analysis. Parts of the matrix without
// imaginary entries are factored in real arithmetic.
//
// The error wraps ErrSingular, ErrNotFinite or ErrInaccurate, or is that of ctx.
func (s *Solver) Factor(ctx context.Context, terms []*csr.Matrix[float64], weights []complex128) error {
	s.inverse, s.pivoted, s.mode, s.condition = nil, nil, nil, math.Inf(1)
	changed, err := s.matrix.set(terms, weights)
	s.analyzed = s.analyzed && !changed
	if err != nil {
		return err
	}
	if !s.analyzed {
		if err := s.factor.Analyze(ctx, &s.matrix.re); err != nil {
			return err
		}
		s.analyzed = true
	}
	for _, factor := range []func(context.Context) (inverse, error){s.plain, s.shifted, s.pivoting} {
		candidate, err := factor(ctx)
		if errors.Is(err, chol.ErrSingular) {
			continue
		}
		if err != nil {
			return err
		}
		accurate := s.probe(candidate)
		if s.condition > MaxCondition {
			return fmt.Errorf("%w: its condition number is at least %.1e", ErrSingular, s.condition)
		}
		if accurate {
			s.inverse = candidate
			return nil
		}
	}
	return ErrInaccurate
}

func (s *Solver) plain(ctx context.Context) (inverse, error) {
	return s.substitute, s.factor.Compute(ctx, &s.matrix.re, &s.matrix.im)
}

func (s *Solver) shifted(ctx context.Context) (inverse, error) {
	// The shift has the sign of the damping, so that the two cannot cancel.
	var trace float64
	diagonal := s.matrix.im.Diagonal()
	for _, d := range diagonal {
		trace += d
	}
	for i := range diagonal {
		diagonal[i] = math.Copysign(shift, trace)
	}
	return s.substitute, s.factor.Compute(ctx, &s.matrix.re, csr.Add(&s.matrix.im, 1, csr.Diagonal(diagonal)))
}

func (s *Solver) substitute(x vector, work *[]float64) { s.factor.Solve(x.re(), x.im(), work) }

// Solve overwrites x with A⁻¹x, with a backward error of at most 10⁻¹². Calls may
// be concurrent. It panics unless the last Factor succeeded. The error wraps
// ErrNotFinite, ErrSingular or ErrInaccurate, or is that of ctx.
func (s *Solver) Solve(ctx context.Context, x []complex128) error {
	if s.inverse == nil || len(x) != len(s.matrix.scale) {
		panic("csym: Solve needs a factored matrix of the vector's size")
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	w := s.workspace()
	defer s.workspaces.Put(w)

	// The load is brought to a size of one, so that its squares cannot overflow.
	var size float64
	for i, v := range x {
		magnitude := s.matrix.scale[i] * (math.Abs(real(v)) + math.Abs(imag(v)))
		if !(magnitude <= math.MaxFloat64) {
			return fmt.Errorf("entry %d of the right-hand side is %w", i, ErrNotFinite)
		}
		size = max(size, magnitude)
	}
	if size == 0 {
		return nil
	}
	for i, v := range x {
		w.b[i], w.b[len(x)+i] = real(v)*s.matrix.scale[i]/size, imag(v)*s.matrix.scale[i]/size
	}
	// A well-conditioned matrix gives eight digits without the last refinement.
	target := min(acceptable, max(roundoff, 1e-8/s.condition))
	if !s.matrix.refine(s.inverse, w, target) {
		pivoted, err := s.pivoting(ctx)
		if err != nil {
			return err
		}
		if !s.matrix.refine(pivoted, w, target) {
			return ErrInaccurate
		}
	}
	s.matrix.unscale(x, w.x, size)
	return nil
}

// Approximate is Solve without the check and the refinement, for a caller that
// needs only a good direction. The entries of x must be of moderate size.
func (s *Solver) Approximate(x []complex128) {
	w := s.workspace()
	defer s.workspaces.Put(w)
	for i, v := range x {
		w.x[i], w.x[len(x)+i] = real(v)*s.matrix.scale[i], imag(v)*s.matrix.scale[i]
	}
	s.inverse(w.x, &w.work)
	s.matrix.unscale(x, w.x, 1)
}

// Mode returns, up to a factor, the vector that the scaled matrix shrinks most, or nil if
// there is none. Near a resonance it is the resonant mode, and its Rayleigh
// quotient tells the resonant frequency.
func (s *Solver) Mode() []complex128 {
	if s.mode == nil {
		return nil
	}
	mode := make([]complex128, len(s.matrix.scale))
	s.matrix.unscale(mode, s.mode, 1)
	return mode
}
