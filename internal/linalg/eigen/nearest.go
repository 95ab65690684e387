package eigen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
)

// ErrSettings reports a count or a shift that cannot be served.
var ErrSettings = errors.New("invalid eigenvalue request")

// Settings say which eigenpairs Nearest returns.
type Settings struct {
	Count  int     // from 0 to the number of unknowns
	Shift  float64 // the value that they are nearest to
	Lowest bool    // ignore Shift and take the lowest
}

// Nearest returns eigenpairs of A x = λ M x, for symmetric A and symmetric
// positive definite M. The values ascend and repeat by their multiplicity. The
// vectors are M-orthonormal, with their entry of largest magnitude positive.
//
// It runs the Lanczos method on (A − σM)⁻¹M, in float64 for either precision.
// One run sees one vector of each eigenspace, so runs are repeated, orthogonal
// to the pairs found, until one shows that no nearer pair is left.
func Nearest[F num.Float](ctx context.Context, a, m *csr.Matrix[F], s Settings) (values []float64, vectors [][]F, err error) {
	if err := validate(a, m, s); err != nil || s.Count == 0 {
		return nil, nil, err
	}
	pairs, err := nearest(ctx, widen(a), widen(m), s)
	if err != nil {
		return nil, nil, err
	}
	slices.SortStableFunc(pairs, func(p, q pair) int { return cmp.Compare(p.value, q.value) })
	for _, p := range pairs {
		x := num.Convert[F](p.vector)
		if -slices.Min(x) > slices.Max(x) {
			for i := range x {
				x[i] = -x[i]
			}
		}
		values, vectors = append(values, p.value), append(vectors, x)
	}
	return values, vectors, nil
}

func validate[F num.Float](a, m *csr.Matrix[F], s Settings) error {
	n := a.Rows
	if a.Cols != n || m.Rows != n || m.Cols != n {
		panic("eigen: the matrices are not square and of one size")
	}
	if s.Count < 0 || s.Count > n {
		return fmt.Errorf("%w: %d eigenvalues of a problem with %d unknowns", ErrSettings, s.Count, n)
	}
	if !s.Lowest && !num.Finite(s.Shift) {
		return fmt.Errorf("%w: the shift is %v", ErrSettings, s.Shift)
	}
	if err := cmp.Or(a.Check(), m.Check()); err != nil {
		return fmt.Errorf("%w: %w", ErrMatrix, err)
	}
	for i, d := range m.Diagonal() {
		if d <= 0 {
			return fmt.Errorf("%w: the mass of row %d is %v", ErrMatrix, i, d)
		}
	}
	return nil
}

// widen returns a in float64, sharing what it can.
func widen[F num.Float](a *csr.Matrix[F]) *csr.Matrix[float64] {
	if wide, ok := any(a).(*csr.Matrix[float64]); ok {
		return wide
	}
	return &csr.Matrix[float64]{Rows: a.Rows, Cols: a.Cols, RowStart: a.RowStart, Col: a.Col, Val: num.Convert[float64](a.Val)}
}

func nearest(ctx context.Context, a, m *csr.Matrix[float64], s Settings) ([]pair, error) {
	op := newShiftInvert(a, m)
	if !s.Lowest {
		if err := op.shiftNear(ctx, s.Shift); err != nil {
			return nil, err
		}
		// From far outside the spectrum all eigenvalues look alike.
		switch {
		case op.below == a.Rows:
			return highest(ctx, a, m, s.Count)
		case op.below > 0 || s.Shift >= 0:
			return newSearch(op, s.Count, s.Shift).find(ctx)
		}
	}
	if err := op.shiftBelowAll(ctx); err != nil {
		return nil, err
	}
	return newSearch(op, s.Count, op.shift).find(ctx)
}

func highest(ctx context.Context, a, m *csr.Matrix[float64], count int) ([]pair, error) {
	negated := *a
	negated.Val = make([]float64, len(a.Val))
	for k, v := range a.Val {
		negated.Val[k] = -v
	}
	pairs, err := nearest(ctx, &negated, m, Settings{Count: count, Lowest: true})
	for i := range pairs {
		pairs[i].value = -pairs[i].value
	}
	return pairs, err
}

// A pair is a converged eigenpair.
type pair struct {
	value  float64
	noise  float64 // the rounding error of value
	vector []float64
}

// newPair takes the Rayleigh quotient of an M-unit vector.
func newPair(a *csr.Matrix[float64], x []float64) pair {
	p := pair{vector: x}
	for i, v := range x {
		p.value += v * a.RowDot(i, x)
		p.noise += math.Abs(v * a.At(i, i) * v)
	}
	p.noise *= 4 * num.Eps[float64]()
	return p
}
