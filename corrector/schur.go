package corrector

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/chol"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// Schur solves a patch problem by a sparse Cholesky factorization of A and
// conjugate gradients on the Schur complement,
//
//	I A⁻¹ Iᵀ ν = I A⁻¹ b,    η = A⁻¹ (b − Iᵀν),
//
// preconditioned by multiplying with the coarse stiffness matrix.
//
// The zero value is ready for use, through a pointer.
type Schur[F mesh.Float] struct {
	// Tolerance is the residual to reach, relative to the right-hand side. Zero
	// means ten times the precision of F.
	Tolerance float64
	// MaxIterations bounds the iterations for one load. Zero means 1000 plus
	// twice the number of constraints.
	MaxIterations int

	workspaces sync.Pool
}

// Solve implements [Corrector]. If the iteration fails, the error is a
// [*ConvergenceError].
func (c *Schur[F]) Solve(ctx context.Context, p *Patch[F], eta [][]F) (int, error) {
	return compiled.As[func(context.Context, *Schur[F], *Patch[F], [][]F) (int, error)](compiledSolveBySchur)(ctx, c, p, eta)
}

func solveBySchur[F mesh.Float](ctx context.Context, c *Schur[F], p *Patch[F], eta [][]F) (int, error) {
	if err := checkIteration("Schur", c.Tolerance, c.MaxIterations); err != nil {
		return 0, err
	}
	w := borrow[schurWorkspace[F]](&c.workspaces)
	defer func() {
		w.constraint, w.coarse = nil, nil
		c.workspaces.Put(w)
	}()
	w.cg.Settings = krylov.Settings{Tolerance: c.Tolerance, MaxIterations: c.MaxIterations}
	if err := w.prepare(ctx, p); err != nil {
		return 0, singular(ctx, err)
	}
	total := 0
	for k, load := range p.Loads {
		iterations, err := w.solve(ctx, eta[k], load)
		total += iterations
		if stalled, ok := errors.AsType[*krylov.ConvergenceError](err); ok {
			return total, &ConvergenceError{Iterations: stalled.Iterations, Residual: stalled.Residual}
		} else if err != nil {
			return total, err
		}
	}
	return total, nil
}

// On a floating patch A is made regular by tying one vertex down, which leaves
// the solution for a load of zero sum right up to a constant. The multipliers
// keep that sum at zero by staying orthogonal to I·1, and the constant is
// chosen last to meet the one constraint that this leaves.
type schurWorkspace[F mesh.Float] struct {
	constraint, coarse *csr.Matrix[F]
	constant           []F // I·1 if the patch floats, otherwise empty
	tied               []F
	factor             chol.Factor[F]
	cg                 krylov.CG[F]

	fine, work         []F
	rhs, nu, projected []F
}

func (w *schurWorkspace[F]) prepare(ctx context.Context, p *Patch[F]) error {
	a := *raw(p.Stiffness)
	w.constraint, w.coarse = raw(p.Constraint), raw(p.CoarseStiffness)
	m := w.constraint.Rows
	w.fine, w.constant = num.Resize(w.fine, a.Rows), w.constant[:0]
	w.rhs, w.nu, w.projected = num.Resize(w.rhs, m), num.Resize(w.nu, m), num.Resize(w.projected, m)
	if p.Floating && m > 0 {
		w.constant = w.constraint.RowSums()
		w.tied = append(w.tied[:0], a.Val...)
		a.Val = w.tied
		// The largest entry is on the diagonal, in the stiffest material.
		a.Val[slices.Index(a.Val, slices.Max(a.Val))] *= 2
	}
	return w.factor.Compute(ctx, &a, chol.Settings{Serial: true})
}

func (w *schurWorkspace[F]) solve(ctx context.Context, eta, load []F) (int, error) {
	copy(eta, load)
	w.factor.Solve(eta, &w.work)
	w.constraint.MulVec(w.rhs, eta)
	w.project(w.rhs)
	clear(w.nu)
	iterations, err := w.cg.Solve(ctx, w.complement, w.precondition, w.nu, w.rhs)
	if err != nil {
		return iterations, err
	}
	w.respond(w.nu)
	simd.Axpy(eta, -1, w.fine)
	if len(w.constant) > 0 {
		w.constraint.MulVec(w.rhs, eta)
		shift := w.project(w.rhs)
		for i := range eta {
			eta[i] -= shift
		}
	}
	return iterations, nil
}

// respond sets w.fine = A⁻¹ Iᵀ ν.
func (w *schurWorkspace[F]) respond(nu []F) {
	w.constraint.MulTransVec(w.fine, nu)
	w.factor.Solve(w.fine, &w.work)
}

func (w *schurWorkspace[F]) complement(dst, nu []F) {
	w.respond(nu)
	w.constraint.MulVec(dst, w.fine)
	w.project(dst)
}

func (w *schurWorkspace[F]) precondition(dst, residual []F) {
	copy(w.projected, residual)
	w.project(w.projected)
	w.coarse.MulVec(dst, w.projected)
	w.project(dst)
}

// project removes from x its multiple of I·1 on a floating patch, and returns
// the factor. If only rounding errors remain, it clears x.
func (w *schurWorkspace[F]) project(x []F) F {
	if len(w.constant) == 0 {
		return 0
	}
	before := krylov.Norm(x)
	share := F(krylov.Dot(w.constant, x) / krylov.Dot(w.constant, w.constant))
	simd.Axpy(x, -share, w.constant)
	if krylov.Norm(x) <= 4*num.Eps[F]()*before {
		clear(x)
	}
	return share
}
