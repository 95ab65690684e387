package galerkin

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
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

	// The first pass counts and the second fills, which needs no list in between.
	next, lastRow := make([]int, q.Rows+2), make([]int32, q.Rows)
	for _, fill := range [...]bool{false, true} {
		clear(lastRow)
		for i := range int32(q.Rows) {
			if i%(1<<12) == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			cols, _ := q.Row(int(i))
			for _, j := range cols {
				switch c := o.cell[j]; {
				case lastRow[c] > i:
				case fill:
					lastRow[c], o.rows[next[c+1]] = i+1, i
					next[c+1]++
				default:
					lastRow[c] = i + 1
					next[c+2]++
				}
			}
		}
		if !fill {
			for c := range q.Rows {
				next[c+2] += next[c+1]
			}
			o.rows, o.start = num.Make[int32](next[q.Rows+1]), next[:q.Rows+1]
		}
	}
	return o, nil
}
