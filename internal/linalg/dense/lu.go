package dense

import (
	"errors"
	"fmt"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// ErrSingular reports a pivot that is zero or not finite.
var ErrSingular = errors.New("dense matrix is singular")

// luPanel is the number of columns eliminated between trailing updates.
const luPanel = 16

// LU is a factorization PA = LDU with partial pivoting. The zero value is ready
// for Factor, which reuses its storage.
type LU[F num.Float] struct {
	n       int
	lt, u   []F     // Lᵀ and U, both unit upper triangular
	inverse []F     // 1/d_i
	swaps   []int32 // step i exchanges rows i and swaps[i]
}

// Factor factors the n×n matrix a, stored by rows, and leaves a unchanged.
func (f *LU[F]) Factor(a []F, n int) error {
	f.n, f.lt, f.u = n, num.Resize(f.lt, n*n), append(f.u[:0], a[:n*n]...)
	f.inverse, f.swaps = num.Resize(f.inverse, n), num.Resize(f.swaps, n)
	for lo := 0; lo < n; lo += luPanel {
		hi := min(lo+luPanel, n)
		for j := lo; j < hi; j++ {
			if !f.eliminate(lo, j) {
				return fmt.Errorf("%w: no pivot in column %d of %d", ErrSingular, j, n)
			}
		}
		if hi < n {
			simd.SubMul(n-hi, n-hi, hi-lo, f.lt[lo*n+hi:], n, f.u[lo*n+hi:], n, f.u[hi*n+hi:], n)
		}
		for j := lo; j < hi; j++ {
			row := f.u[j*n+j+1 : j*n+n]
			simd.Scale(row, f.inverse[j], row)
		}
	}
	return nil
}

// eliminate is Crout's step j in the panel that starts at lo: it gives column j
// of L and row j of DU, and reports whether there was a pivot.
func (f *LU[F]) eliminate(lo, j int) bool {
	n, lt, u := f.n, f.lt, f.u
	column := lt[j*n+j : j*n+n]
	for i := range column {
		column[i] = u[(j+i)*n+j]
	}
	simd.SubMul(1, n-j, j-lo, u[lo*n+j:], n, lt[lo*n+j:], n, column, n)
	f.swap(j, j+largest(column))
	inverse := 1 / column[0]
	if !num.Positive(num.Abs(inverse)) {
		return false
	}
	f.inverse[j] = inverse
	simd.Scale(column, inverse, column)
	simd.SubMul(1, n-j-1, j-lo, lt[lo*n+j:], n, u[lo*n+j+1:], n, u[j*n+j+1:], n)
	return true
}

// largest returns the index of the entry of greatest magnitude.
func largest[F num.Float](x []F) int {
	var size F
	index := 0
	for i, v := range x {
		if v > size || -v > size {
			index, size = i, num.Abs(v)
		}
	}
	return index
}

// swap exchanges rows j and i ≥ j at step j.
func (f *LU[F]) swap(j, i int) {
	f.swaps[j] = int32(i)
	if i == j {
		return
	}
	n, lt := f.n, f.lt
	for row := 0; row <= j*n; row += n {
		lt[row+j], lt[row+i] = lt[row+i], lt[row+j]
	}
	upper, lower, spare := f.u[j*n+j+1:j*n+n], f.u[i*n+j+1:i*n+n], f.inverse[j+1:]
	copy(spare, upper)
	copy(upper, lower)
	copy(lower, spare)
}

// Solve overwrites x with A⁻¹x, after a Factor that succeeded. Calls may be
// concurrent.
func (f *LU[F]) Solve(x []F) {
	for j, i := range f.swaps {
		x[j], x[i] = x[i], x[j]
	}
	ForwardSubstitute(f.lt, f.n, f.n, f.n, x)
	for i, r := range f.inverse {
		x[i] *= r
	}
	BackSubstitute(f.u, f.n, f.n, f.n, x)
}
