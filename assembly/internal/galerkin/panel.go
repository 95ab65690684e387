package galerkin

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// A worker computes strips. Its panels have a row for each column of Q in use,
// found through slot; slot 0 is a row of zeros for all the others.
type worker[F num.Float] struct {
	*product[F]
	slot         []int32
	columns      []int32 // those with a slot, in its order
	basis, image [][width]F
	cellSeen     []int32 // the last group, plus one, that met each cell
	rowSeen      []int32
	out          strip[F]
}

func (p *product[F]) newWorker() *worker[F] {
	return &worker[F]{product: p, slot: make([]int32, p.q.Cols), cellSeen: make([]int32, p.q.Rows), rowSeen: make([]int32, p.q.Rows)}
}

func (w *worker[F]) strip(ctx context.Context, g int) (strip[F], error) {
	w.multiply(w.order[g*width : min(len(w.order), (g+1)*width)])
	w.out = strip[F]{w.out.rows[:0], w.out.masks[:0], w.out.vals[:0]}
	stamp := int32(g + 1)
	for _, j := range w.columns {
		cell := w.overlaps.cell[j]
		if w.cellSeen[cell] == stamp {
			continue
		}
		w.cellSeen[cell] = stamp
		for _, i := range w.overlaps.rowsIn(cell) {
			if w.rowSeen[i] != stamp {
				w.rowSeen[i] = stamp
				w.addRow(i, min(int(w.place[i])-g*width, width))
			}
		}
	}
	for _, j := range w.columns {
		w.slot[j] = 0
	}
	return strip[F]{slices.Clone(w.out.rows), slices.Clone(w.out.masks), slices.Clone(w.out.vals)}, ctx.Err()
}

// multiply fills basis with the group's rows of Q, as columns, and image with A
// times that.
func (w *worker[F]) multiply(group []int32) {
	w.columns = w.columns[:0]
	for _, i := range group {
		cols, _ := w.q.Row(int(i))
		w.claim(cols)
	}
	for _, j := range w.columns { // the range is fixed before the ring is added
		cols, _ := w.a.Row(int(j))
		w.claim(cols)
	}
	w.basis = num.Zeros(w.basis, len(w.columns)+1)
	for k, i := range group {
		cols, vals := w.q.Row(int(i))
		for p, j := range cols {
			w.basis[w.slot[j]][k%width] = vals[p]
		}
	}
	w.image = num.Resize(w.image, len(w.basis))
	for k, j := range w.columns {
		cols, vals := w.a.Row(int(j))
		simd.PanelRow(&w.image[k+1], cols, vals, w.slot, w.basis)
	}
}

func (w *worker[F]) claim(cols []int32) {
	for _, j := range cols {
		if w.slot[j] == 0 {
			w.columns = append(w.columns, j)
			w.slot[j] = int32(len(w.columns))
		}
	}
}

// addRow appends the entries of row i, whose place is offset past the group's first.
func (w *worker[F]) addRow(i int32, offset int) {
	if offset < 0 {
		return
	}
	var entries [width]F
	cols, vals := w.q.Row(int(i))
	simd.PanelRow(&entries, cols, vals, w.slot, w.image)
	var mask uint32
	for k, v := range entries[:min(width, offset+1)] {
		if v != 0 || k == offset {
			mask |= 1 << k
			w.out.vals = append(w.out.vals, v)
		}
	}
	if mask != 0 {
		w.out.rows, w.out.masks = append(w.out.rows, i), append(w.out.masks, mask)
	}
}
