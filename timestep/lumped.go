package timestep

import (
	"context"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
)

// Lumped is leapfrog with the mass and damping matrices replaced by their row
// sums, which must be positive for the mass. A step is one pass over the
// stiffness matrix.
type Lumped[F float32 | float64] struct {
	// FreeBlock sums only the mass's columns of unknowns that are not fixed, and
	// keeps the others as a load. That is how the library crest lumps; it is
	// less accurate.
	FreeBlock bool
}

// Prepare implements [Integrator].
func (l Lumped[F]) Prepare(ctx context.Context, s System[F]) (Scheme[F], error) {
	return compiled.As[func(context.Context, Lumped[F], System[F]) (Scheme[F], error)](compiledPrepareLumped)(ctx, l, s)
}

func prepareLumped[F float32 | float64](ctx context.Context, l Lumped[F], s System[F]) (Scheme[F], error) {
	system, err := newDiagonalSystem(ctx, s)
	if err != nil {
		return nil, err
	}
	scheme := &lumpedScheme[F]{system: system}
	if l.FreeBlock {
		// The mass is symmetric, so the fixed rows hold what the fixed columns added
		// to each row's sum.
		scheme.fixedMass = system.fixedRows(raw(s.Mass))
		for k, p := range scheme.fixedMass.Col {
			system.mass[p] -= scheme.fixedMass.Val[k]
		}
	}
	if err := system.checkLumpedMass(s); err != nil {
		return nil, err
	}
	w := system.inverse(system.mass)
	if err := system.limitStep(ctx, w, func(_ *blocked.Multiplier[F], dst, x []F) { multiply(dst, w, x) }); err != nil {
		return nil, err
	}
	return scheme, nil
}

type lumpedScheme[F float32 | float64] struct {
	system    *diagonalSystem[F]
	fixedMass *csr.Matrix[F] // the mass's fixedRows with FreeBlock, and otherwise nil
}

func (s *lumpedScheme[F]) StableStep() float64 { return s.system.stableStep }

func (s *lumpedScheme[F]) Run(ctx context.Context, p Problem[F], observe Observer[F]) error {
	loop, err := newTimeLoop(s.system.orderedSystem, p)
	if err != nil {
		return err
	}
	defer loop.team.Close()
	residual := newResidual(s.system, loop)
	r := &lumpedRun[F]{timeLoop: loop, scheme: s, residual: residual}
	r.pass = residual.pass(func(lo, hi int) {
		simd.Advance(loop.next[lo:hi], loop.x[lo:hi], loop.v[lo:hi], residual.y[lo:hi], residual.weight[lo:hi])
	})
	return loop.run(ctx, r, observe)
}

type lumpedRun[F float32 | float64] struct {
	*timeLoop[F]
	scheme   *lumpedScheme[F]
	residual *residual[F]
	pass     func(chunk int) // forms the residual and updates v and next
}

func (r *lumpedRun[F]) advance(_ context.Context, n int) error {
	if err := r.residual.beginStep(n); err != nil {
		return err
	}
	if fixedMass, dt := r.scheme.fixedMass, r.problem.Step; fixedMass != nil {
		// The acceleration of the fixed unknowns is a load on their neighbours.
		for k, e := range r.fixedSecondDifference {
			fixedMass.AddRow(r.residual.y, F(float64(e)/dt/dt), k)
		}
	}
	r.team.Run(r.pass)
	return nil
}

func (r *lumpedRun[F]) energy() float64 {
	return r.leapfrogEnergy(weightedSquares(r.scheme.system.mass, r.v))
}
