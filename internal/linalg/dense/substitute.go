package dense

import (
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// BackSubstitute sets x[i] -= Σ u_ij x[j] over j > i, for i = pivots-1, …, 0,
// with the factor that LDL leaves in a.
func BackSubstitute[F num.Float](a []F, n, stride, pivots int, x []F) {
	i := pivots - blockSize
	for ; i >= 0; i -= blockSize {
		u := a[i*(stride+1):]
		u0, u1, u2, v := u[:4], u[stride:][:4], u[2*stride:][:4], x[i:][:4]
		s0, s1, s2, s3 := simd.Dot4(u[4:], stride, x[i+4:n])
		x3 := v[3] - s3
		x2 := v[2] - s2 - u2[3]*x3
		x1 := v[1] - s1 - u1[3]*x3 - u1[2]*x2
		v[0] = v[0] - s0 - u0[3]*x3 - u0[2]*x2 - u0[1]*x1
		v[1], v[2], v[3] = x1, x2, x3
	}
	for i += blockSize - 1; i >= 0; i-- {
		x[i] -= simd.Dot(x[i+1:n], a[i*(stride+1)+1:])
	}
}

// ForwardSubstitute is the transpose of BackSubstitute: it sets x[j] -= u_ij x[i]
// for j > i and i = 0, …, pivots-1. It does not divide by d_i.
func ForwardSubstitute[F num.Float](a []F, n, stride, pivots int, x []F) {
	for i := 0; i < pivots; i += blockSize {
		m, u, v := min(blockSize, pivots-i), a[i*(stride+1):], x[i:n]
		if m > 1 {
			v[1] -= u[1] * v[0]
		}
		if m > 2 {
			v[2] = v[2] - u[2]*v[0] - u[stride+2]*v[1]
		}
		if m > 3 {
			v[3] = v[3] - u[3]*v[0] - u[stride+3]*v[1] - u[2*stride+3]*v[2]
		}
		simd.SubMul(1, len(v)-m, m, v, 1, u[m:], stride, v[m:], 0)
	}
}
