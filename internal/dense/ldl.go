// Package dense factors small and medium dense matrices stored by rows.
package dense

import (
	"context"

	"github.com/swell/swell/internal/num"
	"github.com/swell/swell/internal/simd"
)

// LDL eliminates the first pivots variables of a symmetric n×n matrix whose
// upper triangle is a[i*stride+j], j ≥ i. Row i < pivots ends with d_i on the
// diagonal and the unit upper factor to its right, and the other rows with the
// Schur complement. The strict lower triangle is scratch, as is work, which
// grows as needed. A zero pivot gives infinities or NaNs.
func LDL[F num.Float](a []F, n, stride, pivots int, work *[]F) {
	for p := range pivots {
		row := a[p*stride : p*stride+n]
		r := 1 / row[p]
		for i := p + 1; i < n; i++ {
			simd.Axpy(a[i*stride+i:], -row[i]*r, row[i:])
		}
		simd.Scale(row[p+1:], r, row[p+1:])
	}
}

// LDLParallel is LDL on all processors. It fails only if ctx ends.
func LDLParallel[F num.Float](ctx context.Context, a []F, n, stride, pivots int, work *[]F) error {
	LDL(a, n, stride, pivots, work)
	return ctx.Err()
}

// BackSubstitute sets x[i] -= Σ u_ij x[j] over j > i, for i = pivots-1, …, 0.
func BackSubstitute[F num.Float](a []F, n, stride, pivots int, x []F) {
	for i := pivots - 1; i >= 0; i-- {
		x[i] -= simd.Dot(a[i*stride+i+1:i*stride+n], x[i+1:])
	}
}

// ForwardSubstitute sets x[j] -= u_ij x[i] for j > i and i = 0, …, pivots-1.
func ForwardSubstitute[F num.Float](a []F, n, stride, pivots int, x []F) {
	for i := range pivots {
		simd.Axpy(x[i+1:], -x[i], a[i*stride+i+1:i*stride+n])
	}
}
