package timestep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/internal/simd"
)

// Leapfrog is the explicit scheme with the true mass matrix. Each step solves
// with that matrix; the iterative way is preconditioned by its diagonal.
type Leapfrog[F float32 | float64] struct{ Solver Solver }

// CrankNicolson is stable at any step. Each solves with M + Δt² A/4; the
// iterative way is preconditioned by algebraic multigrid, which copes with graded
// meshes. Unless the problem gives the initial acceleration, that too comes from
// this matrix, as M alone would amplify what the step does not resolve.
//
// Where Δt² A/4 dwarfs M, as on a graded mesh, an inexact solve makes the solution
// grow. Such a run therefore computes in float64 even if F is float32, and tightens
// the tolerance of an iterative solver as far as its number of steps needs.
type CrankNicolson[F float32 | float64] struct{ Solver Solver }

// Prepare implements [Integrator].
func (l Leapfrog[F]) Prepare(ctx context.Context, s System[F]) (Scheme[F], error) {
	return compiled.As[func(context.Context, Leapfrog[F], System[F]) (Scheme[F], error)](compiledPrepareLeapfrog)(ctx, l, s)
}

func prepareLeapfrog[F float32 | float64](ctx context.Context, l Leapfrog[F], s System[F]) (Scheme[F], error) {
	if err := l.Solver.check(); err != nil {
		return nil, err
	}
	scheme, err := newImplicit(ctx, s, 0, l.Solver)
	if err != nil {
		return nil, err
	}
	mass, err := scheme.matrixFor(ctx, 0)
	if err != nil {
		return nil, err
	}
	var solver *linearSolver[F]
	var failure error
	err = scheme.ordered.limitStep(ctx, mass.inverseDiagonal, func(product *blocked.Multiplier[F], dst, x []F) {
		if solver == nil {
			solver = mass.newSolver(product, krylov.Settings{}) // a loose tolerance must not loosen the bound
		}
		if clear(dst); failure == nil {
			failure = solver.solve(ctx, dst, x)
		}
	})
	if err = cmp.Or(failure, err); err != nil {
		return nil, err
	}
	return scheme, nil
}

// Prepare implements [Integrator].
func (c CrankNicolson[F]) Prepare(ctx context.Context, s System[F]) (Scheme[F], error) {
	return compiled.As[func(context.Context, CrankNicolson[F], System[F]) (Scheme[F], error)](compiledPrepareCrankNicolson)(ctx, c, s)
}

func prepareCrankNicolson[F float32 | float64](ctx context.Context, c CrankNicolson[F], s System[F]) (Scheme[F], error) {
	if err := c.Solver.check(); err != nil {
		return nil, err
	}
	scheme, err := newImplicit(ctx, s, 0.25, c.Solver)
	if err != nil {
		return nil, err
	}
	return scheme, nil
}

// An implicitScheme finds the second difference e from
//
//	(M + Δt C/2 + θ Δt² A) e = Δt² (b + θ δ²b − A x) − Δt C v,
//
// where θ is 0 for leapfrog and ¼ for Crank–Nicolson.
type implicitScheme[F num.Float] struct {
	ordered       *orderedSystem[F]
	system        System[F]
	theta         float64
	solver        Solver
	mass, damping *blocked.Matrix[F]
	matrices      stepCache[stepMatrix[F]]

	largestRatio float64                            // of A to M on the diagonal
	double       stepCache[implicitScheme[float64]] // for runInDouble, at any step
}

func newImplicit[F num.Float](ctx context.Context, s System[F], theta float64, solver Solver) (*implicitScheme[F], error) {
	ordered, err := newOrderedSystem(ctx, s)
	if err != nil {
		return nil, err
	}
	scheme := &implicitScheme[F]{ordered: ordered, system: s, theta: theta, solver: solver, largestRatio: largestRatio(s)}
	if scheme.mass, err = blocked.New(ctx, raw(s.Mass), ordered.stiffness.Layout); err == nil && s.Damping != nil {
		scheme.damping, err = blocked.New(ctx, raw(s.Damping), ordered.stiffness.Layout)
	}
	return scheme, err
}

func (s *implicitScheme[F]) StableStep() float64 { return s.ordered.stableStep }

// matrixFor returns M + Δt C/2 + θ Δt² A, ready for solves.
func (s *implicitScheme[F]) matrixFor(ctx context.Context, step float64) (*stepMatrix[F], error) {
	if s.theta == 0 && s.damping == nil {
		step = 0 // one matrix serves every step
	}
	return s.matrices.get(step, func() (*stepMatrix[F], error) {
		a := raw(s.system.Mass)
		if s.damping != nil {
			a = csr.Add(a, F(step/2), raw(s.system.Damping))
		}
		if s.theta != 0 {
			a = csr.Add(a, F(s.theta*step*step), raw(s.system.Stiffness))
		}
		return s.newStepMatrix(ctx, a)
	})
}

