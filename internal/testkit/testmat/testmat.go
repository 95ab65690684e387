// Package testmat generates sparse matrices for tests and benchmarks, and
// connects them to gonum, the tests' oracle.
package testmat

import (
	"math"
	"math/rand/v2"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
)

// A builder sums entries that arrive in any order.
type builder []map[int32]float64

func (b builder) add(i, j int, v float64) {
	if b[i] == nil {
		b[i] = map[int32]float64{}
	}
	b[i][int32(j)] += v
}

func build[F num.Float](b builder, cols int) *csr.Matrix[F] {
	a := new(csr.Matrix[F])
	a.Reset(cols)
	row := csr.NewAccumulator[F](cols)
	for _, entries := range b {
		for j, v := range entries {
			row.Add(j, F(v))
		}
		row.Flush(a, 0)
	}
	return a
}

// Random returns a matrix with up to perRow entries from [-1, 1) in each row.
func Random[F num.Float](r *rand.Rand, rows, cols, perRow int) *csr.Matrix[F] {
	b := make(builder, rows)
	for i := range rows {
		for range min(perRow, cols) {
			b.add(i, r.IntN(cols), 2*r.Float64()-1)
		}
	}
	return build[F](b, cols)
}

// RandomSPD returns a symmetric, strictly diagonally dominant matrix with a
// positive diagonal and about 2·perRow other entries in each row.
func RandomSPD[F num.Float](r *rand.Rand, n, perRow int) *csr.Matrix[F] {
	b := make(builder, n)
	for i := range n {
		b.add(i, i, 0.5+r.Float64())
		for range perRow {
			if j, v := r.IntN(n), 2*r.Float64()-1; j != i {
				b.add(i, j, v)
				b.add(j, i, v)
				b.add(i, i, math.Abs(v))
				b.add(j, j, math.Abs(v))
			}
		}
	}
	return build[F](b, n)
}

// Diagonal returns the matrix with the diagonal d.
func Diagonal[F num.Float](d []F) *csr.Matrix[F] {
	a := new(csr.Matrix[F])
	a.Reset(len(d))
	for i, v := range d {
		a.Append(int32(i), v)
		a.EndRow()
	}
	return a
}

// Saddle returns [A Cᵀ; C 0].
func Saddle[F num.Float](a, c *csr.Matrix[F]) *csr.Matrix[F] {
	b := make(builder, a.Rows+c.Rows)
	for i := range a.Rows {
		cols, vals := a.Row(i)
		for k, j := range cols {
			b.add(i, int(j), float64(vals[k]))
		}
	}
	for i := range c.Rows {
		cols, vals := c.Row(i)
		for k, j := range cols {
			b.add(a.Rows+i, int(j), float64(vals[k]))
			b.add(int(j), a.Rows+i, float64(vals[k]))
		}
	}
	return build[F](b, len(b))
}
