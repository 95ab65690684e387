package dense

import (
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// SymmetricEigen solves small symmetric eigenproblems, by Householder's reduction and the
// QL method with implicit shifts. Unlike gonum's, it reuses its storage, which matters
// for the thousands of tiny problems in a mesh. The zero value is ready.
type SymmetricEigen struct {
	matrix, vectors, diagonal, beside, image []float64
}

// Compute returns the eigenvalues of the n×n matrix a, in no order, and its orthonormal
// eigenvectors as rows. They are valid until the next call, and a is left unchanged.
func (e *SymmetricEigen) Compute(a []float64, n int) (values, vectors []float64) {
	e.matrix, e.vectors = append(e.matrix[:0], a[:n*n]...), num.Zeros(e.vectors, n*n)
	e.diagonal, e.beside, e.image = num.Resize(e.diagonal, n), num.Zeros(e.beside, n), num.Resize(e.image, n)
	for i := range n {
		e.vectors[i*n+i] = 1
	}
	for i := range n {
		e.diagonal[i] = e.matrix[i*n+i]
		if i+1 < n {
			e.reflect(i, n)
		}
	}
	for first := range n {
		const maxSweeps = 60 // convergence is cubic, so only NaNs get this far
		for range maxSweeps {
			if !e.sweep(first, n) {
				break
			}
		}
	}
	return e.diagonal, e.vectors
}

// reflect clears row i beyond the entry beside the diagonal, by applying I − v vᵀ to the
// rows and columns after i and to the vectors.
func (e *SymmetricEigen) reflect(i, n int) {
	v := e.matrix[i*n+i+1 : (i+1)*n]
	norm := math.Copysign(math.Sqrt(simd.Dot(v, v)), v[0])
	if e.beside[i] = -norm; norm == 0 {
		return
	}
	v[0] += norm
	simd.Scale(v, 1/math.Sqrt(norm*v[0]), v)
	row := func(k int) []float64 { return e.matrix[(i+1+k)*n+i+1:][:len(v)] }
	w := e.image[:len(v)]
	for k := range w {
		w[k] = simd.Dot(v, row(k))
	}
	simd.Axpy(w, -simd.Dot(v, w)/2, v)
	for k := range w {
		simd.Axpy(row(k), -v[k], w)
		simd.Axpy(row(k), -w[k], v)
	}
	clear(e.image)
	rest := e.vectors[(i+1)*n:]
	simd.SubMul(1, n, len(v), v, 1, rest, n, e.image, n)
	for k, weight := range v {
		simd.Axpy(rest[k*n:], weight, e.image)
	}
}

// sweep takes one QL step on the block of the tridiagonal matrix that starts at first. It
// reports false if that block is a single eigenvalue already.
func (e *SymmetricEigen) sweep(first, n int) bool {
	d, off, last := e.diagonal, e.beside, first
	for last+1 < n && math.Abs(off[last]) > 0x1p-53*(math.Abs(d[last])+math.Abs(d[last+1])) {
		last++
	}
	if last == first {
		return false
	}
	// Wilkinson's shift is the nearer eigenvalue of the leading 2×2 block.
	gap := (d[first+1] - d[first]) / (2 * off[first])
	chased := d[last] - d[first] + off[first]/(gap+math.Copysign(math.Hypot(gap, 1), gap))
	sin, cos, change := 1.0, 1.0, 0.0
	for i := last - 1; i >= first; i-- {
		bulge, rest := sin*off[i], cos*off[i]
		length := math.Sqrt(bulge*bulge + chased*chased)
		if off[i+1] = length; length == 0 {
			d[i+1], off[last] = d[i+1]-change, 0
			return true
		}
		sin, cos = bulge/length, chased/length
		below := d[i+1] - change
		coupling := (d[i]-below)*sin + 2*cos*rest
		change, chased = sin*coupling, cos*coupling-rest
		d[i+1] = below + change
		upper, lower := e.vectors[i*n:][:n], e.vectors[(i+1)*n:][:n]
		for k, u := range upper {
			upper[k], lower[k] = cos*u-sin*lower[k], sin*u+cos*lower[k]
		}
	}
	d[first], off[first], off[last] = d[first]-change, chased, 0
	return true
}
