// Package galerkin forms the projection Q A Qᵀ of a symmetric matrix, for a Q
// whose rows are long and overlap much.
//
// It takes the rows of Q in groups of neighbours. A group is expanded to a dense
// panel P, and every row q that meets A P gives its entries q A P in one sweep
// of a vector kernel. There is no list of triplets and no scattered addition.
package galerkin

import (
	"context"
	"math/bits"

	"github.com/swell/swell/internal/cluster"
	"github.com/swell/swell/internal/csr"
	"github.com/swell/swell/internal/num"
	"github.com/swell/swell/internal/parallel"
	"github.com/swell/swell/internal/simd"
)

const width = simd.PanelWidth

// Project returns Q A Qᵀ, exactly symmetric. The pattern of neighbors links the
// rows of q that overlap most; it steers the blocking, not the result's entries.
func Project[F num.Float](ctx context.Context, q, a, neighbors *csr.Matrix[F]) (*csr.Matrix[F], error) {
	p := &product[F]{q: q, a: a}
	err := parallel.All(func() error {
		p.order = cluster.Groups(cluster.Graph{Start: neighbors.RowStart, Adjacent: neighbors.Col}, width)
		p.place = cluster.Inverse(p.order, q.Rows)
		return nil
	}, func() (err error) {
		p.overlaps, err = newOverlaps(ctx, q)
		return err
	})
	if err != nil {
		return nil, err
	}
	strips := make([]strip[F], (q.Rows+width-1)/width)
	err = parallel.NewPool(p.newWorker).For(ctx, len(strips), func(w *worker[F], g int) (err error) {
		strips[g], err = w.strip(ctx, g)
		return err
	})
	if err != nil {
		return nil, err
	}
	p.overlaps = nil
	return p.mirror(ctx, strips)
}

type product[F num.Float] struct {
	q, a         *csr.Matrix[F]
	order, place []int32 // of the rows of q, by groups
	overlaps     *overlaps
}

// A strip holds the entries in one group's columns, in rows that do not come
// earlier in the order. Bit k of a mask says that the group's column k is there.
type strip[F num.Float] struct {
	rows  []int32
	masks []uint32
	vals  []F
}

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
		next[i+2] += next[i+1]
	}
	k := &csr.Matrix[F]{Rows: n, Cols: n, RowStart: next[:n+1], Col: num.Make[int32](next[n+1]), Val: num.Make[F](next[n+1])}
	for g := range strips {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p.each(&strips[g], g, func(i, j int32, v F) {
			k.Col[next[i+1]], k.Val[next[i+1]] = j, v
			if next[i+1]++; i != j {
				k.Col[next[j+1]], k.Val[next[j+1]] = i, v
				next[j+1]++
			}
		})
		strips[g] = strip[F]{}
	}
	return k, sortRows(ctx, k)
}

func sortRows[F num.Float](ctx context.Context, a *csr.Matrix[F]) error {
	const grain, short = 256, 16
	pool := parallel.NewPool(func() *csr.Accumulator[F] { return csr.NewAccumulator[F](a.Cols) })
	return pool.For(ctx, (a.Rows+grain-1)/grain, func(sum *csr.Accumulator[F], part int) error {
		for i := part * grain; i < min(a.Rows, (part+1)*grain); i++ {
			cols, vals := a.Row(i)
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
