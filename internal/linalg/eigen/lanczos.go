package eigen

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/internal/simd"
)

// rowGrain is the number of vector entries in one piece of parallel work.
const rowGrain = 4096

// lanczos is the thick-restart Lanczos process of Wu and Simon for
// T = (A − σM)⁻¹M in the inner product of M, orthogonal to the locked vectors.
// With V the first steps vectors of the basis and v the next,
//
//	T V = V H + β v eᵀ.
type lanczos struct {
	op     *shiftInvert
	source *rand.PCG
	locked [][]float64

	size, steps int
	basis       [][]float64
	projected   *mat.SymDense // H, bordered by the coupling to v
	beta        float64
	weighted    []float64 // M times the vector last normalized
}

func newLanczos(op *shiftInvert) *lanczos {
	return &lanczos{op: op, source: rand.NewPCG(1, 2), weighted: make([]float64, op.a.Rows)}
}

// vector returns basis vector j, adding it if it is the next.
func (l *lanczos) vector(j int) []float64 {
	if j == len(l.basis) {
		l.basis = append(l.basis, make([]float64, len(l.weighted)))
	}
	return l.basis[j]
}

// start begins a basis of up to size vectors with a pseudo-random one.
func (l *lanczos) start(size int) error {
	l.size, l.steps, l.projected = size, 0, mat.NewSymDense(size+1, nil)
	v := l.vector(0)
	for i := range v {
		v[i] = awayFromZero(l.source) / math.Sqrt(l.op.m.At(i, i))
	}
	return checkNorm(l.orthonormalize(v, nil))
}

// extend takes the given number of steps, or fewer if the space is invariant.
func (l *lanczos) extend(ctx context.Context, steps int) error {
	for range steps {
		if err := ctx.Err(); err != nil {
			return err
		}
		j := l.steps
		l.steps++
		w := l.vector(j + 1)
		l.op.solve(w, l.weighted)
		alpha := simd.Dot(l.weighted, w)
		l.projected.SetSym(j, j, alpha)
		for i, v := range l.basis[:j+1] {
			if h := l.projected.At(i, j); h != 0 {
				simd.Axpy(w, -h, v)
			}
		}
		if len(l.locked)+l.steps == len(w) {
			l.beta = 0
			return nil
		}
		l.beta = l.orthonormalize(w, l.basis[:j+1])
		if l.beta <= num.Eps[float64]()*math.Abs(alpha) {
			l.beta = 0
			return nil
		}
		if err := checkNorm(l.beta); err != nil {
			return err
		}
		l.projected.SetSym(j, j+1, l.beta)
	}
	return nil
}

func checkNorm(norm float64) error {
	if !num.Positive(norm) {
		return fmt.Errorf("%w: the mass is not positive definite", ErrMatrix)
	}
	return nil
}

// orthonormalize makes w a unit vector orthogonal to the locked vectors and to
// others, by Gram–Schmidt repeated while it cancels. It returns the norm of
// what was left of w.
func (l *lanczos) orthonormalize(w []float64, others [][]float64) float64 {
	const maxPasses = 5
	square := l.weigh(w)
	for range maxPasses {
		for _, vectors := range [...][][]float64{l.locked, others} {
			for _, v := range vectors {
				simd.Axpy(w, -simd.Dot(v, l.weighted), v)
			}
		}
		before := square
		if square = l.weigh(w); !(square < before/2) {
			break
		}
	}
	norm := math.Sqrt(square)
	if norm > 0 {
		krylov.Scale(w, 1/norm, w)
		krylov.Scale(l.weighted, 1/norm, l.weighted)
	}
	return norm
}

// weigh sets weighted = M w and returns wᵀM w.
func (l *lanczos) weigh(w []float64) float64 {
	parallel.Do(len(w), rowGrain, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			l.weighted[i] = l.op.m.RowDot(i, w)
		}
	})
	return simd.Dot(w, l.weighted)
}

// restart shrinks the basis to the first k Ritz vectors.
func (l *lanczos) restart(ctx context.Context, r *ritz, k int) error {
	if err := l.rotate(ctx, r, k); err != nil {
		return err
	}
	l.basis[k], l.basis[l.steps] = l.basis[l.steps], l.basis[k]
	l.projected.Zero()
	for i, y := range r.vectors[:k] {
		l.projected.SetSym(i, i, r.values[i])
		l.projected.SetSym(i, k, l.beta*y[l.steps-1])
	}
	l.steps = k
	return nil
}

// rotate overwrites the first k basis vectors with Ritz vectors.
func (l *lanczos) rotate(ctx context.Context, r *ritz, k int) error {
	const grain = 512
	blocks := make([][]float64, parallel.Workers())
	return parallel.Ranges(ctx, len(l.weighted), grain, func(worker, lo, hi int) error {
		block := num.Zeros(blocks[worker], k*grain)
		blocks[worker] = block
		for i, y := range r.vectors[:k] {
			for j, c := range y {
				simd.Axpy(block[i*grain:], c, l.basis[j][lo:hi])
			}
		}
		for i, v := range l.basis[:k] {
			copy(v[lo:hi], block[i*grain:])
		}
		return nil
	})
}

// deflate ends a run by locking its first k Ritz vectors, and returns them.
// One more product with T repairs the rows whose mass is too small to count in
// the norm.
func (l *lanczos) deflate(ctx context.Context, r *ritz, k int) ([][]float64, error) {
	if err := l.rotate(ctx, r, k); err != nil {
		return nil, err
	}
	for _, v := range l.basis[:k] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		x := make([]float64, len(v))
		l.weigh(v)
		l.op.solve(x, l.weighted)
		if err := checkNorm(l.orthonormalize(x, nil)); err != nil {
			return nil, err
		}
		l.locked = append(l.locked, x)
	}
	return l.locked[len(l.locked)-k:], nil
}
