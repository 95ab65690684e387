package dense

import (
	"errors"

	"github.com/swell/swell/internal/num"
	"github.com/swell/swell/internal/simd"
)

// ErrSingular reports a pivot that is zero or not finite.
var ErrSingular = errors.New("dense matrix is singular")

// LU is a factorization with partial pivoting. The zero value is ready for Factor.
type LU[F num.Float] struct {
	a    []F
	swap []int
}

// Factor factors a copy of the n×n matrix a, stored by rows.
func (f *LU[F]) Factor(a []F, n int) error {
	f.a, f.swap = append(f.a[:0], a[:n*n]...), num.Resize(f.swap, n)
	a = f.a
	for p := range n {
		q := p
		for i := p; i < n; i++ {
			if num.Abs(a[i*n+p]) > num.Abs(a[q*n+p]) {
				q = i
			}
		}
		if !num.Positive(num.Abs(a[q*n+p])) {
			return ErrSingular
		}
		f.swap[p] = q
		for j := range n {
			a[p*n+j], a[q*n+j] = a[q*n+j], a[p*n+j]
		}
		for i := p + 1; i < n; i++ {
			a[i*n+p] /= a[p*n+p]
			simd.Axpy(a[i*n+p+1:], -a[i*n+p], a[p*n+p+1:p*n+n])
		}
	}
	return nil
}

// Solve overwrites x with A⁻¹x.
func (f *LU[F]) Solve(x []F) {
	n := len(f.swap)
	for i, q := range f.swap {
		x[i], x[q] = x[q], x[i]
		x[i] -= simd.Dot(f.a[i*n:i*n+i], x)
	}
	for i := n - 1; i >= 0; i-- {
		x[i] = (x[i] - simd.Dot(f.a[i*n+i+1:i*n+n], x[i+1:])) / f.a[i*n+i]
	}
}
