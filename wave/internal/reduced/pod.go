package reduced

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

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
