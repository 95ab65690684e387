package csym

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
)

// rowGrain is the number of rows in a parallel task.
const rowGrain = 1 << 13

// A vector holds the real parts of its entries and then the imaginary parts.
type vector []float64

func (x vector) re() []float64 { return x[:len(x)/2] }
func (x vector) im() []float64 { return x[len(x)/2:] }
func (x vector) norm() float64 { return math.Sqrt(simd.Dot(x, x)) }

// A matrix is S A S for the weighted sum A and a diagonal scaling S.
type matrix struct {
	re    csr.Matrix[float64] // on the union of the terms' patterns and the diagonal
	im    csr.Matrix[float64] // without zeros
	scale []float64           // the diagonal of S
	norm  float64             // bounds the 2-norm from above
}

// set forms the sum, and reports whether that changed the pattern.
func (a *matrix) set(terms []*csr.Matrix[float64], weights []complex128) (changed bool, err error) {
	if len(terms) == 0 || len(terms) != len(weights) {
		panic(fmt.Sprintf("csym: %d terms with %d weights", len(terms), len(weights)))
	}
	n := terms[0].Rows
	for k, term := range terms {
		if term.Rows != n || term.Cols != n {
			panic(fmt.Sprintf("csym: term %d is %d×%d, not of order %d", k, term.Rows, term.Cols, n))
		}
		if cmplx.IsNaN(weights[k]) || cmplx.IsInf(weights[k]) {
			return false, fmt.Errorf("weight %d is %w", k, ErrNotFinite)
		}
	}
	a.setScale(terms, weights)
	if a.re.RowStart == nil || a.re.Rows != n || !a.fill(terms, weights) {
		changed = true
		a.setPattern(terms)
		a.fill(terms, weights)
	}
	if !num.Finite(a.norm) {
		return changed, fmt.Errorf("an entry of the matrix is %w", ErrNotFinite)
	}
	return changed, nil
}

// setPattern gives the real part the union of the terms' patterns and the diagonal.
func (a *matrix) setPattern(terms []*csr.Matrix[float64]) {
	n := terms[0].Rows
	widest := slices.MaxFunc(terms, func(p, q *csr.Matrix[float64]) int { return len(p.Col) - len(q.Col) })
	start, columns := make([]int, n+1), num.Make[int32](len(widest.Col))[:0]
	lastRow := num.Filled(n, int32(-1)) // in which each column was seen
	for i := range int32(n) {
		add := func(j int32) {
			if lastRow[j] != i {
				lastRow[j], columns = i, append(columns, j)
			}
		}
		// The widest term usually has all the entries, which then need no sorting.
		row, _ := widest.Row(int(i))
		for _, j := range row {
			add(j)
		}
		sorted := len(columns)
		add(i)
		for _, term := range terms {
			if term != widest {
				row, _ = term.Row(int(i))
				for _, j := range row {
					add(j)
				}
			}
		}
		if len(columns) > sorted {
			slices.Sort(columns[start[i]:])
		}
		start[i+1] = len(columns)
	}
	a.re = csr.Matrix[float64]{Rows: n, Cols: n, RowStart: start, Col: columns, Val: num.Make[float64](len(columns))}
}

// setScale measures each row by the magnitudes of its terms on the diagonal, since
// their sum may cancel. A row without any is measured by its other entries.
func (a *matrix) setScale(terms []*csr.Matrix[float64], weights []complex128) {
	a.scale = num.Resize(a.scale, terms[0].Rows)
	magnitudes := make([]float64, len(weights))
	for k, weight := range weights {
		magnitudes[k] = cmplx.Abs(weight)
	}
	parallel.Do(len(a.scale), rowGrain, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			var size float64
			for k, term := range terms {
				size += magnitudes[k] * math.Abs(term.At(i, i))
			}
			if size == 0 {
				for k, term := range terms {
					_, values := term.Row(i)
					for _, v := range values {
						size += magnitudes[k] * math.Abs(v)
					}
				}
			}
			a.scale[i] = 1
			if size > 0 {
				a.scale[i] = 1 / math.Sqrt(size)
			}
		}
	})
}

// fill computes the values, unless a term has an entry outside the pattern.
func (a *matrix) fill(terms []*csr.Matrix[float64], weights []complex128) (fits bool) {
	a.im.Reset(a.re.Cols)
	a.norm = 1
	var im []float64
	for i := range a.re.Rows {
		columns, re := a.re.Row(i)
		clear(re)
		im = num.Zeros(im, len(re))
		for k, term := range terms {
			termColumns, values := term.Row(i)
			p, weight := 0, weights[k]
			for q, j := range termColumns {
				for p < len(columns) && columns[p] != j {
					p++
				}
				if p == len(columns) {
					return false
				}
				re[p] += real(weight) * values[q]
				im[p] += imag(weight) * values[q]
			}
		}
		var sum float64
		for p, j := range columns {
			scale := a.scale[i] * a.scale[j]
			re[p] *= scale
			sum += math.Abs(re[p])
			if im[p] != 0 {
				a.im.Append(j, im[p]*scale)
				sum += math.Abs(im[p] * scale)
			}
		}
		a.im.EndRow()
		a.norm = max(a.norm, sum)
	}
	return true
}

// subtractProduct sets r -= A x.
func (a *matrix) subtractProduct(r, x vector) {
	parallel.Do(a.re.Rows, rowGrain, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			z := rowProduct(&a.re, i, x) + 1i*rowProduct(&a.im, i, x)
			r[i] -= real(z)
			r[a.re.Rows+i] -= imag(z)
		}
	})
}

func rowProduct(a *csr.Matrix[float64], i int, x vector) complex128 {
	columns, values := a.Row(i)
	re, im := x.re(), x.im()
	var sumRe, sumIm float64
	for p, j := range columns {
		sumRe += values[p] * re[j]
		sumIm += values[p] * im[j]
	}
	return complex(sumRe, sumIm)
}

// unscale sets dst = size S x.
func (a *matrix) unscale(dst []complex128, x vector, size float64) {
	for i, scale := range a.scale {
		dst[i] = complex(x[i]*scale*size, x[len(dst)+i]*scale*size)
	}
}
