package lu

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/order"
)

// A planner is the workspace for choosing the order of the columns.
type planner struct {
	mirrored []bool      // the column has the pattern of its row
	hollow   []bool      // it is mirrored, and zero on the diagonal
	graph    order.Graph // of A + Aᵀ
	ordering order.Workspace
	proposed []int32
	awaited  []int32
}

// plan orders the columns for pivots on the diagonal.
func (f *Factor[F]) plan(ctx context.Context, a *csr.Matrix[F]) error {
	p := &f.planner
	p.mirrored, p.hollow = num.Resize(p.mirrored, a.Rows), num.Resize(p.hollow, a.Rows)
	p.graph.Start, p.graph.Adjacent = append(p.graph.Start[:0], 0), p.graph.Adjacent[:0]
	for i := range a.Rows {
		inRow, _ := a.Row(i)
		inColumn, _ := f.columns.Row(i)
		p.mirrored[i] = slices.Equal(inRow, inColumn)
		p.hollow[i] = p.mirrored[i] && a.At(i, i) == 0
		p.graph.Adjacent = appendUnion(p.graph.Adjacent, inRow, inColumn)
		p.graph.Start = append(p.graph.Start, len(p.graph.Adjacent))
	}
	var err error
	if p.proposed, err = p.ordering.Order(ctx, p.proposed, p.graph); err != nil {
		return err
	}
	f.column = p.postponeHollow(f.column[:0])
	return nil
}

// appendUnion appends the union of two ascending lists.
func appendUnion(dst, a, b []int32) []int32 {
	for len(a) > 0 && len(b) > 0 {
		least := min(a[0], b[0])
		dst = append(dst, least)
		if a[0] == least {
			a = a[1:]
		}
		if b[0] == least {
			b = b[1:]
		}
	}
	return append(append(dst, a...), b...)
}

// postponeHollow appends the proposed order, with each hollow column held back
// until its other neighbours have filled its diagonal. In a saddle-point matrix
// every leading block is then regular, and the pivots can stay on the diagonal.
func (p *planner) postponeHollow(dst []int32) []int32 {
	neighbours := func(v int32) []int32 { return p.graph.Adjacent[p.graph.Start[v]:p.graph.Start[v+1]] }
	p.awaited = num.Zeros(p.awaited, len(p.hollow)) // its own turn, and its neighbours'
	for v, hollow := range p.hollow {
		p.awaited[v]++
		if hollow {
			for _, u := range neighbours(int32(v)) {
				if !p.hollow[u] {
					p.awaited[v]++
				}
			}
		}
	}
	release := func(v int32) {
		if p.awaited[v]--; p.awaited[v] == 0 {
			dst = append(dst, v)
		}
	}
	for _, v := range p.proposed {
		release(v)
		if !p.hollow[v] {
			for _, u := range neighbours(v) {
				if p.hollow[u] {
					release(u)
				}
			}
		}
	}
	return dst
}
