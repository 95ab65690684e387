package reduced

import (
	"math"
	"sync"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/dense"
	"github.com/swell/swell/internal/simd"
)

// A denseSystem is the workspace of solveDense. Each pair holds a real and an
// imaginary part.
type denseSystem struct {
	matrix, factor [2][]float64
	x, work        []float64
}

var denseSystems = sync.Pool{New: func() any { return new(denseSystem) }}

// solveDense overwrites b with the solution of Σ weights[k] terms[k] x = b. It
// exchanges rows only if the residual asks for that.
func solveDense(terms []block, weights, b []complex128) (regular bool) {
	s := denseSystems.Get().(*denseSystem)
	defer denseSystems.Put(s)
	n := len(b)
	for part := range s.matrix {
		s.matrix[part] = num.Zeros(s.matrix[part], n*n)
		for k, weight := range weights {
			if w := parts(weight)[part]; w != 0 {
				simd.Axpy(s.matrix[part], w, terms[k].values)
			}
		}
	}
	s.x = num.Resize(s.x, 2*n)
	s.solveUnpivoted(b)
	if !s.accurate(b) && !s.solvePivoted(b) {
		return false
	}
	for i := range b {
		b[i] = complex(s.x[i], s.x[n+i])
	}
	return true
}

func parts(z complex128) [2]float64 { return [2]float64{real(z), imag(z)} }

// product returns the product of two complex vectors, without conjugation.
func product(aRe, aIm, xRe, xIm []float64) complex128 {
	return complex(simd.Dot(aRe, xRe)-simd.Dot(aIm, xIm), simd.Dot(aRe, xIm)+simd.Dot(aIm, xRe))
}

// solveUnpivoted factors the matrix with b as one more column, which the
// elimination turns into D⁻¹U⁻ᵀb.
func (s *denseSystem) solveUnpivoted(b []complex128) {
	n := len(b)
	stride := (n+8)&^7 | 8 // odd multiples of eight spread over the cache
	for part := range s.factor {
		s.factor[part] = num.Zeros(s.factor[part], (n+1)*stride)
		for i, v := range b {
			row := s.factor[part][i*stride:]
			copy(row[i:n], s.matrix[part][i*n+i:])
			row[n] = parts(v)[part]
		}
	}
	dense.ComplexLDL(s.factor[0], s.factor[1], n+1, stride, n, &s.work)
	for i := n - 1; i >= 0; i-- {
		re, im := s.factor[0][i*stride:], s.factor[1][i*stride:]
		z := complex(re[n], im[n]) - product(re[i+1:n], im[i+1:n], s.x[i+1:], s.x[n+i+1:])
		s.x[i], s.x[n+i] = real(z), imag(z)
	}
}

// accurate reports whether the backward error of x is small.
func (s *denseSystem) accurate(b []complex128) bool {
	n := len(b)
	var residual, diagonal float64
	for i, v := range b {
		re, im := s.matrix[0][i*n:][:n], s.matrix[1][i*n:][:n]
		r := v - product(re, im, s.x, s.x[n:])
		residual = max(residual, math.Abs(real(r))+math.Abs(imag(r)))
		diagonal = max(diagonal, math.Abs(re[i])+math.Abs(im[i]))
	}
	return num.Finite(residual) && residual <= 1e-13*(diagonal*math.Sqrt(simd.Dot(s.x, s.x))+norm(b))
}

// solvePivoted solves the real form [Re A, −Im A; Im A, Re A] by LU.
func (s *denseSystem) solvePivoted(b []complex128) (regular bool) {
	n := len(b)
	form := newBlock(2*n, 2*n)
	for i, v := range b {
		re, im := s.matrix[0][i*n:][:n], s.matrix[1][i*n:][:n]
		copy(form.row(i), re)
		simd.Scale(form.row(i)[n:], -1, im)
		copy(form.row(n+i), im)
		copy(form.row(n + i)[n:], re)
		s.x[i], s.x[n+i] = real(v), imag(v)
	}
	var factor dense.LU[float64]
	if factor.Factor(form.values, 2*n) != nil {
		return false
	}
	factor.Solve(s.x)
	return true
}
