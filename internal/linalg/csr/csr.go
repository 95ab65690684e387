// Package csr stores sparse matrices by compressed rows.
package csr

import (
	"fmt"
	"slices"

	"github.com/swell/swell/internal/base/num"
)

// Matrix holds row i in Col and Val from RowStart[i] to RowStart[i+1], with
// strictly ascending columns. A symmetric matrix stores both triangles.
//
// The public matrix type has the same fields, so pointers convert for free.
type Matrix[F num.Float] struct {
	Rows, Cols int
	RowStart   []int
	Col        []int32
	Val        []F
}

// Reset empties a, keeping its storage, for filling by Append and EndRow.
func (a *Matrix[F]) Reset(cols int) {
	a.Rows, a.Cols = 0, cols
	a.RowStart = append(a.RowStart[:0], 0)
	a.Col, a.Val = a.Col[:0], a.Val[:0]
}

// Append adds an entry to the end of the row being filled.
func (a *Matrix[F]) Append(j int32, v F) {
	a.Col = append(a.Col, j)
	a.Val = append(a.Val, v)
}

// EndRow completes the row being filled.
func (a *Matrix[F]) EndRow() {
	a.RowStart = append(a.RowStart, len(a.Col))
	a.Rows++
}

// Row returns the columns and values of row i.
func (a *Matrix[F]) Row(i int) ([]int32, []F) {
	lo, hi := a.RowStart[i], a.RowStart[i+1]
	return a.Col[lo:hi], a.Val[lo:hi]
}

// At returns entry (i, j).
func (a *Matrix[F]) At(i, j int) F {
	cols, vals := a.Row(i)
	if k, ok := slices.BinarySearch(cols, int32(j)); ok {
		return vals[k]
	}
	return 0
}

// RowDot returns the product of row i and x.
func (a *Matrix[F]) RowDot(i int, x []F) F {
	cols, vals := a.Row(i)
	vals = vals[:len(cols)]
	var sum F
	for k, j := range cols {
		sum += vals[k] * x[j]
	}
	return sum
}

// MulVec sets y = A x.
func (a *Matrix[F]) MulVec(y, x []F) {
	for i := range a.Rows {
		y[i] = a.RowDot(i, x)
	}
}

// MulTransVec sets y = Aᵀx.
func (a *Matrix[F]) MulTransVec(y, x []F) {
	clear(y)
	for i := range a.Rows {
		a.AddRow(y, x[i], i)
	}
}

// AddRow adds alpha times row i to y.
func (a *Matrix[F]) AddRow(y []F, alpha F, i int) {
	cols, vals := a.Row(i)
	vals = vals[:len(cols)]
	for k, j := range cols {
		y[j] += alpha * vals[k]
	}
}

// Diagonal returns the diagonal of a square matrix.
func (a *Matrix[F]) Diagonal() []F {
	d := make([]F, a.Rows)
	for i := range d {
		d[i] = a.At(i, i)
	}
	return d
}

// RowSums returns the sum of each row, accumulated in float64.
func (a *Matrix[F]) RowSums() []F {
	sums := make([]F, a.Rows)
	for i := range sums {
		_, vals := a.Row(i)
		var sum float64
		for _, v := range vals {
			sum += float64(v)
		}
		sums[i] = F(sum)
	}
	return sums
}

// Check returns an error naming the first flaw in the structure of a, or its
// first entry that is not finite.
func (a *Matrix[F]) Check() error {
	if a.Rows < 0 || a.Cols < 0 || len(a.RowStart) != a.Rows+1 {
		return fmt.Errorf("a %d×%d matrix has %d row starts", a.Rows, a.Cols, len(a.RowStart))
	}
	if a.RowStart[0] != 0 || !slices.IsSorted(a.RowStart) || a.RowStart[a.Rows] != len(a.Col) || len(a.Val) != len(a.Col) {
		return fmt.Errorf("row starts do not ascend from 0 to the %d columns and %d values", len(a.Col), len(a.Val))
	}
	for i := range a.Rows {
		cols, vals := a.Row(i)
		last := int32(-1)
		for k, j := range cols {
			if j <= last || int(j) >= a.Cols {
				return fmt.Errorf("row %d: column %d is out of order or not below %d", i, j, a.Cols)
			}
			if !num.Finite(vals[k]) {
				return fmt.Errorf("entry (%d, %d) is %v", i, j, vals[k])
			}
			last = j
		}
	}
	return nil
}

// Each visits the stored entries, row by row.
func (a *Matrix[F]) Each(visit func(i, j int32, value F)) {
	for i := range a.Rows {
		cols, vals := a.Row(i)
		for k, j := range cols {
			visit(int32(i), j, vals[k])
		}
	}
}
