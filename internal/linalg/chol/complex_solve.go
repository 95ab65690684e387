package chol

import (
	"fmt"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// Solve overwrites x = re + i im with A⁻¹x. It grows work as needed, and may run
// concurrently with other calls that have their own.
func (c *Complex[F]) Solve(re, im []F, work *[]F) {
	f := &c.factor
	if len(re) != len(f.row) || len(im) != len(f.row) {
		panic(fmt.Sprintf("chol: parts of length %d and %d for a matrix of size %d", len(re), len(im), len(f.row)))
	}
	length := len(f.row) + len(f.shared)
	*work = num.Resize(*work, 2*length+f.widest)
	y, scratch := (*work)[:2*length], (*work)[2*length:]
	for v, row := range f.row {
		y[v], y[length+v] = re[row], im[row]
	}
	f.forwardAll(y, scratch)
	f.backwardAll(y, scratch)
	for v, row := range f.row {
		re[row], im[row] = y[v], y[length+v]
	}
}

// forwardComplex applies D⁻¹U⁻ᵀ to the two halves of y, its real and imaginary part.
func (f *Factor[F]) forwardComplex(fronts span, y, scratch []F) {
	re, im := y[:len(y)/2], y[len(y)/2:]
	for s := fronts.lo; s < fronts.hi; s++ {
		if !f.imag.present[s] {
			f.forwardReal(span{s, s + 1}, re, scratch)
			f.forwardReal(span{s, s + 1}, im, scratch)
			continue
		}
		fr := &f.fronts[s]
		ownRe, ownIm := re[fr.first:][:fr.pivots], im[fr.first:][:fr.pivots]
		border, uRe, uIm := f.border(fr), f.rows(fr), f.imag.rows(fr, s)
		forwardComplexTriangle(ownRe, ownIm, uRe, uIm)
		uRe, uIm = uRe[fr.triangle():], uIm[fr.triangle():]

		sum := scratch[:len(border)]
		subtract := func(x, u []F) { simd.SubMul(1, len(sum), len(x), x, 1, u, len(sum), sum, 0) }
		clear(sum)
		subtract(ownIm, uIm)
		simd.Scale(sum, -1, sum)
		subtract(ownRe, uRe)
		scatterAdd(re, border, sum)
		clear(sum)
		subtract(ownRe, uIm)
		subtract(ownIm, uRe)
		scatterAdd(im, border, sum)

		for i := range ownRe {
			v := int(fr.first) + i
			z := complex(float64(ownRe[i]), float64(ownIm[i])) / complex(float64(f.pivots[v]), float64(f.imag.pivots[v]))
			ownRe[i], ownIm[i] = F(real(z)), F(imag(z))
		}
	}
}

// forwardComplexTriangle applies U⁻ᵀ for a packed unit triangle U.
func forwardComplexTriangle[F num.Float](re, im, uRe, uIm []F) {
	for len(re) > 1 {
		a, b := re[0], im[0]
		re, im = re[1:], im[1:len(re)]
		rowRe, rowIm := uRe[:len(re)], uIm[:len(re)]
		uRe, uIm = uRe[len(re):], uIm[len(re):]
		if len(re) >= 2*shortRow {
			simd.Axpy(re, -a, rowRe)
			simd.Axpy(re, b, rowIm)
			simd.Axpy(im, -a, rowIm)
			simd.Axpy(im, -b, rowRe)
			continue
		}
		for j, c := range rowRe {
			re[j] -= a*c - b*rowIm[j]
			im[j] -= a*rowIm[j] + b*c
		}
	}
}

// backwardComplex applies U⁻¹ to the two halves of y.
func (f *Factor[F]) backwardComplex(fronts span, y, scratch []F) {
	re, im := y[:len(y)/2], y[len(y)/2:]
	for s := fronts.hi - 1; s >= fronts.lo; s-- {
		if !f.imag.present[s] {
			f.backwardReal(span{s, s + 1}, re, scratch)
			f.backwardReal(span{s, s + 1}, im, scratch)
			continue
		}
		fr := &f.fronts[s]
		ownRe, ownIm := re[fr.first:][:fr.pivots], im[fr.first:][:fr.pivots]
		border, uRe, uIm := f.border(fr), f.rows(fr), f.imag.rows(fr, s)
		known, triangle := scratch[:len(border)], fr.triangle()
		for k, v := range border {
			known[k] = re[v]
		}
		subtractProduct(ownRe, uRe[triangle:], known)
		subtractProduct(ownIm, uIm[triangle:], known)
		for k, v := range border {
			known[k] = im[v]
		}
		subtractProduct(ownIm, uRe[triangle:], known)
		simd.Scale(known, -1, known)
		subtractProduct(ownRe, uIm[triangle:], known)
		backwardComplexTriangle(ownRe, ownIm, uRe[:triangle], uIm[:triangle])
	}
}

// backwardComplexTriangle applies U⁻¹ for a packed unit triangle U.
func backwardComplexTriangle[F num.Float](re, im, uRe, uIm []F) {
	end := len(uRe)
	for i := len(re) - 2; i >= 0; i-- {
		n := len(re) - 1 - i
		end -= n
		knownRe, knownIm, rowRe, rowIm := re[i+1:][:n], im[i+1:][:n], uRe[end:][:n], uIm[end:][:n]
		if n >= 2*shortRow {
			re[i] -= simd.Dot(rowRe, knownRe) - simd.Dot(rowIm, knownIm)
			im[i] -= simd.Dot(rowRe, knownIm) + simd.Dot(rowIm, knownRe)
			continue
		}
		a, b := re[i], im[i]
		for j := n - 1; j >= 0; j-- {
			a -= rowRe[j]*knownRe[j] - rowIm[j]*knownIm[j]
			b -= rowRe[j]*knownIm[j] + rowIm[j]*knownRe[j]
		}
		re[i], im[i] = a, b
	}
}
