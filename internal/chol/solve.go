package chol

import (
	"fmt"

	"github.com/swell/swell/internal/num"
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

// forward applies D⁻¹U⁻ᵀ.
func (f *Factor[F]) forward(fronts span, y, scratch []F) {
	for s := fronts.lo; s < fronts.hi; s++ {
		fr := &f.fronts[s]
		own, border, u := y[fr.first:][:fr.pivots], f.border(fr), f.values[fr.valueStart:]
		for i := range len(own) - 1 {
			simd.Axpy(own[i+1:], -own[i], u[:len(own)-i-1])
			u = u[len(own)-i-1:]
		}
		sum := scratch[:len(border)]
		clear(sum)
		for i, v := range own {
			simd.Axpy(sum, -v, u[i*len(sum):][:len(sum)])
			own[i] = v / f.pivots[int(fr.first)+i]
		}
		scatterAdd(y, border, sum)
	}
}

// backward applies U⁻¹.
func (f *Factor[F]) backward(fronts span, y, scratch []F) {
	for s := fronts.hi - 1; s >= fronts.lo; s-- {
		fr := &f.fronts[s]
		own, border, u := y[fr.first:][:fr.pivots], f.border(fr), f.values[fr.valueStart:]
		known, end := scratch[:len(border)], fr.triangle()
		for k, v := range border {
			known[k] = y[v]
		}
		for i := range own {
			own[i] -= simd.Dot(known, u[end+i*len(known):])
		}
		for i := len(own) - 2; i >= 0; i-- {
			end -= len(own) - i - 1
			own[i] -= simd.Dot(own[i+1:], u[end:])
		}
	}
}
