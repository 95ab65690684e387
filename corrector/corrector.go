package corrector

import (
	"context"
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/mark"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// A Patch is the saddle-point problem of one coarse triangle, for each load b:
//
//	[ A  Iᵀ ] [ η ]   [ b ]
//	[ I  0  ] [ ν ] = [ 0 ]
//
// The whole matrix is not singular, and η has at least one entry.
type Patch[F mesh.Float] struct {
	// Stiffness is A, on the patch's free fine vertices.
	Stiffness *assembly.Matrix[F]
	// Constraint is I, the quasi-interpolation from those to the free coarse
	// vertices. It may have no rows.
	Constraint *assembly.Matrix[F]
	// CoarseStiffness is the stiffness matrix of the free coarse vertices. It
	// approximates the inverse of I A⁻¹ Iᵀ.
	CoarseStiffness *assembly.Matrix[F]
	// Loads holds the right-hand sides b.
	Loads [][]F
	// Floating reports that no vertex is held fixed. Both stiffness matrices
	// then map constants to zero, and each load sums to zero.
	Floating bool
}

// A Corrector solves patch problems.
type Corrector[F mesh.Float] interface {
	// Solve stores in eta[k] the solution η for p.Loads[k] and returns the
	// iterations spent on all loads, 0 if the method is direct. It is called from
	// several goroutines at once, and must neither change nor keep p.
	Solve(ctx context.Context, p *Patch[F], eta [][]F) (iterations int, err error)
}

// checkIteration verifies the settings of the named iterative solver.
func checkIteration(name string, tolerance float64, maxIterations int) error {
	if tolerance >= 0 && tolerance < 1 && maxIterations >= 0 {
		return nil
	}
	err := fmt.Errorf("the %s solver has Tolerance %g and MaxIterations %d; use a tolerance below 1 and a positive count, or zeros",
		name, tolerance, maxIterations)
	return mark.With(mark.With(err, mark.ErrSetting), ErrInvalid)
}

// A ConvergenceError reports an iteration that did not reach its tolerance.
type ConvergenceError struct {
	Iterations int
	Residual   float64 // relative to the right-hand side
}

func (e *ConvergenceError) Error() string {
	return fmt.Sprintf("no convergence in %d iterations: the relative residual is %.3g; raise the tolerance or MaxIterations, or use a direct solver",
		e.Iterations, e.Residual)
}

// Unwrap returns [assembly.ErrNotConverged].
func (e *ConvergenceError) Unwrap() error { return assembly.ErrNotConverged }

// A PatchError names the patch on which a solver failed.
type PatchError struct {
	Triangle int32 // the coarse triangle that the patch surrounds
	Err      error
}

func (e *PatchError) Error() string {
	return fmt.Sprintf("patch of coarse triangle %d: %v", e.Triangle, e.Err)
}

func (e *PatchError) Unwrap() error { return e.Err }

func raw[F mesh.Float](a *assembly.Matrix[F]) *csr.Matrix[F] { return (*csr.Matrix[F])(a) }

func public[F mesh.Float](a *csr.Matrix[F]) *assembly.Matrix[F] { return (*assembly.Matrix[F])(a) }
