package chol

import (
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/dense"
	"github.com/swell/swell/internal/linalg/order"
)

// Complex factors complex symmetric matrices of one pattern as UᵀD U, without
// conjugates. Subtrees that no imaginary entry reaches are factored and stored as
// real, so factoring a real matrix costs what it costs a [Factor].
//
// Rows are not exchanged, so the caller must check its residuals, as package csym
// does. The zero value is ready for Analyze.
type Complex[F num.Float] struct {
	factor Factor[F]
}

// imaginary is what a Factor needs beyond its real parts to be complex.
type imaginary[F num.Float] struct {
	matrix  *csr.Matrix[F] // Im A, during the numeric phase
	present []bool         // for each front, whether it has an imaginary part
	start   []int          // for each such front, its place in values
	values  [][]F          // Im U, in the chunks of the real part
	pivots  []F            // Im D
}

func (m *imaginary[F]) rows(fr *front, s int32) []F { return m.values[fr.chunk][m.start[s]:] }

// Analyze prepares for matrices whose entries lie within the symmetric pattern of
// a. It fails only by cancellation.
func (c *Complex[F]) Analyze(ctx context.Context, a *csr.Matrix[F]) error {
	f := &c.factor
	f.settings, f.imag, f.shared = Settings{Indefinite: true}, new(imaginary[F]), nil
	return f.analyze(ctx, a, (*order.Workspace).OrderCondensed)
}

// Compute factors re + i im, reusing the analysis and the storage of the last
// call. Both parts store both triangles, within the analyzed pattern. ErrSingular
// means that a pivot vanished, which can happen in a regular matrix. After an
// error the factor must not be used until Compute succeeds.
func (c *Complex[F]) Compute(ctx context.Context, re, im *csr.Matrix[F]) error {
	f := &c.factor
	if re.Rows != len(f.row) || im.Rows != len(f.row) {
		panic(fmt.Sprintf("chol: parts of %d and %d rows for a pattern of %d", re.Rows, im.Rows, len(f.row)))
	}
	f.attachBranches()
	f.imag.layOut(&f.tree, im)
	err := f.factorize(ctx, re)
	f.imag.matrix = nil
	if re.Rows > largeSize {
		f.worker = worker[F]{}
	}
	f.detachBranches()
	return err
}

// layOut finds the fronts that a reaches, directly or through a descendant, and
// makes room for their imaginary parts.
func (m *imaginary[F]) layOut(t *tree, a *csr.Matrix[F]) {
	m.matrix, m.pivots = a, num.Resize(m.pivots, a.Rows)
	m.present, m.start = num.Zeros(m.present, len(t.fronts)), num.Resize(m.start, len(t.fronts))
	sizes := make([]int, len(t.chunks))
	for s := range t.fronts {
		fr := &t.fronts[s]
		for _, row := range t.row[fr.first:][:fr.pivots] {
			m.present[s] = m.present[s] || a.RowStart[row] < a.RowStart[row+1]
		}
		if !m.present[s] {
			continue
		}
		m.start[s] = sizes[fr.chunk]
		sizes[fr.chunk] += fr.entries()
		if fr.parent != none {
			m.present[fr.parent] = true
		}
	}
	m.values = grow(m.values, len(sizes))
	for i, size := range sizes {
		m.values[i] = num.Resize(m.values[i], size)
	}
}

// eliminateComplex is eliminate for a front with an imaginary part. Its update on
// the stack is the real triangle followed by the imaginary one.
func (f *Factor[F]) eliminateComplex(ctx context.Context, w *worker[F], a *csr.Matrix[F], s int32) error {
	if w.imag == nil {
		w.imag = new(worker[F])
		w.imag.reset(a.Rows)
	}
	fr, im := &f.fronts[s], w.imag
	border, rows := f.border(fr), f.row[fr.first:][:fr.pivots]
	w.open(fr, border)
	im.open(fr, border)
	w.addRows(a, rows, f.variable)
	im.addRows(f.imag.matrix, rows, f.variable)
	diagonal := f.diagonal[fr.first:][:fr.pivots]
	for i := range diagonal {
		diagonal[i] = num.Abs(w.row(i)[i]) + num.Abs(im.row(i)[i])
	}
	for child := s - 1; child >= s-fr.descendants; child -= f.fronts[child].descendants + 1 {
		variables := f.border(&f.fronts[child])
		length := packed(len(variables))
		update := w.takeUpdate(child, length*(1+count(f.imag.present[child])))
		w.addUpdate(variables, update)
		if f.imag.present[child] {
			im.addUpdate(variables, update[length:])
		}
	}
	if !w.alone {
		dense.ComplexLDL(w.matrix, im.matrix, w.size, w.stride, len(rows), &w.work)
	} else if err := dense.ComplexLDLParallel(ctx, w.matrix, im.matrix, w.size, w.stride, len(rows), &w.work); err != nil {
		return err
	}
	pivotsRe, pivotsIm := f.pivots[fr.first:][:fr.pivots], f.imag.pivots[fr.first:][:fr.pivots]
	w.save(pivotsRe, f.rows(fr))
	im.save(pivotsIm, f.imag.rows(fr, s))
	w.stack = w.pushUpdate(w.stack, fr, border)
	w.stack = im.pushUpdate(w.stack, fr, border)
	for i, entry := range diagonal {
		size := math.Abs(float64(pivotsRe[i])) + math.Abs(float64(pivotsIm[i]))
		if !num.Finite(size) || size <= 4*num.Eps[F]()*float64(entry) {
			return f.pivotError(ErrSingular, fr.first+int32(i))
		}
	}
	return nil
}
