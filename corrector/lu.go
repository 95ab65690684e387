package corrector

import (
	"context"
	"fmt"
	"sync"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/mark"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/lu"
	"github.com/swell/swell/mesh"
)

// singular marks the failure of a factorization, unless it was cancelled.
func singular(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	err = fmt.Errorf("the patch problem is singular to working precision; lower the contrast of the coefficient or use float64 (%w)", err)
	return mark.With(err, assembly.ErrSingular)
}

// borrow takes a workspace from pool, or makes one.
func borrow[W any](pool *sync.Pool) *W {
	if w, ok := pool.Get().(*W); ok {
		return w
	}
	return new(W)
}

// LU solves a patch problem by sparse LU factorization of the whole saddle-point
// matrix. It has no tolerance to choose, but is slower than [Schur].
//
// The zero value is ready for use, through a pointer.
type LU[F mesh.Float] struct {
	workspaces sync.Pool
}

type luWorkspace[F mesh.Float] struct {
	transposed, system csr.Matrix[F]
	factor             lu.Factor[F]
	x, work            []F
}

// Solve implements [Corrector].
func (c *LU[F]) Solve(ctx context.Context, p *Patch[F], eta [][]F) (int, error) {
	return compiled.As[func(context.Context, *LU[F], *Patch[F], [][]F) (int, error)](compiledSolveByLU)(ctx, c, p, eta)
}

func solveByLU[F mesh.Float](ctx context.Context, c *LU[F], p *Patch[F], eta [][]F) (int, error) {
	w := borrow[luWorkspace[F]](&c.workspaces)
	defer c.workspaces.Put(w)
	w.assemble(raw(p.Stiffness), raw(p.Constraint))
	if err := w.factor.Compute(ctx, &w.system); err != nil {
		return 0, singular(ctx, err)
	}
	for k, load := range p.Loads {
		w.x = num.Zeros(w.x, w.system.Rows)
		copy(w.x, load)
		w.factor.Solve(w.x, &w.work)
		copy(eta[k], w.x[:len(load)])
	}
	return 0, nil
}

// assemble stores [A Iᵀ; I 0] in w.system.
func (w *luWorkspace[F]) assemble(a, constraint *csr.Matrix[F]) {
	constraint.TransposeTo(&w.transposed)
	s := &w.system
	appendRow := func(from *csr.Matrix[F], i, offset int) {
		cols, vals := from.Row(i)
		for k, j := range cols {
			s.Append(j+int32(offset), vals[k])
		}
	}
	s.Reset(a.Rows + constraint.Rows)
	for i := range a.Rows {
		appendRow(a, i, 0)
		if constraint.Rows > 0 {
			appendRow(&w.transposed, i, a.Rows)
		}
		s.EndRow()
	}
	for i := range constraint.Rows {
		appendRow(constraint, i, 0)
		s.EndRow()
	}
}
