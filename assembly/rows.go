package assembly

import (
	"context"

	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/mesh"
)

// assembleRows has fill compute each row of the fine matrix. One worker owns a
// row, so nothing is locked and the order of every sum is fixed. An entry off the
// diagonal has at most two terms, so it equals its mirror image if they do.
func assembleRows[F mesh.Float](ctx context.Context, s Space[F], fill func(*row[F])) (*Matrix[F], error) {
	a := s.Fine().zeroMatrix()
	err := parallel.Ranges(ctx, a.Rows, grain, func(_, lo, hi int) error {
		r := new(row[F])
		for i := lo; i < hi; i++ {
			r.open(a, i)
			fill(r)
		}
		return checkOverflow(a.Val[a.RowStart[lo]:a.RowStart[hi]])
	})
	if err != nil {
		return nil, err
	}
	return projectSymmetric(ctx, s, a)
}

// A row is a row of a matrix, with a hash table that guesses where a column is.
type row[F mesh.Float] struct {
	node   int32
	cols   []int32
	vals   []F
	places [1 << 10]uint8

	buf      [2]int32                          // for Lagrange.support
	products [element.MaxNodes]element.Product // for rowFormer.products
}

func hash(j int32) uint32 { return uint32(j) * 0x9e3779b9 >> 22 }

func (r *row[F]) open(a *Matrix[F], i int) {
	r.node = int32(i)
	r.cols, r.vals = a.raw().Row(i)
	for k, j := range r.cols {
		r.places[hash(j)] = uint8(k)
	}
}

// add adds v to column j, which the row must have.
func (r *row[F]) add(j int32, v float64) {
	k := int(r.places[hash(j)])
	for ; r.cols[k] != j; k-- {
		if k == 0 {
			k = len(r.cols)
		}
	}
	r.vals[k] += F(v) // the conversion keeps the last product of v from fusing with this sum
}
