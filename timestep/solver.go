package timestep

import (
	"context"
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/mark"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/amg"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/chol"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/krylov"
)

// A Solver says how a scheme solves its linear systems. The zero value is sparse
// Cholesky, factored once for each length of step. Its failure wraps
// [assembly.ErrSingular], and that of an iteration [assembly.ErrNotConverged].
type Solver struct {
	// Iterative picks conjugate gradients, which need less memory.
	Iterative bool
	// Tolerance is their relative residual; zero means 10ε. MaxIterations bounds
	// them; zero means a generous bound. Both are errors unless Iterative is set.
	Tolerance     float64
	MaxIterations int
}

func (s Solver) check() error {
	if !(s.Tolerance >= 0 && s.Tolerance < 1) || s.MaxIterations < 0 {
		return badSetting("a tolerance of %v with %d iterations; the first must be in [0, 1) and the second not negative", s.Tolerance, s.MaxIterations)
	}
	if !s.Iterative && s != (Solver{}) {
		return badSetting("a direct solver has no tolerance or iterations; set Iterative")
	}
	return nil
}

// badSetting is [invalid] for a fault that does not depend on the system.
func badSetting(format string, args ...any) error {
	return mark.With(invalid(format, args...), mark.ErrSetting)
}

// A stepMatrix is the matrix of an implicit step, ready for solves on the free
// unknowns. It is immutable.
type stepMatrix[F num.Float] struct {
	scheme          *implicitScheme[F]
	free            []int32        // the position of each row of the factor or the hierarchy
	fixedRows       *csr.Matrix[F] // see orderedSystem.fixedRows
	inverseDiagonal []F

	factor    *chol.Factor[F]    // if direct
	matrix    *blocked.Matrix[F] // if iterative
	hierarchy *amg.Hierarchy[F]  // if iterative with stiffness
}

func (s *implicitScheme[F]) newStepMatrix(ctx context.Context, a *csr.Matrix[F]) (m *stepMatrix[F], err error) {
	free, layout := csr.Complement(a.Rows, s.system.Fixed), s.ordered.stiffness.Layout
	m = &stepMatrix[F]{scheme: s, fixedRows: s.ordered.fixedRows(a), inverseDiagonal: s.ordered.inverse(blocked.Arranged(layout, a.Diagonal()))}
	for _, i := range free {
		m.free = append(m.free, layout.Place[i])
	}
	switch {
	case !s.solver.Iterative:
		m.factor = new(chol.Factor[F])
		err = m.factor.Compute(ctx, a.Submatrix(free, free), chol.Settings{})
	case s.theta != 0:
		m.hierarchy = new(amg.Hierarchy[F])
		err = m.hierarchy.Compute(ctx, a.Submatrix(free, free))
	}
	if err == nil && s.solver.Iterative {
		m.matrix, err = blocked.New(ctx, a, layout)
	}
	return m, solveError(ctx, err, assembly.ErrSingular)
}

// solveError gives the failure of a solver the public sentinel kind.
func solveError(ctx context.Context, err, kind error) error {
	if err == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	return fmt.Errorf("%w: %v", kind, err) //nolint:errorlint // the cause's type is internal
}

// A linearSolver is one run's use of a stepMatrix.
type linearSolver[F num.Float] struct {
	*stepMatrix[F]
	apply, precondition krylov.Operator[F]
	cg                  krylov.CG[F]
	rhs, compact, work  []F
	cycle               amg.Work[F]
}

func (m *stepMatrix[F]) newSolver(product *blocked.Multiplier[F], settings krylov.Settings) *linearSolver[F] {
	s := &linearSolver[F]{stepMatrix: m, compact: make([]F, len(m.free))}
	s.cg.Settings = settings
	s.apply = func(dst, x []F) {
		product.Mul(dst, m.matrix, x)
		m.scheme.ordered.clearFixed(dst)
	}
	s.precondition = s.invert
	return s
}

// invert applies the factor, or else the preconditioner, to the free unknowns.
func (s *linearSolver[F]) invert(dst, x []F) {
	if s.factor == nil && s.hierarchy == nil {
		multiply(dst, s.inverseDiagonal, x)
		return
	}
	for k, p := range s.free {
		s.compact[k] = x[p]
	}
	if s.factor != nil {
		s.factor.Solve(s.compact, &s.work)
	} else {
		s.hierarchy.Cycle(s.compact, s.compact, &s.cycle)
	}
	clear(dst)
	for k, p := range s.free {
		dst[p] = s.compact[k]
	}
}

// solve improves the guess x, which is zero at the fixed unknowns, to the solution.
func (s *linearSolver[F]) solve(ctx context.Context, x, b []F) error {
	if s.factor != nil {
		s.invert(x, b)
		return nil
	}
	s.rhs = append(s.rhs[:0], b...)
	s.scheme.ordered.clearFixed(s.rhs)
	_, err := s.cg.Solve(ctx, s.apply, s.precondition, x, s.rhs)
	return solveError(ctx, err, assembly.ErrNotConverged)
}
