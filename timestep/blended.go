package timestep

import (
	"context"
	"math"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/internal/simd"
)

// Blended is leapfrog with an explicit inverse mass between the lumped and the
// true one. Lumping makes waves too slow and the true mass too fast, so the blend
// has far less dispersion than either. A step is one pass over each of the
// stiffness and mass matrices, and about 12 % shorter than that of [Lumped].
// Damping is lumped.
type Blended[F float32 | float64] struct{}

// blend is ϑ in the inverse mass W = D⁻¹ + ϑ D⁻¹ (D − M) D⁻¹.
const blend = 0.4

// Prepare implements [Integrator].
func (Blended[F]) Prepare(ctx context.Context, s System[F]) (Scheme[F], error) {
	return compiled.As[func(context.Context, System[F]) (Scheme[F], error)](compiledPrepareBlended)(ctx, s)
}

func prepareBlended[F float32 | float64](ctx context.Context, s System[F]) (Scheme[F], error) {
	system, err := newDiagonalSystem(ctx, s)
	if err != nil {
		return nil, err
	}
	if err := system.checkLumpedMass(s); err != nil {
		return nil, err
	}
	scheme := &blendedScheme[F]{system: system, consistentMass: raw(s.Mass)}
	g, err := scheme.blendMatrix(ctx, 0)
	if err != nil {
		return nil, err
	}
	// Without damping, W = D⁻¹ G D⁻¹.
	w, u := system.inverse(system.mass), make([]F, len(system.mass))
	err = system.limitStep(ctx, w, func(product *blocked.Multiplier[F], dst, x []F) {
		multiply(u, w, x)
		product.Mul(dst, g, u)
		multiply(dst, w, dst)
	})
	if err != nil {
		return nil, err
	}
	return scheme, nil
}

type blendedScheme[F num.Float] struct {
	system         *diagonalSystem[F]
	consistentMass *csr.Matrix[F] // M, by index
	blendMatrices  stepCache[blocked.Matrix[F]]
}

func (s *blendedScheme[F]) StableStep() float64 { return s.system.stableStep }

// blendMatrix returns the matrix G with which the second difference is
// −Δt² E⁻¹ G E⁻¹ y, for the residual y and the damped mass E = D + K.
// With L = ϑ (D − M) and K = Δt C/2,
//
//	G = E + L − L K (D E)⁻¹ L.
//
// Centred damping asks for (W⁻¹ + K)⁻¹, and this is its series to first order in
// K, cut where it errs low. So the scheme stays explicit and of second order,
// has a symmetric mass no less than W⁻¹, and is stable at the undamped step.
func (s *blendedScheme[F]) blendMatrix(ctx context.Context, step float64) (*blocked.Matrix[F], error) {
	if len(s.system.dampedPositions) == 0 {
		step = 0 // one matrix serves every step
	}
	return s.blendMatrices.get(step, func() (*blocked.Matrix[F], error) {
		layout, damped := s.system.stiffness.Layout, s.system.dampedMass(step)
		l := s.consistentMass.Scaled(-blend)
		l.AddDiagonal(func(i int) F { return blend * s.system.mass[layout.Place[i]] })
		g := l
		if step > 0 {
			square, err := s.dampingTerm(ctx, l, damped)
			if err != nil {
				return nil, err
			}
			g = csr.Add(l, -1, square)
		}
		g.AddDiagonal(func(i int) F { return damped[layout.Place[i]] })
		return blocked.New(ctx, g, layout)
	})
}

// dampingTerm returns L K (D E)⁻¹ L. It is formed as HᵀH, where H has the rows of L
// that are damped, each scaled by the root of its entry of K (D E)⁻¹.
func (s *blendedScheme[F]) dampingTerm(ctx context.Context, l *csr.Matrix[F], damped []F) (*csr.Matrix[F], error) {
	h := new(csr.Matrix[F])
	h.Reset(l.Cols)
	for _, p := range s.system.dampedPositions {
		scale := num.Sqrt((damped[p] - s.system.mass[p]) / damped[p] / s.system.mass[p])
		cols, vals := l.Row(int(s.system.stiffness.Order[p]))
		for k, j := range cols {
			h.Append(j, scale*vals[k])
		}
		h.EndRow()
	}
	return csr.MulParallel(ctx, h.Transpose(), h)
}

func (s *blendedScheme[F]) Run(ctx context.Context, p Problem[F], observe Observer[F]) error {
	loop, err := newTimeLoop(s.system.orderedSystem, p)
	if err != nil {
		return err
	}
	defer loop.team.Close()
	g, err := s.blendMatrix(ctx, p.Step)
	if err != nil {
		return err
	}
	residual := newResidual(s.system, loop)
	y, u := residual.y, make([]F, len(residual.y))
	r := &blendedRun[F]{timeLoop: loop, residual: residual, blendMatrix: g, u: u}
	r.stiffnessPass = residual.pass(func(lo, hi int) { simd.Weigh(u[lo:hi], y[lo:hi], residual.weight[lo:hi]) })
	update := func(lo, hi int) {
		simd.Advance(loop.next[lo:hi], loop.x[lo:hi], loop.v[lo:hi], y[lo:hi], residual.inverseMass[lo:hi])
	}
	r.massPass = func(chunk int) { g.Sweep(y, u, chunk, update) }
	return loop.run(ctx, r, observe)
}

type blendedRun[F num.Float] struct {
	*timeLoop[F]
	residual    *residual[F]
	blendMatrix *blocked.Matrix[F] // G
	u           []F                // Δt² E⁻¹ y: the lumped scheme's second difference, negated

	stiffnessPass func(chunk int) // forms u
	massPass      func(chunk int) // subtracts E⁻¹ G u from v, and sets next

	cg       krylov.CG[F] // for the energy
	momentum []F          // E v, for the energy
}

func (r *blendedRun[F]) advance(_ context.Context, n int) error {
	if err := r.residual.beginStep(n); err != nil {
		return err
	}
	r.team.Run(r.stiffnessPass)
	// At the fixed unknowns, the second difference is known, and G passes it on.
	for k, p := range r.system.fixedPositions {
		r.u[p] = -F(differenceWeight(n)) * r.fixedSecondDifference[k]
	}
	r.team.Run(r.massPass)
	return nil
}

// energy takes the mass E G⁻¹ E − K on the free unknowns. G is so close to E that
// a few iterations solve with it, and the error of the energy is the square of theirs.
func (r *blendedRun[F]) energy() float64 {
	system, dt := r.residual.system, r.problem.Step
	r.momentum = num.Resize(r.momentum, len(r.v))
	copy(r.momentum, system.mass)
	simd.Axpy(r.momentum, F(dt/2), system.damping)
	multiply(r.momentum, r.momentum, r.v)
	system.clearFixed(r.momentum)
	clear(r.u) // free between steps, so it takes G⁻¹ E v
	r.cg.Tolerance = math.Sqrt(num.Eps[F]()) / 10
	_, err := r.cg.Solve(context.Background(), func(dst, x []F) {
		r.product.Mul(dst, r.blendMatrix, x)
		system.clearFixed(dst)
	}, func(dst, x []F) { multiply(dst, r.residual.inverseMass, x) }, r.u, r.momentum)
	if err != nil {
		return math.NaN() // the solution has overflowed, which the run reports
	}
	kinetic := krylov.Dot(r.u, r.momentum) - dt/2*weightedSquares(system.damping, r.v)
	for _, p := range system.fixedPositions {
		kinetic += float64(system.mass[p]) * float64(r.v[p]) * float64(r.v[p])
	}
	return r.leapfrogEnergy(kinetic)
}
