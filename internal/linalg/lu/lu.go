// Package lu factors square sparse matrices with threshold partial pivoting, by
// the left-looking method of Gilbert and Peierls (1988) with the symmetric
// pruning of Eisenstat and Liu (1992). It is at its best on a nearly symmetric
// pattern, such as that of a saddle-point matrix.
package lu

import (
	"context"
	"errors"
	"fmt"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
)

// ErrSingular reports a matrix that rounding errors could make singular, or one
// with entries that are not finite.
var ErrSingular = errors.New("matrix is singular to working precision")

// Factor is P R A Q = L U, where R scales the rows. The zero value is ready for
// Compute, which reuses the storage of the last call.
type Factor[F num.Float] struct {
	scale  []F     // the diagonal of R
	column []int32 // eliminated at each step
	row    []int32 // the pivot's row at each step
	pivots []F

	// Row k of lower and upper is column k of L and U, without the diagonal and
	// in no order. Their indices are rows of A, so a step stands for its pivot's.
	lower, upper csr.Matrix[F]

	columns csr.Matrix[F] // Aᵀ
	planner planner
	search  search
	x, work []F
}

// Compute factors a. After an error the factor must not be used until Compute
// succeeds.
func (f *Factor[F]) Compute(ctx context.Context, a *csr.Matrix[F]) error {
	if a.Rows != a.Cols {
		panic(fmt.Sprintf("lu: a %d×%d matrix is not square", a.Rows, a.Cols))
	}
	a.TransposeTo(&f.columns)
	if err := f.plan(ctx, a); err != nil {
		return err
	}
	if err := f.scaleRows(a); err != nil {
		return err
	}
	if err := f.eliminate(ctx); err != nil {
		return err
	}
	return f.checkCondition(a)
}

// Solve overwrites x with A⁻¹x. It grows work as needed, and may run
// concurrently with other calls that have their own.
func (f *Factor[F]) Solve(x []F, work *[]F) {
	if len(x) != len(f.row) {
		panic(fmt.Sprintf("lu: a vector of length %d for a matrix of size %d", len(x), len(f.row)))
	}
	y := num.Resize(*work, len(x))
	*work = y
	for i, v := range x {
		y[i] = f.scale[i] * v
	}
	f.substitute(x, y)
}

// substitute solves R A x = y and destroys y.
func (f *Factor[F]) substitute(x, y []F) {
	for k, i := range f.row {
		if y[i] != 0 {
			f.lower.AddRow(y, -y[i], k)
		}
	}
	for k := len(x) - 1; k >= 0; k-- {
		v := y[f.row[k]] / f.pivots[k]
		x[f.column[k]] = v
		f.upper.AddRow(y, -v, k)
	}
}

// scaleRows gives each row unit 1-norm. Hollow columns are left out if the row
// has others: they are those of multipliers, whose units are unrelated to the rest.
func (f *Factor[F]) scaleRows(a *csr.Matrix[F]) error {
	f.scale = num.Resize(f.scale, a.Rows)
	for i := range a.Rows {
		var regular, all F
		cols, vals := a.Row(i)
		for k, j := range cols {
			all += num.Abs(vals[k])
			if !f.planner.hollow[j] {
				regular += num.Abs(vals[k])
			}
		}
		if regular == 0 {
			regular = all
		}
		f.scale[i] = 1 / regular
		if !num.Finite(all) || !num.Finite(f.scale[i]) {
			return fmt.Errorf("%w: row %d has the norm %g", ErrSingular, i, all)
		}
	}
	return nil
}

// checkCondition solves R A z = b for an irregular b of size 1. If ε R |A| |z| is
// as large as b, then rounding the entries of A can make z a null vector.
func (f *Factor[F]) checkCondition(a *csr.Matrix[F]) error {
	const goldenRatio = 0x9e3779b9 // times 2⁻³², modulo 1
	z, b := f.x, num.Resize(f.work, a.Rows)
	f.work = b
	for i := range b {
		b[i] = 0.5 + F(uint32(i+1)*goldenRatio)*0x1p-32
	}
	f.substitute(z, b)
	for i := range a.Rows {
		var sum F
		cols, vals := a.Row(i)
		for k, j := range cols {
			sum += num.Abs(f.scale[i] * vals[k] * z[j])
		}
		if !(float64(sum)*num.Eps[F]() < 0.25) {
			return fmt.Errorf("%w: a solution cancels out in row %d", ErrSingular, i)
		}
	}
	return nil
}
