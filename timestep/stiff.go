package timestep

import (
	"cmp"
	"context"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
)

// Crank–Nicolson is stable because the matrix that it solves with exceeds Δt² A/4 by
// M. On the smallest triangles of a graded mesh, M is a tiny part of that sum. A solve
// with a relative error δ above that part acts as if the mass were negative there,
// and the modes that change sign at every step then grow by about √δ a step. Rounding
// is such an error, and so is the residual of an iteration. This file bounds both.

// largestRatio returns the largest Aᵢᵢ/Mᵢᵢ of the free unknowns.
func largestRatio[F num.Float](s System[F]) (ratio float64) {
	for _, i := range csr.Complement(s.Mass.Rows, s.Fixed) {
		ratio = max(ratio, s.Stiffness.At(int(i), int(i))/s.Mass.At(int(i), int(i)))
	}
	return ratio
}

// stiffnessRatio returns the largest factor by which θ Δt² A exceeds M on the diagonal.
func (s *implicitScheme[F]) stiffnessRatio(step float64) float64 {
	return s.theta * step * step * s.largestRatio
}

// singleStiffnessRatio is the ratio up to which float32 keeps five digits of the mass.
const singleStiffnessRatio = 100

// tolerance returns the relative residual for the iterations of a run. It is the one
// asked for, unless that would neither keep two digits of the mass nor keep steps² δ
// to a hundredth. The stiffest modes gather errors in proportion to that product, and
// grow exponentially once it passes 1.
func (s *implicitScheme[F]) tolerance(step float64, steps int) float64 {
	asked := cmp.Or(s.solver.Tolerance, 10*num.Eps[F]())
	if ratio := s.stiffnessRatio(step); ratio > 1 {
		return min(asked, max(0.01/ratio, 0.01/float64(steps)/float64(steps), 10*num.Eps[F]()))
	}
	return asked
}

// runInDouble runs a problem on a copy of the scheme in float64. A factor in float64
// would not be enough, as the rounding of A x drives the same modes.
func (s *implicitScheme[F]) runInDouble(ctx context.Context, p Problem[F], observe Observer[F]) error {
	n, fixed := s.system.Mass.Rows, len(s.system.Fixed)
	if err := p.check(n, fixed, s.StableStep()); err != nil {
		return err
	}
	double, err := s.double.get(0, func() (*implicitScheme[float64], error) {
		solver := s.solver
		solver.Tolerance = cmp.Or(solver.Tolerance, 10*num.Eps[F]())
		system := System[float64]{
			Mass: doubleMatrix(s.system.Mass), Stiffness: doubleMatrix(s.system.Stiffness), Damping: doubleMatrix(s.system.Damping),
			Fixed: s.system.Fixed,
		}
		return newImplicit(ctx, system, s.theta, solver)
	})
	if err != nil {
		return err
	}
	state := &roundedState[F]{all: make([]float64, n)}
	return double.Run(ctx, Problem[float64]{
		Step: p.Step, Steps: p.Steps,
		Initial: doubleVector(p.Initial), Velocity: doubleVector(p.Velocity), Acceleration: doubleVector(p.Acceleration),
		Load: doubleForcing(p.Load, n), Boundary: doubleForcing(p.Boundary, fixed),
	}, func(step int, exact State[float64]) error {
		state.State = exact
		if exact.Values(state.all, nil); !(largestMagnitude(state.all) <= largestValue[F]()) {
			return overflow[F](float64(step) * p.Step)
		}
		if observe == nil {
			return nil
		}
		return observe(step, state)
	})
}

// A roundedState shows a state of float64 in the precision F.
type roundedState[F num.Float] struct {
	State[float64]
	all []float64 // its values
}

func (s *roundedState[F]) Values(dst []F, indices []int32) {
	if indices == nil {
		for i, x := range s.all {
			dst[i] = F(x)
		}
	}
	for k, i := range indices {
		dst[k] = F(s.all[i])
	}
}

// doubleVector returns x in float64. Nil stays nil, here and in doubleMatrix.
func doubleVector[F num.Float](x []F) []float64 {
	if x == nil {
		return nil
	}
	return num.Convert[float64](x)
}

func doubleMatrix[F num.Float](a *assembly.Matrix[F]) *assembly.Matrix[float64] {
	if a == nil {
		return nil
	}
	return (*assembly.Matrix[float64])(csr.Convert[float64](raw(a)))
}

// doubleForcing returns f, a vector of length n, in float64.
func doubleForcing[F num.Float](f Forcing[F], n int) (double Forcing[float64]) {
	for _, term := range f.Terms {
		// The signal is still rounded, so that one past the range of F is reported.
		signal := func(t float64) float64 { return float64(F(term.Signal(t))) }
		double.Terms = append(double.Terms, Term[float64]{Signal: signal, Values: doubleVector(term.Values), Indices: term.Indices})
	}
	if f.General != nil {
		values := make([]F, n)
		double.General = func(t float64, dst []float64) error {
			err := f.General(t, values)
			for i, v := range values {
				dst[i] = float64(v)
			}
			return err
		}
	}
	return double
}
