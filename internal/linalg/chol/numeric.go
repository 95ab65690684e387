package chol

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csr"
)

const frontsPerCheck = 1 << 6 // of the context

// factorize is the numeric phase.
func (f *Factor[F]) factorize(ctx context.Context, a *csr.Matrix[F]) error {
	if err := f.allocate(ctx); err != nil {
		return err
	}
	f.pivots, f.diagonal = num.Resize(f.pivots, a.Rows), num.Resize(f.diagonal, a.Rows)
	f.worker.reset(a.Rows)
	if f.settings.Serial || len(f.branches) == 0 {
		return f.eliminateSpan(ctx, &f.worker, a, span{0, int32(len(f.fronts))})
	}
	updates, err := f.eliminateBranches(ctx, a)
	if err != nil {
		return err
	}
	w := &f.worker
	w.handed, w.alone = updates, true
	for _, s := range f.trunk {
		if err := f.eliminateSpan(ctx, w, a, span{s, s + 1}); err != nil {
			return err
		}
	}
	return nil
}

func (f *Factor[F]) allocate(ctx context.Context) error {
	f.values = grow(f.values, len(f.chunks))
	if !f.settings.Serial && len(f.chunks) > 1 {
		return parallel.For(ctx, len(f.chunks), func(_, i int) error {
			f.values[i] = grow(f.values[i][:0], f.chunks[i])
			return nil
		})
	}
	for i := 0; i < len(f.chunks) && ctx.Err() == nil; i++ {
		f.values[i] = grow(f.values[i][:0], f.chunks[i])
	}
	return ctx.Err()
}

// eliminateBranches returns the update of each branch, by its root.
func (f *Factor[F]) eliminateBranches(ctx context.Context, a *csr.Matrix[F]) (map[int32][]F, error) {
	pool := parallel.NewPool(func() *worker[F] {
		w := new(worker[F])
		w.reset(a.Rows)
		return w
	})
	results := make([][]F, len(f.branches))
	err := pool.For(ctx, len(f.branches), func(w *worker[F], i int) error {
		err := f.eliminateSpan(ctx, w, a, f.branches[i])
		results[i], w.stack = slices.Clone(w.stack), w.stack[:0]
		return err
	})
	updates := make(map[int32][]F, len(results))
	for i, branch := range f.branches {
		updates[branch.hi-1] = results[i]
	}
	return updates, err
}

func (f *Factor[F]) eliminateSpan(ctx context.Context, w *worker[F], a *csr.Matrix[F], fronts span) error {
	for s := fronts.lo; s < fronts.hi; s++ {
		if (s%frontsPerCheck == 0 || f.fronts[s].pivots > frontsPerCheck) && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := f.eliminate(ctx, w, a, s); err != nil {
			return err
		}
	}
	return nil
}

// grow returns s with length n and its contents kept. Capacity at least doubles.
func grow[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	larger := num.Make[T](max(n, 2*cap(s)))
	copy(larger, s)
	return larger[:n]
}
