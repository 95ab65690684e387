package timestep

import (
	"context"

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
	e, err := newExplicit(ctx, s)
	if err != nil {
		return nil, err
	}
	scheme := &lumpedScheme[F]{explicit: e}
	if l.FreeBlock {
		scheme.coupling = e.fixedRows(raw(s.Mass))
		for k, p := range scheme.coupling.Col {
			e.mass[p] -= scheme.coupling.Val[k]
		}
	}
	if err := e.checkLumpedMass(s); err != nil {
		return nil, err
	}
	w := e.inverse(e.mass)
	if err := e.limitStep(ctx, w, func(_ *blocked.Multiplier[F], dst, x []F) { multiply(dst, w, x) }); err != nil {
		return nil, err
	}
	return scheme, nil
}

type lumpedScheme[F float32 | float64] struct {
	*explicit[F]
	coupling *csr.Matrix[F] // the mass's rows of fixed unknowns, by place; or nil
}

func (s *lumpedScheme[F]) Run(ctx context.Context, p Problem[F], observe Observer[F]) error {
	e, err := s.start(p)
	if err != nil {
		return err
	}
	defer e.team.Close()
	r := &lumpedRun[F]{explicitRun: e, coupling: s.coupling}
	r.pass = r.residualPass(func(lo, hi int) {
		simd.Advance(r.next[lo:hi], r.x[lo:hi], r.v[lo:hi], r.y[lo:hi], r.weight[lo:hi])
	})
	return r.run(ctx, r, observe)
}

type lumpedRun[F float32 | float64] struct {
	*explicitRun[F]
	coupling *csr.Matrix[F]
	pass     func(chunk int)
}

func (r *lumpedRun[F]) advance(_ context.Context, n int) error {
	if err := r.load(n); err != nil {
		return err
	}
	if r.coupling != nil {
		for k, bend := range r.bend {
			r.coupling.AddRow(r.y, F(float64(bend)/r.Step/r.Step), k)
		}
	}
	r.team.Run(r.pass)
	return nil
}

func (r *lumpedRun[F]) Energy() float64 { return r.energy(weightedSquares(r.mass, r.v)) }
