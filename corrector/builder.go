package corrector

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/corrector/internal/frontal"
	"github.com/swell/swell/internal/base/mark"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// batch returns the active triangles from place first on that are solved
// together: a compact set, small enough that its corrections take little memory.
func (l *layout[F]) batch(first int) []int32 {
	const budget = 1 << 15 // unknowns on the triangles' borders
	end := first
	for weight := 0; end < len(l.order) && weight < budget; end++ {
		weight += l.borderSize(l.order[end])
	}
	return l.order[first:end]
}

// borderSize counts the fine vertices on the border of t, and its three multipliers.
func (l *layout[F]) borderSize(t int32) int {
	e := l.coarse.TriangleEdges(t)
	return 6 + len(l.onEdge(e[0])) + len(l.onEdge(e[1])) + len(l.onEdge(e[2]))
}

// A builder solves the patches batch by batch, writes each row of the basis as
// soon as the triangles around its vertex are done, and forgets the corrections
// that no row waits for.
type builder[F mesh.Float] struct {
	*layout[F]
	method      method[F]
	workers     *parallel.Pool[worker[F]]
	corrections []*correction[F] // by place
	waiting     []int32          // the active triangles around each vertex that are not done
	rows        *rows[F]
	histogram   histogram
	spare       sync.Pool // of corrections
}

type worker[F mesh.Float] struct {
	solver[F]
	region *region[F]
	row    *csr.Accumulator[F]
	shares []share[F]
}

func newBuilder[F mesh.Float](ctx context.Context, l *layout[F], m method[F]) (*builder[F], error) {
	b := &builder[F]{layout: l, method: m, corrections: make([]*correction[F], len(l.order)), waiting: make([]int32, len(l.movable))}
	b.workers = parallel.NewPool(func() *worker[F] {
		return &worker[F]{solver: m.newSolver(), region: newRegion(l), row: csr.NewAccumulator[F](len(l.fine.Vertices()))}
	})
	var hats []int32
	for _, t := range l.order {
		for _, z := range l.coarse.Triangles()[t] {
			if b.waiting[z]++; b.waiting[z] == 1 {
				hats = append(hats, z)
			}
		}
	}
	room := num.Filled(len(l.movable), 1)
	err := b.each(ctx, hats, func(_ context.Context, w *worker[F], z int32) error {
		room[z] = w.region.supportSize(z)
		return nil
	})
	if err != nil {
		return nil, err
	}
	b.rows = newRows[F](room, len(l.fine.Vertices()))
	return b, nil
}

// supportSize bounds the entries of the basis function of z: the free vertices
// one layer beyond any patch at z, and the held ones that its hat reaches.
func (r *region[F]) supportSize(z int32) int {
	r.around(min(r.oversampling, len(r.movable))+1, z)
	size := r.size() + 1
	for _, t := range r.coarse.TrianglesAround(z) {
		for _, e := range r.coarse.TriangleEdges(t) {
			if r.fixedEdge[e] {
				size += len(r.onEdge(e))
			}
		}
	}
	return size
}

func (b *builder[F]) run(ctx context.Context, batch []int32) error {
	large := b.method.prepare(batch)
	err := b.workers.For(ctx, len(large), func(w *worker[F], i int) error { return patchError(ctx, large[i], w.prime(ctx, large[i])) })
	if err != nil {
		return err
	}
	if err := b.each(ctx, batch, b.solve); err != nil {
		return err
	}
	var ready []int32
	for _, t := range batch {
		if c := b.corrections[b.place[t]]; c != nil {
			b.histogram.add(c.size, c.iterations, c.spent)
		}
		for _, z := range b.coarse.Triangles()[t] {
			if b.waiting[z]--; b.waiting[z] == 0 {
				ready = append(ready, z)
			}
		}
	}
	if err := b.each(ctx, ready, b.writeRow); err != nil {
		return err
	}
	for _, z := range ready {
		for _, t := range b.coarse.TrianglesAround(z) {
			if c := b.correctionOf(t); c != nil {
				if c.waiting--; c.waiting == 0 {
					b.corrections[b.place[t]] = nil
					b.spare.Put(c)
				}
			}
		}
	}
	return nil
}

// each calls body for the items. A worker takes a run of them at a time, so that it
// works among its own recent results.
func (b *builder[F]) each(ctx context.Context, items []int32, body func(context.Context, *worker[F], int32) error) error {
	runs := min(len(items), 24*parallel.Workers())
	return b.workers.For(ctx, runs, func(w *worker[F], run int) error {
		for _, item := range items[run*len(items)/runs : (run+1)*len(items)/runs] {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := body(ctx, w, item); err != nil {
				return err
			}
		}
		return nil
	})
}

func (b *builder[F]) correctionOf(t int32) *correction[F] {
	if b.place[t] < 0 {
		return nil
	}
	return b.corrections[b.place[t]]
}

var errNotFinite = fmt.Errorf("the solution is %w", assembly.ErrNotFinite)

func (b *builder[F]) solve(ctx context.Context, w *worker[F], t int32) error {
	start := time.Now()
	w.region.around(b.oversampling, b.coarse.Triangles()[t][:]...)
	if w.region.newVertices == 0 {
		return nil
	}
	c := borrow[correction[F]](&b.spare)
	err := w.solve(ctx, c, t, w.region)
	if err == nil && max(num.FirstNonFinite(c.eta[0]), num.FirstNonFinite(c.eta[1])) >= 0 {
		err = errNotFinite
	}
	if err != nil {
		return patchError(ctx, t, err)
	}
	c.size, c.spent, c.waiting = w.region.size(), time.Since(start), 3
	b.corrections[b.place[t]] = c
	return nil
}

// patchError blames err, if any, on the patch of t, unless the work was cancelled.
func patchError(ctx context.Context, t int32, err error) error {
	if err == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	return &PatchError{t, markPivot(err)}
}

// markPivot gives the default solver's breakdown its public sentinel.
func markPivot(err error) error {
	if errors.Is(err, frontal.ErrPivot) {
		return mark.With(err, assembly.ErrSingular)
	}
	return err
}

func (b *builder[F]) writeRow(ctx context.Context, w *worker[F], z int32) error {
	w.shares = w.shares[:0]
	for _, t := range b.coarse.TrianglesAround(z) {
		if c := b.correctionOf(t); c != nil {
			w.shares = append(w.shares, share[F]{c, corner.Of(b.coarse.Triangles()[t], z)})
		}
	}
	if err := w.basisFunction(ctx, w.row, z, w.shares); err != nil {
		return err
	}
	b.rows.set(z, w.row)
	return nil
}