func (s *implicitScheme[F]) Run(ctx context.Context, p Problem[F], observe Observer[F]) error {
	if num.Single[F]() && s.stiffnessRatio(p.Step) > singleStiffnessRatio {
		return s.runInDouble(ctx, p, observe)
	}
	loop, err := newTimeLoop(s.ordered, p)
	if err != nil {
		return err
	}
	defer loop.team.Close()
	matrix, err := s.matrixFor(ctx, p.Step)
	if err != nil {
		return err
	}
	settings := krylov.Settings{Tolerance: s.tolerance(p.Step, p.Steps), MaxIterations: s.solver.MaxIterations}
	r := &implicitRun[F]{timeLoop: loop, scheme: s, solver: matrix.newSolver(loop.product, settings), loaded: -1}
	loop.guard.everyStep = true // a search costs little beside a solve
	for _, x := range []*[]F{&r.e, &r.rhs, &r.work} {
		*x = make([]F, len(loop.x))
	}
	for k := range r.loads {
		r.loads[k] = make([]F, len(s.ordered.stiffness.Order))
	}
	return r.run(ctx, r, observe)
}

type implicitRun[F num.Float] struct {
	*timeLoop[F]
	scheme       *implicitScheme[F]
	solver       *linearSolver[F]
	e, rhs, work []F
	loads        [3][]F // the last three loads, by index; that of step n is loads[n%3]
	loaded       int    // the last step whose load has been evaluated
}

func (r *implicitRun[F]) advance(ctx context.Context, n int) error {
	if err := r.rightHandSide(n); err != nil {
		return err
	}
	if err := r.solver.solve(ctx, r.e, r.rhs); err != nil {
		return r.explain(err, float64(n+1)*r.problem.Step)
	}
	simd.Axpy(r.v, F(differenceWeight(n)), r.e)
	r.move()
	return nil
}

// explain adds the time and the cure to the failure of an iterative solve.
func (r *implicitRun[F]) explain(err error, t float64) error {
	switch {
	case !errors.Is(err, assembly.ErrNotConverged):
		return err
	case max(num.FirstNonFinite(r.rhs), num.FirstNonFinite(r.e)) >= 0:
		return overflow[F](t)
	}
	return fmt.Errorf("%w, at time %g; raise Tolerance or MaxIterations, or use the direct solver", err, t)
}

// rightHandSide sets rhs for step n.
func (r *implicitRun[F]) rightHandSide(n int) error {
	theta := F(r.scheme.theta)
	// Crank–Nicolson needs the load one step ahead, and leapfrog does not.
	for ahead := n + int(math.Ceil(r.scheme.theta)); r.loaded < ahead; r.loaded++ {
		if err := r.problem.Load.Eval(float64(r.loaded+1)*r.problem.Step, r.loads[(r.loaded+1)%3]); err != nil {
			return err
		}
	}
	if n == 0 {
		theta = 0 // there is no load before time 0 to average with
	}
	before, now, after := r.loads[(n+2)%3], r.loads[n%3], r.loads[(n+1)%3]
	r.product.Mul(r.rhs, r.system.stiffness, r.x)
	step := F(r.problem.Step)
	for p, i := range r.system.stiffness.Order {
		r.rhs[p] = step * (step * ((1-2*theta)*now[i] + theta*(before[i]+after[i]) - r.rhs[p]))
	}
	if r.scheme.damping != nil {
		r.product.Mul(r.work, r.scheme.damping, r.v)
		simd.Axpy(r.rhs, -step, r.work)
	}
	// The second difference of the fixed unknowns is known, so its part of the left
	// side moves to the right.
	for k, e := range r.fixedSecondDifference {
		r.solver.fixedRows.AddRow(r.rhs, -e, k)
	}
	return nil
}

func (r *implicitRun[F]) energy() float64 {
	kinetic := r.bilinear(r.v, r.scheme.mass, r.v) / r.problem.Step / r.problem.Step
	if r.scheme.theta == 0 {
		return (kinetic + r.bilinear(r.earlier(1), r.system.stiffness, r.x)) / 2
	}
	mean := r.earlier(0.5)
	return (kinetic + r.bilinear(mean, r.system.stiffness, mean)) / 2
}
