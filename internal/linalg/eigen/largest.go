// Package eigen finds eigenvalues of large symmetric problems by the Lanczos
// method.
package eigen

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/internal/simd"
)

var (
	// ErrMatrix reports matrices outside the stated contract.
	ErrMatrix = errors.New("unsuitable matrix for an eigenproblem")
	// ErrConvergence reports an iteration that did not settle.
	ErrConvergence = errors.New("the eigenvalue iteration does not converge")
)

const (
	// margin is how far Largest answers above the largest Ritz value.
	margin = 0.0099
	// faintest is the weakest part that a mode can have in the start vector,
	// relative to the typical 1/√n, and still be certain to be covered.
	faintest = 2e-3
	// fewRows is the size below which steps are cheap enough to buy more safety.
	fewRows = 1 << 14
	// maxProducts is far more than a semi-definite matrix of any size takes.
	maxProducts = 1000
)

// Largest returns an upper estimate, less than 1 % too high, of the largest
// eigenvalue of W A; or 0 if none is positive. A is symmetric and positive
// semi-definite. W is symmetric, and positive definite but for inactive rows
// and columns that vanish. Entry i of scale is roughly √Wᵢᵢ, and zero exactly
// on the inactive rows.
//
// It takes one product with A and one with W per Lanczos step, from a fixed
// pseudo-random vector in which all rows weigh alike. A mode with eigenvalue λ
// has a squared part of at most 1/Σ pⱼ(λ)² in that vector, pⱼ being the Lanczos
// polynomials. The steps end once this leaves no room for a mode above the
// estimate, unless it is all but orthogonal to the vector.
func Largest[F num.Float](ctx context.Context, n int, applyA, applyW krylov.Operator[F], scale []F) (float64, error) {
	l := newRecurrence(applyA, applyW, scale[:n])
	active := n - len(l.inactive)
	if active == 0 {
		return 0, nil
	}
	if norm := l.normalize(1); !num.Positive(norm) {
		return 0, fmt.Errorf("%w: the inverse mass is not finite and positive definite", ErrMatrix)
	}
	enough := float64(max(active, fewRows)) / (faintest * faintest)
	var t tridiagonal
	var alpha, beta, ritz float64
	for range maxProducts {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if alpha, beta = l.step(beta); !num.Finite(alpha + beta) {
			return 0, fmt.Errorf("%w: a product is not finite, or the inverse mass is not positive definite", ErrMatrix)
		}
		t.diagonal, t.beside = append(t.diagonal, alpha), append(t.beside, beta)
		ritz = t.largest(ritz)
		if bound := (1 + margin) * ritz; beta == 0 || t.growth(bound) >= enough {
			return bound, nil
		}
	}
	return 0, fmt.Errorf("%w in %d steps: is the stiffness symmetric and semi-definite?", ErrConvergence, maxProducts)
}

// recurrence is the Lanczos process for A W in the inner product of W.
type recurrence[F num.Float] struct {
	a, w     krylov.Operator[F]
	inactive []int32

	previous, current, next []F
	weighted                []F // W current
}

// newRecurrence leaves the start vector in next.
func newRecurrence[F num.Float](a, w krylov.Operator[F], scale []F) *recurrence[F] {
	n := len(scale)
	l := &recurrence[F]{
		a: a, w: w,
		previous: make([]F, n), current: make([]F, n), next: make([]F, n), weighted: make([]F, n),
	}
	source := rand.NewPCG(1, 2)
	for i, s := range scale {
		if s == 0 {
			l.inactive = append(l.inactive, int32(i))
		} else {
			l.next[i] = F(awayFromZero(source)) / s
		}
	}
	return l
}

// awayFromZero draws a number of either sign and a magnitude from 1/2 to 3/2.
func awayFromZero(source *rand.PCG) float64 {
	x := float64(int64(source.Uint64())) * 0x1p-63
	return x + math.Copysign(0.5, x)
}

// step returns the next diagonal and off-diagonal entry, given the last
// off-diagonal one.
func (l *recurrence[F]) step(lastBeta float64) (alpha, beta float64) {
	l.a(l.next, l.weighted)
	for _, i := range l.inactive {
		l.next[i] = 0
	}
	simd.Axpy(l.next, F(-lastBeta), l.previous)
	alpha = krylov.Dot(l.weighted, l.next)
	simd.Axpy(l.next, F(-alpha), l.current)
	return alpha, l.normalize(math.Abs(alpha) + lastBeta)
}

// normalize makes next the current unit vector and returns the norm it had.
// Dividing by its expected size first keeps the product with W in range.
func (l *recurrence[F]) normalize(size float64) float64 {
	if size == 0 {
		size = 1
	}
	l.previous, l.current, l.next = l.current, l.next, l.previous
	krylov.Scale(l.current, 1/size, l.current)
	l.w(l.weighted, l.current)
	norm := math.Sqrt(krylov.Dot(l.current, l.weighted))
	if norm > 0 {
		krylov.Scale(l.current, 1/norm, l.current)
		krylov.Scale(l.weighted, 1/norm, l.weighted)
	}
	return size * norm
}
