package corrector

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/mesh"
)

// amgIterations is the default of AMG.MaxIterations.
const amgIterations = 2000

// AMG solves patch problems by restarted GMRES on the whole saddle-point
// matrix, preconditioned by algebraic multigrid. It factors no fine matrix, so
// its time and memory grow in proportion to the patch.
//
// The zero value is ready for use, through a pointer.
type AMG[F mesh.Float] struct {
	// Tolerance is the residual to reach relative to the load, with the rows
	// scaled to a unit diagonal. Zero means ten times the precision of F.
	Tolerance float64
	// MaxIterations bounds the iterations for each load. Zero means 2000.
	MaxIterations int

	workspaces sync.Pool
}

// Solve implements [Corrector]. If the iteration fails, the error is a
// [*ConvergenceError].
func (s *AMG[F]) Solve(ctx context.Context, p *Patch[F], eta [][]F) (iterations int, err error) {
	return compiled.As[func(context.Context, *AMG[F], *Patch[F], [][]F) (int, error)](compiledSolveByAMG)(ctx, s, p, eta)
}

func solveByAMG[F mesh.Float](ctx context.Context, s *AMG[F], p *Patch[F], eta [][]F) (iterations int, err error) {
	if err := checkIteration("AMG", s.Tolerance, s.MaxIterations); err != nil {
		return 0, err
	}
	w := borrow[amgWork[F]](&s.workspaces)
	defer func() {
		w.inverse.coarse = nil
		s.workspaces.Put(w)
	}()
	w.gmres.Tolerance, w.maxIterations = s.Tolerance, cmp.Or(s.MaxIterations, amgIterations)
	return w.solve(ctx, p, eta)
}

// amgWork is the storage of one call of AMG.Solve. GMRES sees the system with
// its rows weighted, which frees the residual's norm of the units and the
// contrast of κ.
type amgWork[F mesh.Float] struct {
	stiffness, constraint csr.Matrix[F] // without their zeros
	maxIterations         int

	gmres            krylov.GMRES[F]
	inverse          blockInverse[F]
	weight, unweight []F
	x, b             []F
}

func (w *amgWork[F]) solve(ctx context.Context, p *Patch[F], eta [][]F) (int, error) {
	copyNonzeros(&w.stiffness, raw(p.Stiffness))
	copyNonzeros(&w.constraint, raw(p.Constraint))
	if err := w.inverse.compute(ctx, &w.stiffness, &w.constraint, raw(p.CoarseStiffness), p.Floating); err != nil {
		return 0, singular(ctx, err)
	}
	w.setWeights()
	total := 0
	for k, load := range p.Loads {
		w.x, w.b = num.Zeros(w.x, len(w.weight)), num.Zeros(w.b, len(w.weight))
		for i, v := range load {
			w.b[i] = w.weight[i] * v
		}
		iterations, err := w.iterate(ctx)
		if total += iterations; err != nil {
			return total, err
		}
		copy(eta[k], w.x[:len(load)])
	}
	return total, nil
}

// copyNonzeros leaves out the zeros of a. Each right angle in the mesh makes one.
func copyNonzeros[F mesh.Float](dst, a *csr.Matrix[F]) {
	dst.Reset(a.Cols)
	for i := range a.Rows {
		cols, vals := a.Row(i)
		for k, v := range vals {
			if v != 0 {
				dst.Append(cols[k], v)
			}
		}
		dst.EndRow()
	}
}

// iterate solves for w.b, changing to a dearer preconditioner if the cheap one
// proves slow.
func (w *amgWork[F]) iterate(ctx context.Context) (int, error) {
	spent := 0
	if patience, ok := w.inverse.patience(); ok && patience < w.maxIterations {
		var err error
		w.gmres.MaxIterations = patience
		if spent, err = w.gmres.Solve(ctx, w.apply, w.precondition, w.x, w.b); err == nil {
			return spent, nil
		}
		if err := w.inverse.factorSchur(ctx, exactTriangular); err != nil {
			return spent, singular(ctx, err)
		}
	}
	w.gmres.MaxIterations = w.maxIterations - spent
	more, err := w.gmres.Solve(ctx, w.apply, w.precondition, w.x, w.b)
	if failure, ok := errors.AsType[*krylov.ConvergenceError](err); ok {
		err = &ConvergenceError{Iterations: spent + more, Residual: failure.Residual}
	}
	return spent + more, err
}

// setWeights takes the inverse roots of the diagonal of A and of a rough one for
// the Schur complement: the inverse of a local mean of the former.
func (w *amgWork[F]) setWeights() {
	n := w.stiffness.Rows
	w.weight = num.Resize(w.weight, n+w.constraint.Rows)
	w.unweight = num.Resize(w.unweight, len(w.weight))
	for i := range n {
		w.unweight[i] = num.Sqrt(w.stiffness.At(i, i))
	}
	for i := range w.constraint.Rows {
		var mean F
		cols, vals := w.constraint.Row(i)
		for k, j := range cols {
			mean += num.Abs(vals[k]) * w.unweight[j]
		}
		w.unweight[n+i] = 1 / mean
	}
	for i, v := range w.unweight {
		w.weight[i] = 1 / v
	}
}

// apply multiplies by the weighted saddle-point matrix.
func (w *amgWork[F]) apply(dst, x []F) {
	n := w.stiffness.Rows
	w.stiffness.MulVec(dst[:n], x[:n])
	for i, nu := range x[n:] {
		var sum F
		cols, vals := w.constraint.Row(i)
		for k, j := range cols {
			sum += vals[k] * x[j]
			dst[j] += vals[k] * nu
		}
		dst[n+i] = sum
	}
	for i, weight := range w.weight {
		dst[i] *= weight
	}
}

func (w *amgWork[F]) precondition(dst, r []F) {
	for i, v := range w.unweight {
		dst[i] = v * r[i]
	}
	n := w.stiffness.Rows
	w.inverse.apply(dst[:n], dst[n:])
}
