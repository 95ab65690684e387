// Package galerkin forms the projection Q A Qᵀ of a symmetric matrix, for a Q
// whose rows are long and overlap much.
//
// It takes the rows of Q in groups of neighbours. A group is expanded to a dense
// panel P, and every row q that meets A P gives its entries q A P in one sweep
// of a vector kernel. There is no list of triplets and no scattered addition.
// Where Q is the identity, rows of A are copied.
package galerkin

import (
	"context"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/cluster"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
)

const width = simd.PanelWidth

// Project returns Q A Qᵀ, exactly symmetric. The pattern of neighbors links the
// rows of q that overlap most; it steers the blocking, not the result's entries.
func Project[F num.Float](ctx context.Context, q, a, neighbors *csr.Matrix[F]) (*csr.Matrix[F], error) {
	p := &product[F]{q: q, a: a}
	err := parallel.All(func() error {
		p.group(neighbors)
		return nil
	}, func() (err error) {
		p.overlaps, err = newOverlaps(ctx, q)
		return err
	})
	if err != nil {
		return nil, err
	}
	strips := make([]strip[F], (len(p.order)+width-1)/width)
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
	q, a     *csr.Matrix[F]
	order    []int32 // the rows that are not copied, by groups
	place    []int32 // of each row in that order, or copied
	overlaps *overlaps
}

// copied is the place of a row of the product that equals the same row of A. It
// comes after all others.
const copied = math.MaxInt32

// group finds the rows that are copied and orders the others.
func (p *product[F]) group(neighbors *csr.Matrix[F]) {
	unit := make([]bool, p.q.Cols) // whether row and column j of Q are those of the identity
	for i := range min(p.q.Rows, p.q.Cols) {
		cols, vals := p.q.Row(i)
		unit[i] = len(cols) == 1 && int(cols[0]) == i && vals[0] == 1
	}
	var rows []int32
	for i := range p.q.Rows {
		if cols, _ := p.q.Row(i); len(cols) != 1 || int(cols[0]) != i {
			for _, j := range cols {
				unit[j] = false
			}
		}
	}
	for i := range p.q.Rows {
		if i >= len(unit) || !unit[i] {
			rows = append(rows, int32(i))
		} else if cols, _ := p.a.Row(i); slices.ContainsFunc(cols, func(j int32) bool { return !unit[j] }) {
			rows = append(rows, int32(i))
		}
	}
	p.order = cluster.Groups(cluster.Graph{Start: neighbors.RowStart, Adjacent: neighbors.Col}.Induced(rows), width)
	p.place = num.Filled(p.q.Rows, int32(copied))
	for k, local := range p.order {
		p.order[k], p.place[rows[local]] = rows[local], int32(k)
	}
}

// A strip holds the entries in one group's columns, in rows that do not come
// earlier in the order. Bit k of a mask says that the group's column k is there.
type strip[F num.Float] struct {
	rows  []int32
	masks []uint32
	vals  []F
}
