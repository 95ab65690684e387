package chol

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/csr"
	"github.com/swell/swell/internal/num"
	"github.com/swell/swell/internal/parallel"
)

const frontsPerCheck = 1 << 6 // of the context

// factorize is the numeric phase.
func (f *Factor[F]) factorize(ctx context.Context, a *csr.Matrix[F]) error {
	f.values, f.pivots = num.Resize(f.values, f.size), num.Resize(f.pivots, a.Rows)
	f.diagonal = num.Resize(f.diagonal, a.Rows)
	if f.settings.Serial || a.Rows <= largeSize {
		f.worker.reset(a.Rows)
		return f.eliminateSpan(ctx, &f.worker, a, span{0, int32(len(f.fronts))})
	}
	pool := parallel.NewPool(func() *worker[F] {
		w := new(worker[F])
		w.reset(a.Rows)
		return w
	})
	updates := make([][]F, len(f.fronts))
	for _, wave := range f.waves() {
		err := pool.For(ctx, len(wave), func(w *worker[F], i int) error {
			w.alone = len(wave) == 1
			return f.runTask(ctx, w, a, wave[i], updates)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// waves groups the branches and the fronts of the trunk so that each depends on
// earlier groups only.
func (t *tree) waves() [][]span {
	waves := [][]span{t.branches}
	height := map[int32]int{}
	for _, s := range t.trunk {
		h := height[s] + 1
		if h == len(waves) {
			waves = append(waves, nil)
		}
		waves[h] = append(waves[h], span{s, s + 1})
		parent := t.fronts[s].parent
		height[parent] = max(height[parent], h)
	}
	return waves
}

// runTask eliminates a branch or a front of the trunk. Tasks hand their results
// on through updates, which is indexed by front.
func (f *Factor[F]) runTask(ctx context.Context, w *worker[F], a *csr.Matrix[F], task span, updates [][]F) error {
	w.stack = w.stack[:0]
	w.children = f.appendChildren(w.children[:0], task.lo)
	for _, child := range slices.Backward(w.children) {
		w.stack, updates[child] = append(w.stack, updates[child]...), nil
	}
	err := f.eliminateSpan(ctx, w, a, task)
	updates[task.hi-1] = slices.Clone(w.stack)
	return err
}

// appendChildren appends the children of front s, the last one first.
func (t *tree) appendChildren(children []int32, s int32) []int32 {
	for child := s - 1; child >= s-t.fronts[s].descendants; child -= t.fronts[child].descendants + 1 {
		children = append(children, child)
	}
	return children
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
