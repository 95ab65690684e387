package csr

import "github.com/swell/swell/internal/base/num"

// Triplets collects the entries of a matrix in any order. The zero value is empty.
type Triplets[F num.Float] struct {
	rows, cols []int32
	values     []F
}

// Add adds v to entry (i, j).
func (t *Triplets[F]) Add(i, j int32, v F) {
	t.rows, t.cols, t.values = append(t.rows, i), append(t.cols, j), append(t.values, v)
}

// Matrix returns the matrix of the entries. Repeated ones are summed in their order.
func (t *Triplets[F]) Matrix(rows, cols int) *Matrix[F] {
	// Sorting by counting is stable, and is what transposing does.
	listed := Matrix[F]{Rows: len(t.rows), Cols: rows, RowStart: make([]int, len(t.rows)+1), Col: t.rows, Val: t.values}
	for k := range listed.RowStart {
		listed.RowStart[k] = k
	}
	byRow, a, sum := listed.Transpose(), new(Matrix[F]), NewAccumulator[F](cols)
	a.Reset(cols)
	for i := range rows {
		entries, values := byRow.Row(i)
		for k, entry := range entries {
			sum.Add(t.cols[entry], values[k])
		}
		sum.Flush(a, 0)
	}
	return a
}

// Convert returns a in the precision To. It shares its pattern with a.
func Convert[To, From num.Float](a *Matrix[From]) *Matrix[To] {
	return &Matrix[To]{Rows: a.Rows, Cols: a.Cols, RowStart: a.RowStart, Col: a.Col, Val: num.Convert[To](a.Val)}
}
