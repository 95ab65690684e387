package timestep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
)

// Leapfrog is the explicit scheme with the true mass matrix. Each step solves
// with that matrix; the iterative way is preconditioned by its diagonal.
type Leapfrog[F float32 | float64] struct{ Solver Solver }

// CrankNicolson is stable at any step. Each solves with M + Δt² A/4; the
// iterative way is preconditioned by algebraic multigrid, which copes with graded
// meshes. Unless the problem gives the initial acceleration, that too comes from
// this matrix, as M alone would amplify what the step does not resolve.
type CrankNicolson[F float32 | float64] struct{ Solver Solver }

// Prepare implements [Integrator].
func (l Leapfrog[F]) Prepare(ctx context.Context, s System[F]) (Scheme[F], error) {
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
	err = scheme.limitStep(ctx, mass.inverseDiagonal, func(product *blocked.Multiplier[F], dst, x []F) {
		if solver == nil {
			solver = mass.newSolver(product)
			solver.cg.Settings = Solver{}.settings() // a loose tolerance must not loosen the bound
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
	scheme, err := newImplicit(ctx, s, 0.25, c.Solver)
	if err != nil {
		return nil, err
	}
	return scheme, nil
}

// An implicitScheme finds the second difference e from
//
//	(M + Δt C/2 + θ Δt² A) e = Δt² (b + θ δ²b − A x) − Δt C v.
type implicitScheme[F num.Float] struct {
	base[F]
	system        System[F]
	theta         float64
	solver        Solver
	mass, damping *blocked.Matrix[F]
	matrices      perStep[stepMatrix[F]]
}

func newImplicit[F num.Float](ctx context.Context, s System[F], theta float64, solver Solver) (*implicitScheme[F], error) {
	if err := solver.check(); err != nil {
		return nil, err
	}
	b, err := newBase(ctx, s)
	if err != nil {
		return nil, err
	}
	scheme := &implicitScheme[F]{base: b, system: s, theta: theta, solver: solver}
	if scheme.mass, err = blocked.New(ctx, raw(s.Mass), b.stiffness.Layout); err == nil && s.Damping != nil {
		scheme.damping, err = blocked.New(ctx, raw(s.Damping), b.stiffness.Layout)
	}
	return scheme, err
}

func (s *implicitScheme[F]) matrixFor(ctx context.Context, step float64) (*stepMatrix[F], error) {
	if s.theta == 0 && s.damping == nil {
		step = 0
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
	m, err := s.start(p)
	if err != nil {
		return err
	}
	defer m.team.Close()
	matrix, err := s.matrixFor(ctx, p.Step)
	if err != nil {
		return err
	}
	r := &implicitRun[F]{march: m, scheme: s, solver: matrix.newSolver(m.product), loaded: -1}
	for _, x := range []*[]F{&r.e, &r.rhs, &r.work} {
		*x = make([]F, len(m.x))
	}
	for k := range r.loads {
		r.loads[k] = make([]F, len(s.stiffness.Order))
	}
	return r.run(ctx, r, observe)
}

type implicitRun[F num.Float] struct {
	*march[F]
	scheme       *implicitScheme[F]
	solver       *linearSolver[F]
	e, rhs, work []F
	loads        [3][]F // b at step n is number n%3, by index
	loaded       int    // the last step for which it is known
}

func (r *implicitRun[F]) advance(ctx context.Context, n int) error {
	if err := r.rightHandSide(n); err != nil {
		return err
	}
	if err := r.solver.solve(ctx, r.e, r.rhs); err != nil {
		return r.explain(err, float64(n+1)*r.Step)
	}
	simd.Axpy(r.v, F(share(n)), r.e)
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

func (r *implicitRun[F]) rightHandSide(n int) error {
	theta := F(r.scheme.theta)
	for ahead := n + int(math.Ceil(r.scheme.theta)); r.loaded < ahead; r.loaded++ {
		if err := r.Load.Eval(float64(r.loaded+1)*r.Step, r.loads[(r.loaded+1)%3]); err != nil {
			return err
		}
	}
	if n == 0 {
		theta = 0
	}
	before, now, after := r.loads[(n+2)%3], r.loads[n%3], r.loads[(n+1)%3]
	r.product.Mul(r.rhs, r.stiffness, r.x)
	step := F(r.Step)
	for p, i := range r.stiffness.Order {
		r.rhs[p] = step * (step * ((1-2*theta)*now[i] + theta*(before[i]+after[i]) - r.rhs[p]))
	}
	if r.scheme.damping != nil {
		r.product.Mul(r.work, r.scheme.damping, r.v)
		simd.Axpy(r.rhs, -step, r.work)
	}
	for k, bend := range r.bend {
		r.solver.coupling.AddRow(r.rhs, -bend, k)
	}
	return nil
}

func (r *implicitRun[F]) Energy() float64 {
	kinetic := r.form(r.v, r.scheme.mass, r.v) / r.Step / r.Step
	if r.scheme.theta == 0 {
		return (kinetic + r.form(r.earlier(1), r.stiffness, r.x)) / 2
	}
	mean := r.earlier(0.5)
	return (kinetic + r.form(mean, r.stiffness, mean)) / 2
}
