package galerkin

import (
	"context"

	"github.com/swell/swell/internal/csr"
	"github.com/swell/swell/internal/num"
)

// overlaps stands in for the pattern of Qᵀ at a fraction of its size. Each
// column belongs to the cell of the row that is largest there, and each cell
// lists the rows with an entry in it.
type overlaps struct {
	cell  []int32
	start []int
	rows  []int32
}

func (o *overlaps) rowsIn(cell int32) []int32 { return o.rows[o.start[cell]:o.start[cell+1]] }

func newOverlaps[F num.Float](ctx context.Context, q *csr.Matrix[F]) (*overlaps, error) {
	o := &overlaps{cell: make([]int32, q.Cols)}
	largest := make([]F, q.Cols)
	for i := range q.Rows {
		cols, vals := q.Row(i)
		for k, j := range cols {
			if vals[k] > largest[j] {
				largest[j], o.cell[j] = vals[k], int32(i)
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	var cells []int32 // of each row in turn
	ends, next := make([]int, q.Rows), make([]int, q.Rows+2)
	lastRow := num.Filled(q.Rows, int32(-1))
	for i := range int32(q.Rows) {
		cols, _ := q.Row(int(i))
		for _, j := range cols {
			if c := o.cell[j]; lastRow[c] != i {
				lastRow[c], cells = i, append(cells, c)
				next[c+2]++
			}
		}
		ends[i] = len(cells)
	}
	for c := range q.Rows {
		next[c+2] += next[c+1]
	}
	o.rows, o.start = make([]int32, len(cells)), next[:q.Rows+1]
	begin := 0
	for i, end := range ends {
		for _, c := range cells[begin:end] {
			o.rows[next[c+1]] = int32(i)
			next[c+1]++
		}
		begin = end
	}
	return o, ctx.Err()
}
