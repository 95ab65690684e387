package galerkin

import (
	"context"
	"math/bits"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csr"
)

// each calls visit for the entries of the strip of group g.
func (p *product[F]) each(s *strip[F], g int, visit func(i, j int32, v F)) {
	vals := s.vals
	for k, i := range s.rows {
		for mask := s.masks[k]; mask != 0; mask &= mask - 1 {
			visit(i, p.order[g*width+bits.TrailingZeros32(mask)], vals[0])
			vals = vals[1:]
		}
	}
}

// mirror returns the symmetric matrix of which the strips are one triangle.
func (p *product[F]) mirror(ctx context.Context, strips []strip[F]) (*csr.Matrix[F], error) {
	n := p.q.Rows
	next := make([]int, n+2)
	for g := range strips {
		p.each(&strips[g], g, func(i, j int32, _ F) {
			if next[i+2]++; i != j {
				next[j+2]++
			}
		})
	}
	for i := range n {
		if p.place[i] == copied {
			next[i+2] = p.a.RowStart[i+1] - p.a.RowStart[i]
		}
		next[i+2] += next[i+1]
	}
	k := &csr.Matrix[F]{Rows: n, Cols: n, RowStart: next[:n+1], Col: num.Make[int32](next[n+1]), Val: num.Make[F](next[n+1])}
	for g := range strips {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p.each(&strips[g], g, func(i, j int32, v F) {
			k.Col[next[j+1]], k.Val[next[j+1]] = i, v
			if next[j+1]++; i != j && p.place[i] != copied {
				k.Col[next[i+1]], k.Val[next[i+1]] = j, v
				next[i+1]++
			}
		})
		strips[g] = strip[F]{}
	}
	for i, place := range p.place {
		if place == copied {
			next[i+1] += p.a.RowStart[i+1] - p.a.RowStart[i]
		}
	}
	return k, p.finishRows(ctx, k)
}

// finishRows fills the copied rows of a and sorts the others.
func (p *product[F]) finishRows(ctx context.Context, a *csr.Matrix[F]) error {
	const grain, short = 256, 16
	pool := parallel.NewPool(func() *csr.Accumulator[F] { return csr.NewAccumulator[F](a.Cols) })
	return pool.For(ctx, (a.Rows+grain-1)/grain, func(sum *csr.Accumulator[F], part int) error {
		for i := part * grain; i < min(a.Rows, (part+1)*grain); i++ {
			cols, vals := a.Row(i)
			if p.place[i] == copied {
				fromCols, fromVals := p.a.Row(i)
				copy(cols, fromCols)
				copy(vals, fromVals)
				continue
			}
			if len(cols) <= short {
				insertionSort(cols, vals)
				continue
			}
			for k, j := range cols {
				sum.Add(j, vals[k])
			}
			sum.Drain(cols[:0], vals[:0], 0)
		}
		return nil
	})
}

func insertionSort[F num.Float](cols []int32, vals []F) {
	for k, j := range cols {
		v := vals[k]
		for ; k > 0 && cols[k-1] > j; k-- {
			cols[k], vals[k] = cols[k-1], vals[k-1]
		}
		cols[k], vals[k] = j, v
	}
}
