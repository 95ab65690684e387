package simd

import "github.com/swell/swell/internal/base/num"

// SubMul subtracts AᵀB from C, where A is k×m, B is k×n and C is m×n, all by
// rows with the given strides.
func SubMul[F num.Float](m, n, k int, a []F, lda int, b []F, ldb int, c []F, ldc int) {
	if m <= 0 || n <= 0 || k <= 0 {
		return
	}
	need(fits(len(a), k, m, lda) && fits(len(b), k, n, ldb) && fits(len(c), m, n, ldc))
	if level != levelGo {
		subMulAsm(variant[F](), m, n, k, data(a), lda, data(b), ldb, data(c), ldc, 0)
		return
	}
	subMulGo(m, n, k, a, lda, b, ldb, c, ldc, 0)
}

// SubMulUpper is SubMul for the entries of C on and right of the diagonal, with
// m ≤ n. Those left of it may be overwritten, but affect nothing.
func SubMulUpper[F num.Float](m, n, k int, a []F, lda int, b []F, ldb int, c []F, ldc int) {
	if m <= 0 || k <= 0 {
		return
	}
	need(m <= n && fits(len(a), k, m, lda) && fits(len(b), k, n, ldb) && fits(len(c), m, n, ldc))
	if level != levelGo {
		subMulAsm(variant[F](), m, n, k, data(a), lda, data(b), ldb, data(c), ldc, 1)
		return
	}
	subMulGo(m, n, k, a, lda, b, ldb, c, ldc, 1)
}

// subMulGo takes two rows of C and four of B at a time, which leaves no bounds
// check in the inner loop. Row i starts near column skew·i.
func subMulGo[F num.Float](m, n, k int, a []F, lda int, b []F, ldb int, c []F, ldc, skew int) {
	for i := 0; i < m; i += 2 {
		j := skew * i
		c0, p := c[i*ldc+j:i*ldc+n], 0
		for ; p+4 <= k; p += 4 {
			if i+1 < m {
				subTwoRows(c0, c[(i+1)*ldc+j:], a[p*lda+i:], lda, b[p*ldb+j:], ldb)
			} else {
				subOneRow(c0, a[p*lda+i:], lda, b[p*ldb+j:], ldb)
			}
		}
		for ; p < k; p++ {
			for r := i; r < min(i+2, m); r++ {
				axpyGo(c[r*ldc+j:], -a[p*lda+r], b[p*ldb+j:p*ldb+n])
			}
		}
	}
}

func subOneRow[F num.Float](c, a []F, lda int, b []F, ldb int) {
	n := len(c)
	b0, b1, b2, b3 := b[:n], b[ldb:][:n], b[2*ldb:][:n], b[3*ldb:][:n]
	s0, s1, s2, s3 := a[0], a[lda], a[2*lda], a[3*lda]
	for j := range c {
		c[j] -= s0*b0[j] + s1*b1[j] + s2*b2[j] + s3*b3[j]
	}
}

func subTwoRows[F num.Float](c0, c1, a []F, lda int, b []F, ldb int) {
	n := len(c0)
	c1 = c1[:n]
	b0, b1, b2, b3 := b[:n], b[ldb:][:n], b[2*ldb:][:n], b[3*ldb:][:n]
	s0, s1, s2, s3 := a[0], a[lda], a[2*lda], a[3*lda]
	t0, t1, t2, t3 := a[1], a[lda+1], a[2*lda+1], a[3*lda+1]
	for j := range c0 {
		v0, v1, v2, v3 := b0[j], b1[j], b2[j], b3[j]
		c0[j] -= s0*v0 + s1*v1 + s2*v2 + s3*v3
		c1[j] -= t0*v0 + t1*v1 + t2*v2 + t3*v3
	}
}

// Eliminate solves UᵀW = A and then sets row i of A to inverse[i] times row i
// of W. A and W are m×n with m = len(inverse) from 1 to 4. U is unit upper
// triangular with A's stride; only its entries right of the diagonal are read.
func Eliminate[F num.Float](n int, inverse, u, a []F, lda int, w []F, ldw int) {
	m := len(inverse)
	if n <= 0 {
		return
	}
	need(1 <= m && m <= 4 && fits(len(u), m, m, lda) && fits(len(a), m, n, lda) && fits(len(w), m, n, ldw))
	switch {
	case level != levelGo:
		eliminateAsm(variant[F](), m, n, data(inverse), data(u), data(a), lda, data(w), ldw)
	case m == 4:
		eliminateFour(n, inverse, u, a, lda, w, ldw)
	default:
		for i, r := range inverse {
			row := w[i*ldw:][:n]
			copy(row, a[i*lda:])
			for p := range i {
				axpyGo(row, -u[p*lda+i], w[p*ldw:][:n])
			}
			scaleGo(a[i*lda:], r, row)
		}
	}
}

func eliminateFour[F num.Float](n int, inverse, u, a []F, lda int, w []F, ldw int) {
	a0, a1, a2, a3 := a[:n], a[lda:][:n], a[2*lda:][:n], a[3*lda:][:n]
	w0, w1, w2, w3 := w[:n], w[ldw:][:n], w[2*ldw:][:n], w[3*ldw:][:n]
	r0, r1, r2, r3 := inverse[0], inverse[1], inverse[2], inverse[3]
	u01, u02, u03, u12, u13, u23 := u[1], u[2], u[3], u[lda+2], u[lda+3], u[2*lda+3]
	for j, v0 := range a0 {
		v1 := a1[j] - u01*v0
		v2 := a2[j] - u02*v0 - u12*v1
		v3 := a3[j] - u03*v0 - u13*v1 - u23*v2
		w0[j], w1[j], w2[j], w3[j] = v0, v1, v2, v3
		a0[j], a1[j], a2[j], a3[j] = r0*v0, r1*v1, r2*v2, r3*v3
	}
}
