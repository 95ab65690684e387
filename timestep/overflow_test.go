package timestep_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
	"github.com/swell/swell/timestep"
)

func TestObserverNeverSeesAnOverflow(t *testing.T) {
	prop.Both(t, observerNeverSeesAnOverflow[float32], observerNeverSeesAnOverflow[float64])
}

func observerNeverSeesAnOverflow[F num.Float](t *testing.T) {
	huge := math.MaxFloat64
	if num.Single[F]() {
		huge = math.MaxFloat32
	}
	jump := func(t float64) float64 { return 1 + huge/2*math.Floor(min(t/7, 1)) }
	sudden := timestep.Forcing[F]{Terms: []timestep.Term[F]{{Signal: jump, Values: []F{100}, Indices: []int32{0}}}}
	general := timestep.Forcing[F]{General: func(t float64, dst []F) error { dst[0], dst[1] = F(jump(t)), 0; return nil }}
	// The second unknown rests at 1 unless it is driven, and the first flies from 1.
	start := []F{1, 1}
	for cause, p := range map[string]timestep.Problem[F]{
		"velocity":     {Velocity: []F{F(huge / 100), 0}},
		"load":         {Load: sudden},
		"general load": {Load: general},
		"boundary":     {Boundary: sudden},
	} {
		s := timestep.System[F]{Mass: public(testmat.Diagonal([]F{1, 1})), Stiffness: public(testmat.Diagonal([]F{0, 0}))}
		if cause == "boundary" {
			s.Fixed = []int32{0}
		}
		p.Step, p.Steps, p.Initial = 1, 200, start
		for name, in := range integrators[F]() {
			x := make([]F, 2)
			err := prepare(t, in, s).Run(t.Context(), p, func(step int, state timestep.State[F]) error {
				state.Values(x, nil)
				require.True(t, num.Positive(x[0]) && x[1] == 1, "%s, %s: %v at step %d", name, cause, x, step)
				return nil
			})
			assert.ErrorIs(t, err, assembly.ErrNotFinite, "%s, %s", name, cause)
		}
	}
}

func TestOverflowOfTheEnergyOrOfAnIndefiniteSystem(t *testing.T) {
	indefinite := system{Mass: twoByTwo(1, 0, 0, 1), Stiffness: twoByTwo(1, 1000, 1000, 1)}
	for name, in := range integrators[float64]() {
		h, err := record(prepare(t, in, twoMasses()), problem{Step: 0.1, Steps: 9, Initial: []float64{1e200, 0}}, 2)
		assert.ErrorContains(t, err, "overflows float64", name)
		assert.Equal(t, -1, num.FirstNonFinite(h.energies), name)

		if scheme, err := in.Prepare(t.Context(), indefinite); err == nil {
			h, err = record(scheme, problem{Step: 0.05, Steps: 9000, Initial: []float64{1, 0}}, 2)
			assert.Error(t, err, name)
			assert.Equal(t, -1, max(num.FirstNonFinite(h.values), num.FirstNonFinite(h.energies)), name)
		}
	}
}

// Steps this long make Crank–Nicolson compute in float64, with all kinds of data.
func TestStiffSingleRunFollowsDouble(t *testing.T) {
	for _, solver := range []timestep.Solver{{}, {Iterative: true}} {
		single, double := stiffHistory[float32](t, solver), stiffHistory[float64](t, timestep.Solver{})
		assert.InDeltaSlice(t, double.values, single.values, 1e-4*peakOf(double.values))
		assert.InEpsilonSlice(t, double.energies, single.energies, 1e-4)
	}
}

func stiffHistory[F num.Float](t *testing.T, solver timestep.Solver) history[F] {
	r := rand.New(rand.NewPCG(1, 2))
	s := gridSystem[F](r, 5, 4, 1)
	s.Fixed = []int32{3, 11}
	h, err := record(prepare(t, timestep.CrankNicolson[F]{Solver: solver}, s), newDrivenProblem(r, s, 100, 10).Problem, s.Mass.Rows)
	require.NoError(t, err)
	return h
}

func peakOf(x []float64) (peak float64) {
	for _, v := range x {
		peak = max(peak, math.Abs(v))
	}
	return peak
}
