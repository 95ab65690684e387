package chol

import (
	"context"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/dense"
)

// outside is the place of a variable that is not in the current front.
const outside = math.MaxInt32

// A worker holds the front that one goroutine is eliminating.
type worker[F num.Float] struct {
	matrix       []F // the upper triangle by rows, and a spare column
	size, stride int
	place        []int32       // in the front, for each variable
	stack        []F           // the packed updates that wait for their parents
	handed       map[int32][]F // the updates of fronts that other workers eliminated
	alone        bool          // no other worker is busy

	imag *worker[F] // holds the imaginary part of a complex front

	places []int32
	work   []F
}

func (w *worker[F]) reset(n int) {
	w.stack, w.place = w.stack[:0], num.Resize(w.place, n)
	for v := range w.place {
		w.place[v] = outside
	}
	if w.imag != nil {
		w.imag.reset(n)
	}
}

func (w *worker[F]) row(i int) []F { return w.matrix[i*w.stride:][:w.size] }

// eliminate computes the rows of U in front s, and replaces its children's
// updates on the stack with its own.
func (f *Factor[F]) eliminate(ctx context.Context, w *worker[F], a *csr.Matrix[F], s int32) error {
	if f.imag != nil && f.imag.present[s] {
		return f.eliminateComplex(ctx, w, a, s)
	}
	fr := &f.fronts[s]
	border := f.border(fr)
	w.open(fr, border)
	w.addRows(a, f.row[fr.first:][:fr.pivots], f.variable)
	for i := range fr.pivots {
		f.diagonal[fr.first+i] = w.row(int(i))[i]
	}
	for child := s - 1; child >= s-fr.descendants; child -= f.fronts[child].descendants + 1 {
		variables := f.border(&f.fronts[child])
		w.addUpdate(variables, w.takeUpdate(child, packed(len(variables))))
	}
	if !w.alone {
		dense.LDL(w.matrix, w.size, w.stride, int(fr.pivots), &w.work)
	} else if err := dense.LDLParallel(ctx, w.matrix, w.size, w.stride, int(fr.pivots), &w.work); err != nil {
		return err
	}
	w.save(f.pivots[fr.first:][:fr.pivots], f.rows(fr))
	w.stack = w.pushUpdate(w.stack, fr, border)
	return f.checkPivots(fr)
}

// open starts an empty front.
func (w *worker[F]) open(fr *front, border []int32) {
	const alignment, clearWhole = 8, 48
	w.size = int(fr.pivots + fr.border)
	w.stride = (w.size/alignment | 1) * alignment // odd multiples spread over the cache
	if w.stride <= w.size {
		w.stride += 2 * alignment
	}
	w.matrix = grow(w.matrix[:0], w.size*w.stride)
	if w.size <= clearWhole {
		clear(w.matrix)
	} else {
		for i := range w.size {
			clear(w.row(i)[i:])
		}
	}
	for i := range fr.pivots {
		w.place[fr.first+i] = i
	}
	for i, v := range border {
		w.place[v] = fr.pivots + int32(i)
	}
}

// addRows enters the pivots' rows of A. Entries of earlier variables fall in the
// spare column or the lower triangle, where they are ignored.
func (w *worker[F]) addRows(a *csr.Matrix[F], rows, variable []int32) {
	place, spare := w.place, w.size
	for i, row := range rows {
		target := w.matrix[i*w.stride:][:w.stride]
		cols, vals := a.Row(int(row))
		for k, column := range cols {
			p := int(place[variable[column]])
			target[p+count(p == outside)*(spare-outside)] = vals[k]
		}
	}
}

// packed returns the number of entries in a triangle of the given order.
func packed(order int) int { return order * (order + 1) / 2 }

// takeUpdate returns the update of the last child that has not been taken.
func (w *worker[F]) takeUpdate(child int32, length int) []F {
	update, ok := w.handed[child]
	if !ok {
		bottom := len(w.stack) - length
		w.stack, update = w.stack[:bottom], w.stack[bottom:]
	}
	return update
}

// addUpdate adds to the front a packed triangle on the given variables.
func (w *worker[F]) addUpdate(variables []int32, update []F) {
	places := num.Resize(w.places, len(variables))
	for i, v := range variables {
		places[i] = w.place[v]
	}
	for i, p := range places {
		scatterAdd(w.row(int(p)), places[i:], update)
		update = update[len(places)-i:]
	}
	w.places = places
}

func scatterAdd[F num.Float](y []F, index []int32, x []F) {
	x = x[:len(index)]
	for k, i := range index {
		y[i] += x[k]
	}
}

// save copies the pivots' rows out of the front.
func (w *worker[F]) save(pivots, values []F) {
	k := len(pivots)
	triangle, rectangle := values, values[k*(k-1)/2:]
	for i := range pivots {
		row := w.row(i)
		pivots[i] = row[i]
		triangle = triangle[copy(triangle, row[i+1:k]):]
		rectangle = rectangle[copy(rectangle, row[k:]):]
	}
}

// pushUpdate moves the Schur complement to the end of stack and closes the front.
func (w *worker[F]) pushUpdate(stack []F, fr *front, border []int32) []F {
	top := len(stack)
	stack = grow(stack, top+packed(len(border)))
	for i := int(fr.pivots); i < w.size; i++ {
		top += copy(stack[top:], w.row(i)[i:])
	}
	for i := range fr.pivots {
		w.place[fr.first+i] = outside
	}
	for _, v := range border {
		w.place[v] = outside
	}
	return stack
}
