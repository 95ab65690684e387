package timestep

import (
	"context"
	"math"
	"slices"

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
	e, err := newExplicit(ctx, s)
	if err != nil {
		return nil, err
	}
	if err := e.checkLumpedMass(s); err != nil {
		return nil, err
	}
	scheme := &blendedScheme[F]{explicit: e, consistent: raw(s.Mass)}
	core, err := scheme.core(ctx, 0)
	if err != nil {
		return nil, err
	}
	w, u := e.inverse(e.mass), make([]F, len(e.mass))
	err = e.limitStep(ctx, w, func(product *blocked.Multiplier[F], dst, x []F) {
		multiply(u, w, x)
		product.Mul(dst, core, u)
		multiply(dst, w, dst)
	})
	if err != nil {
		return nil, err
	}
	return scheme, nil
}

type blendedScheme[F num.Float] struct {
	*explicit[F]
	consistent *csr.Matrix[F]
	cores      perStep[blocked.Matrix[F]]
}

// core returns the matrix G with which the second difference is −Δt² E⁻¹ G E⁻¹ y.
// With L = ϑ (D − M) and K = Δt C/2,
//
//	G = E + L − L K (D E)⁻¹ L.
//
// Centred damping asks for (W⁻¹ + K)⁻¹, and this is its series to first order in
// K, cut where it errs low. So the scheme stays explicit and of second order,
// has a symmetric mass no less than W⁻¹, and is stable at the undamped step.
func (s *blendedScheme[F]) core(ctx context.Context, step float64) (*blocked.Matrix[F], error) {
	if len(s.damped) == 0 {
		step = 0
	}
	return s.cores.get(step, func() (*blocked.Matrix[F], error) {
		layout, damped := s.stiffness.Layout, s.dampedMass(step)
		l := s.consistent.Scaled(-blend)
		l.AddDiagonal(func(i int) F { return blend * s.mass[layout.Place[i]] })
		g := l
		if step > 0 {
			square, err := s.secondOrder(ctx, l, damped)
			if err != nil {
				return nil, err
			}
			g = csr.Add(l, -1, square)
		}
		g.AddDiagonal(func(i int) F { return damped[layout.Place[i]] })
		return blocked.New(ctx, g, layout)
	})
}

// secondOrder returns L K (D E)⁻¹ L.
func (s *blendedScheme[F]) secondOrder(ctx context.Context, l *csr.Matrix[F], damped []F) (*csr.Matrix[F], error) {
	half := new(csr.Matrix[F])
	half.Reset(l.Cols)
	for _, p := range s.damped {
		scale := num.Sqrt((damped[p] - s.mass[p]) / damped[p] / s.mass[p])
		cols, vals := l.Row(int(s.stiffness.Order[p]))
		for k, j := range cols {
			half.Append(j, scale*vals[k])
		}
		half.EndRow()
	}
	return csr.MulParallel(ctx, half.Transpose(), half)
}

func (s *blendedScheme[F]) Run(ctx context.Context, p Problem[F], observe Observer[F]) error {
	e, err := s.start(p)
	if err != nil {
		return err
	}
	defer e.team.Close()
	core, err := s.core(ctx, p.Step)
	if err != nil {
		return err
	}
	r := &blendedRun[F]{explicitRun: e, core: core, u: slices.Clone(e.y)}
	r.first = r.residualPass(func(lo, hi int) { simd.Weigh(r.u[lo:hi], r.y[lo:hi], r.weight[lo:hi]) })
	update := func(lo, hi int) {
		simd.Advance(r.next[lo:hi], r.x[lo:hi], r.v[lo:hi], r.y[lo:hi], r.inverseMass[lo:hi])
	}
	r.second = func(chunk int) { core.Sweep(r.y, r.u, chunk, update) }
	return r.run(ctx, r, observe)
}

type blendedRun[F num.Float] struct {
	*explicitRun[F]
	core          *blocked.Matrix[F]
	u             []F // the lumped scheme's second difference, negated
	first, second func(chunk int)

	cg       krylov.CG[F]
	momentum []F
}

func (r *blendedRun[F]) advance(_ context.Context, n int) error {
	if err := r.load(n); err != nil {
		return err
	}
	r.team.Run(r.first)
	for k, p := range r.explicit.fixed {
		r.u[p] = -F(share(n)) * r.bend[k]
	}
	r.team.Run(r.second)
	return nil
}

// Energy takes the mass E G⁻¹ E − K on the free unknowns. G is so close to E that
// a few iterations solve with it, and the error of the form is the square of theirs.
func (r *blendedRun[F]) Energy() float64 {
	r.momentum = num.Resize(r.momentum, len(r.v))
	copy(r.momentum, r.mass)
	simd.Axpy(r.momentum, F(r.Step/2), r.damping)
	multiply(r.momentum, r.momentum, r.v)
	r.explicit.clearFixed(r.momentum)
	clear(r.u)
	r.cg.Tolerance = math.Sqrt(num.Eps[F]()) / 10
	_, err := r.cg.Solve(context.Background(), func(dst, x []F) {
		r.product.Mul(dst, r.core, x)
		r.explicit.clearFixed(dst)
	}, func(dst, x []F) { multiply(dst, r.inverseMass, x) }, r.u, r.momentum)
	if err != nil {
		return math.NaN() // the solution has overflowed, which the run reports
	}
	kinetic := krylov.Dot(r.u, r.momentum) - r.Step/2*weightedSquares(r.damping, r.v)
	for _, p := range r.explicit.fixed {
		kinetic += float64(r.mass[p]) * float64(r.v[p]) * float64(r.v[p])
	}
	return r.energy(kinetic)
}
