package simd

import "github.com/swell/swell/internal/base/num"

// Axpy adds alpha x to y[:len(x)].
func Axpy[F num.Float](y []F, alpha F, x []F) {
	need(len(y) >= len(x))
	if level != levelGo {
		axpyAsm(variant[F](), len(x), data(y), pointer(&alpha), data(x))
		return
	}
	axpyGo(y, alpha, x)
}

func axpyGo[F num.Float](y []F, alpha F, x []F) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += alpha * v
	}
}

// Scale sets y[:len(x)] = alpha x. The slices may be the same.
func Scale[F num.Float](y []F, alpha F, x []F) {
	need(len(y) >= len(x))
	if level != levelGo {
		scaleAsm(variant[F](), len(x), data(y), pointer(&alpha), data(x))
		return
	}
	scaleGo(y, alpha, x)
}

func scaleGo[F num.Float](y []F, alpha F, x []F) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] = alpha * v
	}
}

// Dot returns the product of x and y[:len(x)].
func Dot[F num.Float](x, y []F) F {
	need(len(y) >= len(x))
	if level == levelGo {
		return dotGo(x, y)
	}
	var sum F
	dotAsm(variant[F](), len(x), pointer(&sum), data(x), data(y))
	return sum
}

func dotGo[F num.Float](x, y []F) F {
	y = y[:len(x)]
	var s0, s1, s2, s3 F
	i := 0
	for ; i < len(x)-3; i += 4 {
		s0 += x[i] * y[i]
		s1 += x[i+1] * y[i+1]
		s2 += x[i+2] * y[i+2]
		s3 += x[i+3] * y[i+3]
	}
	for ; i < len(x); i++ {
		s0 += x[i] * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// Dot4 returns the products of x and four rows of a that start lda apart.
func Dot4[F num.Float](a []F, lda int, x []F) (s0, s1, s2, s3 F) {
	need(fits(len(a), 4, len(x), lda))
	if level != levelGo {
		var sums [4]F
		dot4Asm(variant[F](), len(x), pointer(&sums), data(a), lda, data(x))
		return sums[0], sums[1], sums[2], sums[3]
	}
	a0, a1, a2, a3 := a[:len(x)], a[lda:][:len(x)], a[2*lda:][:len(x)], a[3*lda:][:len(x)]
	for j, v := range x {
		s0 += a0[j] * v
		s1 += a1[j] * v
		s2 += a2[j] * v
		s3 += a3[j] * v
	}
	return s0, s1, s2, s3
}

// Advance is a leapfrog update: v -= w y, next = x + v, and y is cleared. All
// slices have one length.
func Advance[F num.Float](next, x, v, y, w []F) {
	n := len(next)
	need(len(x) >= n && len(v) >= n && len(y) >= n && len(w) >= n)
	if level != levelGo {
		advanceAsm(variant[F](), n, data(next), data(x), data(v), data(y), data(w))
		return
	}
	x, v, y, w = x[:n], v[:n], y[:n], w[:n]
	for i := range next {
		step := v[i] - w[i]*y[i]
		v[i], next[i], y[i] = step, x[i]+step, 0
	}
}

// Weigh sets dst = w y and clears y. All slices have one length.
func Weigh[F num.Float](dst, y, w []F) {
	n := len(dst)
	need(len(y) >= n && len(w) >= n)
	if level != levelGo {
		weighAsm(variant[F](), n, data(dst), data(y), data(w))
		return
	}
	y, w = y[:n], w[:n]
	for i := range dst {
		dst[i], y[i] = w[i]*y[i], 0
	}
}

// AddProduct sets dst = x + alpha w y. All slices have one length, and dst may be
// any of them.
func AddProduct[F num.Float](dst, x []F, alpha F, w, y []F) {
	n := len(dst)
	need(len(x) >= n && len(w) >= n && len(y) >= n)
	if level != levelGo {
		addProductAsm(variant[F](), n, data(dst), data(x), pointer(&alpha), data(w), data(y))
		return
	}
	x, w, y = x[:n], w[:n], y[:n]
	for i := range dst {
		dst[i] = x[i] + alpha*(w[i]*y[i])
	}
}
