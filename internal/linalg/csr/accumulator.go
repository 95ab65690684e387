package csr

import (
	"github.com/swell/swell/internal/base/bitset"
	"github.com/swell/swell/internal/base/num"
)

// An Accumulator sums entries of one sparse row that arrive in any order.
type Accumulator[F num.Float] struct {
	sum  []F
	set  bitset.Set
	cols []int32
}

// NewAccumulator returns an accumulator for rows of the given length.
func NewAccumulator[F num.Float](cols int) *Accumulator[F] {
	s := &Accumulator[F]{sum: make([]F, cols)}
	s.set.Reserve(cols)
	return s
}

// Add adds v to column j.
func (s *Accumulator[F]) Add(j int32, v F) {
	s.set.Add(j)
	s.sum[j] += v
}

// Drain appends the row to cols and vals, without its entries of magnitude below
// drop, and starts a new one.
func (s *Accumulator[F]) Drain(cols []int32, vals []F, drop F) ([]int32, []F) {
	s.cols = s.set.Drain(s.cols[:0])
	for _, j := range s.cols {
		v := s.sum[j]
		if s.sum[j] = 0; num.Abs(v) < drop {
			continue
		}
		cols, vals = append(cols, j), append(vals, v)
	}
	return cols, vals
}

// Flush drains the row into a new last row of a.
func (s *Accumulator[F]) Flush(a *Matrix[F], drop F) {
	a.Col, a.Val = s.Drain(a.Col, a.Val, drop)
	a.EndRow()
}
