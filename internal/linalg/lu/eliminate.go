package lu

import (
	"context"
	"fmt"
	"slices"

	"github.com/swell/swell/internal/base/num"
)

const (
	// threshold is the share of its column's largest candidate that keeps a
	// diagonal entry as the pivot, where the pattern is symmetric and that pays.
	threshold     = 0.1
	stepsPerCheck = 1 << 4 // of the context
)

// eliminate computes the factors, a column at a time.
func (f *Factor[F]) eliminate(ctx context.Context) error {
	n := len(f.column)
	f.row, f.pivots, f.x = num.Resize(f.row, n), num.Resize(f.pivots, n), num.Zeros(f.x, n)
	f.lower.Reset(n)
	f.upper.Reset(n)
	f.search.reset(n)
	for k, j := range f.column {
		if k%stepsPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		f.solveColumn(int32(k), j)
		row := f.choosePivot(j)
		if row == none {
			return fmt.Errorf("%w: column %d has no pivot", ErrSingular, j)
		}
		f.storeLower(int32(k), row)
		f.prune(row)
	}
	return nil
}

// solveColumn applies the earlier steps to column j. It stores the part that
// belongs to U, and leaves the rest in f.x.
func (f *Factor[F]) solveColumn(k, j int32) {
	rows, vals := f.columns.Row(int(j))
	f.search.run(k, rows, f.lower.RowStart, f.lower.Col)
	x := f.x
	for p, i := range rows {
		x[i] = f.scale[i] * vals[p]
	}
	for _, step := range slices.Backward(f.search.finished) {
		i := f.row[step]
		v := x[i]
		x[i] = 0
		f.upper.Append(i, v)
		f.lower.AddRow(x, -v, int(step))
	}
	f.upper.EndRow()
}

// choosePivot returns the pivot's row for column j, or none.
func (f *Factor[F]) choosePivot(j int32) int32 {
	row, largest := int32(none), F(0)
	for _, i := range f.search.open {
		if size := num.Abs(f.x[i]); size > largest {
			row, largest = i, size
		}
	}
	if !num.Positive(largest) {
		return none
	}
	if f.planner.mirrored[j] && f.x[j] != 0 && num.Abs(f.x[j]) >= threshold*largest {
		return j
	}
	return row
}

// storeLower makes row the pivot's at step k and moves the rest of f.x into L.
func (f *Factor[F]) storeLower(k, row int32) {
	pivot := f.x[row]
	f.row[k], f.pivots[k], f.search.step[row] = row, pivot, k
	for _, i := range f.search.open {
		if i != row {
			f.lower.Append(i, f.x[i]/pivot)
		}
		f.x[i] = 0
	}
	f.lower.EndRow()
	f.search.needed[k] = int32(len(f.search.open) - 1)
}

// prune shortens the search through the columns of L that updated the latest
// and hold its pivot's row: their open rows are all in the latest column too.
func (f *Factor[F]) prune(row int32) {
	s := &f.search
	for _, step := range s.finished {
		if s.pruned[step] {
			continue
		}
		rows, vals := f.lower.Row(int(step))
		if !slices.Contains(rows, row) {
			continue
		}
		kept := 0
		for p, i := range rows {
			if s.step[i] != none {
				rows[kept], rows[p] = i, rows[kept]
				vals[kept], vals[p] = vals[p], vals[kept]
				kept++
			}
		}
		s.needed[step], s.pruned[step] = int32(kept), true
	}
}
