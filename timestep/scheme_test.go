package timestep_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
	"github.com/swell/swell/timestep"
)

func TestSchemesFollowTheirEquations(t *testing.T) {
	prop.Check(t, followEquations[float32], followEquations[float64])
}

func followEquations[F num.Float](t *rapid.T) {
	s, r := drawSystem[F](t, 0, 0.1, 10), prop.Rand(t)
	given := rapid.Bool().Draw(t, "acceleration")
	for name, in := range integrators[F]() {
		scheme := prepare(t, in, s)
		p := newDrivenProblem(rand.New(rand.NewPCG(r.Uint64(), 0)), s, min(1, 0.8*scheme.StableStep()), 8)
		if given {
			p.Acceleration = p.load.s
		}
		h, err := record(scheme, p.Problem, s.Mass.Rows)
		require.NoError(t, err, name)
		require.Less(t, testmat.RelativeError(h.values, newOracle(t, in, s, p.Step).march(p)), 300*num.Eps[F](), name)
	}
}

func TestSecondOrderInTime(t *testing.T) {
	const end = 2.0
	for _, damping := range []float64{0, 3} {
		for _, fixed := range [][]int32{nil, {0, 5, 6}} {
			r := rand.New(rand.NewPCG(3, 4))
			s := gridSystem[float64](r, 4, 3, damping)
			s.Fixed = fixed
			p, n := newDrivenProblem(r, s, 0, 0), s.Mass.Rows
			for name, in := range integrators[float64]() {
				scheme := prepare(t, in, s)
				want, acceleration := newOracle(t, in, s, 0).exact(p, end)
				for _, p.Acceleration = range [][]float64{nil, acceleration} {
					var errs []float64
					for _, p.Steps = range []int{500, 1000} {
						p.Step = end / float64(p.Steps)
						h, err := record(scheme, p.Problem, n)
						require.NoError(t, err)
						errs = append(errs, testmat.RelativeError(h.values[p.Steps*n:], want))
					}
					assert.InDelta(t, 2, math.Log2(errs[0]/errs[1]), 0.03,
						"%s, damping %v, fixed %v, given acceleration %v", name, damping, fixed, p.Acceleration != nil)
				}
			}
		}
	}
}

// With Δt² below ε, a scheme that solved for x itself would feel no force.
func TestShortStepsKeepSinglePrecision(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	s := gridSystem[float32](r, 3, 2, 1)
	s.Fixed = []int32{4}
	p := newDrivenProblem(r, s, 2e-4, 5000)
	for name, in := range integrators[float32]() {
		want, _ := newOracle(t, in, s, 0).exact(p, 1)
		h, err := record(prepare(t, in, s), p.Problem, 6)
		require.NoError(t, err)
		assert.Less(t, testmat.RelativeError(h.values[6*p.Steps:], want), 1e-3, name)
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	prop.Check(t, unitsDoNotMatter[float32], unitsDoNotMatter[float64])
}

func unitsDoNotMatter[F num.Float](t *rapid.T) {
	s := drawSystem[F](t, 0, 1)
	mass := rapid.SampledFrom([]F{0x1p-40, 1, 0x1p20}).Draw(t, "unit of mass")
	time := rapid.SampledFrom([]F{0x1p-30, 1, 0x1p20}).Draw(t, "unit of time")
	scaled := timestep.System[F]{Mass: public(raw(s.Mass).Scaled(mass)), Stiffness: public(raw(s.Stiffness).Scaled(mass / time / time)), Fixed: s.Fixed}
	if s.Damping != nil {
		scaled.Damping = public(raw(s.Damping).Scaled(mass / time))
	}
	initial := prop.Vector[F](prop.Rand(t), s.Mass.Rows)
	for name, in := range integrators[F]() {
		scheme, other := prepare(t, in, s), prepare(t, in, scaled)
		require.InEpsilon(t, min(1e3, scheme.StableStep()), min(1e3, other.StableStep()/float64(time)), 1e-3, name)
		step := min(1, 0.9*scheme.StableStep())
		want, err := record(scheme, timestep.Problem[F]{Step: step, Steps: 5, Initial: initial}, len(initial))
		require.NoError(t, err, name)
		got, err := record(other, timestep.Problem[F]{Step: step * float64(time), Steps: 5, Initial: initial}, len(initial))
		require.NoError(t, err, name)
		require.Less(t, testmat.RelativeError(got.values, num.Convert[float64](want.values)), 100*num.Eps[F](), name)
		require.InEpsilon(t, want.energies[0]*float64(mass/time/time), got.energies[0], 1e4*num.Eps[F](), name)
	}
}

func TestEnergy(t *testing.T) { prop.Check(t, energy[float32], energy[float64]) }

func energy[F num.Float](t *rapid.T) {
	s, r := drawSystem[F](t, 0, 0, 1e-3, 1, 30, 1e4, 1e9), prop.Rand(t)
	fraction := rapid.SampledFrom([]float64{0.9, 1}).Draw(t, "fraction of the stable step")
	n := s.Mass.Rows
	p := timestep.Problem[F]{Steps: 60, Initial: prop.Vector[F](r, n), Velocity: prop.Vector[F](r, n)}
	moderate := s.Damping == nil || slices.Max(s.Damping.Val) < 10
	if moderate && rapid.Bool().Draw(t, "acceleration") {
		p.Acceleration = prop.Vector[F](r, n)
	}
	for name, in := range integrators[F]() {
		scheme := prepare(t, in, s)
		p.Step = fraction * min(3, scheme.StableStep())
		h, err := record(scheme, p, n)
		require.NoError(t, err, name)

		// Rounding is relative to the terms of the energy, which nearly cancel at the limit.
		size := float64(max(slices.Max(h.values), -slices.Min(h.values)))
		rounding := 100 * num.Eps[F]() * (h.energies[0] + size*size*float64(slices.Max(s.Stiffness.Val)))
		require.Equal(t, h.energies[0], h.energies[1], name)
		require.GreaterOrEqual(t, slices.Min(h.energies), -rounding, name)
		for k, e := range h.energies[1:] {
			require.LessOrEqual(t, e, h.energies[k]+rounding, "%s, step %d", name, k+1)
		}
		if s.Damping == nil {
			require.InDelta(t, h.energies[0], h.energies[p.Steps], 3*rounding, name)
		}
		if moderate {
			x := num.Convert[float64](h.values)
			require.InDelta(t, newOracle(t, in, s, p.Step).energy(x[n:2*n], x[2*n:3*n], p.Step), h.energies[2], rounding, name)
		}
	}
}

func TestStableStep(t *testing.T) { prop.Check(t, stableStep[float32], stableStep[float64]) }

func stableStep[F num.Float](t *rapid.T) {
	s := drawSystem[F](t, 0, 5)
	for name, in := range integrators[F]() {
		scheme, o := prepare(t, in, s), newOracle(t, in, s, 0)
		if o.theta > 0 {
			require.Equal(t, math.Inf(1), scheme.StableStep())
			continue
		}
		require.LessOrEqual(t, scheme.StableStep(), o.stableStep(), name)
		require.Greater(t, scheme.StableStep(), 0.99*o.stableStep(), name)

		err := scheme.Run(t.Context(), timestep.Problem[F]{Step: math.Nextafter(scheme.StableStep(), 1e9), Steps: 1}, nil)
		require.ErrorIs(t, err, timestep.ErrUnstable, name)
		require.ErrorContains(t, err, fmt.Sprintf("%.6g", scheme.StableStep()))
	}
}
