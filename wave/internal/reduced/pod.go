package reduced

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sort"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/simd"
)

// POD returns the model on the leading modes of the snapshots, which are full
// solutions. Each snapshot, scaled to unit length, is within the tolerance of the
// modes' span. Nothing is promised at other parameters, and the estimate, by the
// first two thirds of the modes, is unconfirmed and cannot see what all snapshots
// lack. Having no candidates, it takes the floors from the outputs' mean size.
//
// The error wraps ErrInvalid, or is that of ctx.
func POD(ctx context.Context, system System, snapshots [][]complex128, tolerance float64) (*Model, error) {
	if err := system.check(); err != nil {
		return nil, err
	}
	n := system.Outputs.Cols
	vectors := block{length: n, values: make([]float64, 0, 2*n*len(snapshots))}
	for i, x := range snapshots {
		if len(x) != n || !finite(x) {
			return nil, fmt.Errorf("%w: snapshot %d must have %d finite entries", ErrInvalid, i, n)
		}
		if size := cmplxs.Norm(x, 2); size > 0 {
			vectors.appendParts(x)
			both := vectors.slice(vectors.count-2, vectors.count).values
			simd.Scale(both, 1/size, both)
		}
	}
	if vectors.count == 0 || !(tolerance > 0 && tolerance < 1) {
		return nil, fmt.Errorf("%w: it needs a snapshot that is not zero, and a tolerance between 0 and 1", ErrInvalid)
	}
	// The decomposition is that of the coordinates in an orthonormal basis.
	const batch = 32
	var span basis
	for lo := 0; lo < vectors.count; lo += batch {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		some := vectors.slice(lo, min(lo+batch, vectors.count))
		span = append(span, span.complement(some.resized(some.count, n)))
	}
	modes, values, err := principalModes(span.products(vectors).transposed())
	if err != nil {
		return nil, err
	}
	count := len(values)
	for tail := 0.0; count > 1; count-- {
		if tail = math.Hypot(tail, values[count-1]); tail > tolerance {
			break
		}
	}
	b := newBuilder(system, nil)
	b.add(span.combine(modes.slice(0, count).transposed(), n), 2*count/3)
	return b.model(), ctx.Err()
}

// principalModes returns the right singular vectors of a, and their descending values.
func principalModes(a block) (modes block, values []float64, err error) {
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(a.count, a.length, a.values), mat.SVDThinV) {
		return block{}, nil, errors.New("the singular value decomposition of the snapshots did not converge")
	}
	var v mat.Dense
	svd.VTo(&v)
	values = svd.Values(nil)
	return block{len(values), a.length, mat.DenseCopyOf(v.T()).RawMatrix().Data}, values, nil
}

// Compress returns a smaller model, on the leading modes of the model's own
// solutions at the candidates, whose outputs there differ from those before any
// compression by at most the tolerance. That adds to the error, and Estimate
// includes it. If no smaller model will do, the result is m. Nothing is done at
// the size of the full system.
//
// The error wraps ErrInvalid or ErrSingular, or is that of ctx.
func (m *Model) Compress(ctx context.Context, candidates []Coefficients, tolerance float64) (*Model, error) {
	if err := checkCandidates(candidates, len(m.projected.terms), m.projected.loads.count, tolerance); err != nil {
		return nil, err
	}
	if m.Size() == 0 {
		return m, nil
	}
	solutions, outputs := newBlock(2*len(candidates), m.projected.size()), make([][]complex128, len(candidates))
	err := parallel.For(ctx, len(candidates), func(_, i int) error {
		var x []complex128
		if x, outputs[i] = m.fine.solve(candidates[i]); outputs[i] == nil {
			return &CandidateError{i, ErrSingular}
		}
		both := m.fine.inBasis(x).values
		if size := math.Sqrt(simd.Dot(both, both)); size > 0 {
			simd.Scale(solutions.slice(2*i, 2*i+2).values, 1/size, both)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	modes, _, err := principalModes(solutions)
	if err != nil {
		return nil, err
	}
	// The error need not fall steadily with the size, but bisection ends at a size
	// that it has seen pass.
	result := m
	sort.Search(min(modes.count+1, m.Size()), func(size int) bool {
		leading := modes.slice(0, size)
		l := newLevel(m.projected, &leading, m.fine.diagonal)
		passes := parallel.Check(ctx, len(candidates), 1, func(i int) error {
			if _, y := l.solve(candidates[i]); y == nil || relativeError(y, outputs[i], m.floors) > tolerance {
				return ErrTolerance
			}
			return nil
		}) == nil
		if passes {
			smaller := *m
			smaller.compressed, result = l, &smaller
		}
		return passes
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return result, nil
}
