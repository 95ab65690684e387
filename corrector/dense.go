package corrector

import (
	"context"
	"fmt"
	"sync"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/dense"
	"github.com/swell/swell/mesh"
)

const defaultDenseThreshold = 300

// DenseFallback solves small patch problems by dense factorization, which has
// none of the sparse methods' overhead, and passes the others on.
//
// The zero value is ready for use, through a pointer.
type DenseFallback[F mesh.Float] struct {
	// Corrector solves the large patches. Nil means a [Schur].
	Corrector Corrector[F]
	// Threshold is the number of unknowns, η and ν together, from which a patch
	// is large. Zero means 300.
	Threshold int

	schur      Schur[F]
	workspaces sync.Pool
}

// Solve implements [Corrector].
func (c *DenseFallback[F]) Solve(ctx context.Context, p *Patch[F], eta [][]F) (int, error) {
	return compiled.As[func(context.Context, *DenseFallback[F], *Patch[F], [][]F) (int, error)](compiledSolveOrFallBack)(ctx, c, p, eta)
}

func solveOrFallBack[F mesh.Float](ctx context.Context, c *DenseFallback[F], p *Patch[F], eta [][]F) (int, error) {
	threshold := c.Threshold
	if threshold == 0 {
		threshold = defaultDenseThreshold
	}
	switch {
	case raw(p.Stiffness).Rows+raw(p.Constraint).Rows < threshold:
		return 0, solveDensely(ctx, c, p, eta)
	case c.Corrector == nil:
		return c.schur.Solve(ctx, p, eta)
	}
	return c.Corrector.Solve(ctx, p, eta)
}

// solveDensely needs no pivoting: with the multipliers last, a positive definite
// block is followed by a negative definite Schur complement.
func solveDensely[F mesh.Float](ctx context.Context, c *DenseFallback[F], p *Patch[F], eta [][]F) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	w := borrow[denseWorkspace[F]](&c.workspaces)
	defer c.workspaces.Put(w)
	a, constraint := raw(p.Stiffness), raw(p.Constraint)
	w.assemble(a, constraint)
	if p.Floating && constraint.Rows > 0 {
		w.anchor(constraint)
	}
	if err := w.factorize(ctx, a.Rows); err != nil {
		return singular(ctx, err)
	}
	for k, load := range p.Loads {
		w.solve(eta[k], load)
	}
	return nil
}

type denseWorkspace[F mesh.Float] struct {
	matrix       []F // the upper triangle, by rows
	size, stride int
	x, work      []F
}

func (w *denseWorkspace[F]) at(i, j int) *F { return &w.matrix[i*w.stride+j] }

func (w *denseWorkspace[F]) assemble(a, constraint *csr.Matrix[F]) {
	w.size = a.Rows + constraint.Rows
	w.stride = (w.size+7)&^7 | 8 // odd multiples of eight spread over the cache
	w.matrix = num.Zeros(w.matrix, w.size*w.stride)
	for i := range a.Rows {
		a.AddRow(w.matrix[i*w.stride:], 1, i)
	}
	for i := range constraint.Rows {
		cols, vals := constraint.Row(i)
		for k, j := range cols {
			*w.at(int(j), a.Rows+i) = vals[k]
		}
	}
}

// anchor makes A definite by adding α cᵀc for one constraint c, which leaves the
// solution as it is, since c η = 0. It takes c and α from the stiffest material.
func (w *denseWorkspace[F]) anchor(constraint *csr.Matrix[F]) {
	var row int
	var alpha F
	for i := range constraint.Rows {
		var stiffness, norm F
		cols, vals := constraint.Row(i)
		for k, j := range cols {
			stiffness += num.Abs(vals[k]) * *w.at(int(j), int(j))
			norm += num.Abs(vals[k])
		}
		if weight := stiffness / (norm * norm * norm); weight > alpha {
			row, alpha = i, weight
		}
	}
	cols, vals := constraint.Row(row)
	for k, j := range cols {
		constraint.AddRow(w.matrix[int(j)*w.stride:], alpha*vals[k], row)
	}
}

// factorize expects n positive pivots and then negative ones.
func (w *denseWorkspace[F]) factorize(ctx context.Context, n int) error {
	if err := w.eliminate(ctx, 0, n, 1); err != nil {
		return err
	}
	return w.eliminate(ctx, n, w.size, -1)
}

// eliminate takes the pivots from lo up to hi, which must have the given sign
// and stand out from the rounding errors.
func (w *denseWorkspace[F]) eliminate(ctx context.Context, lo, hi int, sign F) error {
	if lo == hi {
		return nil
	}
	noise := num.Resize(w.x, w.size)
	w.x = noise
	for i := lo; i < hi; i++ {
		noise[i] = F(4*num.Eps[F]()) * num.Abs(*w.at(i, i))
	}
	if err := dense.LDLParallel(ctx, w.matrix[lo*(w.stride+1):], w.size-lo, w.stride, hi-lo, &w.work); err != nil {
		return err
	}
	for i := lo; i < hi; i++ {
		if d := *w.at(i, i); !num.Positive(sign*d - noise[i]) {
			return fmt.Errorf("row %d has the pivot %g", i, d)
		}
	}
	return nil
}

func (w *denseWorkspace[F]) solve(eta, load []F) {
	w.x = num.Zeros(w.x, w.size)
	copy(w.x, load)
	dense.ForwardSubstitute(w.matrix, w.size, w.stride, w.size, w.x)
	for i := range w.x {
		w.x[i] /= *w.at(i, i)
	}
	dense.BackSubstitute(w.matrix, w.size, w.stride, w.size, w.x)
	copy(eta, w.x[:len(load)])
}
