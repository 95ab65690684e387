package chol

import (
	"fmt"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// Solve overwrites x with A⁻¹x. It grows work as needed, and may run
// concurrently with other calls that have their own.
func (f *Factor[F]) Solve(x []F, work *[]F) {
	n := len(f.row)
	if len(x) != n {
		panic(fmt.Sprintf("chol: a vector of length %d for a matrix of size %d", len(x), n))
	}
	*work = num.Resize(*work, n+len(f.shared)+f.widest)
	y, scratch := (*work)[:n+len(f.shared)], (*work)[n+len(f.shared):]
	for v, row := range f.row {
		y[v] = x[row]
	}
	f.forwardAll(y, scratch)
	f.backwardAll(y, scratch)
	for v, row := range f.row {
		x[row] = y[v]
	}
}

// shortRow is the length below which a vector kernel is not worth the call.
const shortRow = 16

// forward applies D⁻¹U⁻ᵀ.
func (f *Factor[F]) forward(fronts span, y, scratch []F) {
	if f.imag != nil {
		f.forwardComplex(fronts, y, scratch)
		return
	}
	f.forwardReal(fronts, y, scratch)
}

func (f *Factor[F]) forwardReal(fronts span, y, scratch []F) {
	for s := fronts.lo; s < fronts.hi; s++ {
		fr := &f.fronts[s]
		own, border, u := y[fr.first:][:fr.pivots], f.border(fr), f.rows(fr)
		forwardTriangle(own, u)
		sum := scratch[:len(border)]
		clear(sum)
		simd.SubMul(1, len(sum), len(own), own, 1, u[fr.triangle():], len(sum), sum, 0)
		scatterAdd(y, border, sum)
		for i, d := range f.pivots[fr.first:][:len(own)] {
			own[i] /= d
		}
	}
}

// forwardTriangle applies U⁻ᵀ for a packed unit triangle U.
func forwardTriangle[F num.Float](x, u []F) {
	for len(x) > 1 {
		v := x[0]
		x = x[1:]
		if row := u[:len(x)]; len(row) >= shortRow {
			simd.Axpy(x, -v, row)
		} else {
			for j, entry := range row {
				x[j] -= v * entry
			}
		}
		u = u[len(x):]
	}
}

// backward applies U⁻¹.
func (f *Factor[F]) backward(fronts span, y, scratch []F) {
	if f.imag != nil {
		f.backwardComplex(fronts, y, scratch)
		return
	}
	f.backwardReal(fronts, y, scratch)
}

func (f *Factor[F]) backwardReal(fronts span, y, scratch []F) {
	for s := fronts.hi - 1; s >= fronts.lo; s-- {
		fr := &f.fronts[s]
		own, border, u := y[fr.first:][:fr.pivots], f.border(fr), f.rows(fr)
		known := scratch[:len(border)]
		for k, v := range border {
			known[k] = y[v]
		}
		subtractProduct(own, u[fr.triangle():], known)
		backwardTriangle(own, u[:fr.triangle()])
	}
}

// subtractProduct sets y -= A x for a matrix stored by rows.
func subtractProduct[F num.Float](y, a, x []F) {
	for ; len(y) >= 4; y, a = y[4:], a[4*len(x):] {
		s0, s1, s2, s3 := simd.Dot4(a, len(x), x)
		y[0], y[1], y[2], y[3] = y[0]-s0, y[1]-s1, y[2]-s2, y[3]-s3
	}
	for i := range y {
		y[i] -= simd.Dot(x, a[i*len(x):])
	}
}

// backwardTriangle applies U⁻¹ for a packed unit triangle U.
func backwardTriangle[F num.Float](x, u []F) {
	for i := len(x) - 2; i >= 0; i-- {
		known := x[i+1:]
		row := u[len(u)-len(known):][:len(known)]
		u = u[:len(u)-len(known)]
		if len(row) >= shortRow {
			x[i] -= simd.Dot(row, known)
			continue
		}
		// The latest unknown comes last, so that the rest need not wait for it.
		v := x[i]
		for j := len(row) - 1; j >= 0; j-- {
			v -= row[j] * known[j]
		}
		x[i] = v
	}
}
