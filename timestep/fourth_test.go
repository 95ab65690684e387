package timestep_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/timestep"
)

// partlyDiagonal returns a with only its diagonal outside the first rows and columns.
func partlyDiagonal[F num.Float](a *assembly.Matrix[F], coupled int) *assembly.Matrix[F] {
	var entries csr.Triplets[F]
	raw(a).Each(func(i, j int32, v F) {
		if i == j || int(max(i, j)) < coupled {
			entries.Add(i, j, v)
		}
	})
	return public(entries.Matrix(a.Rows, a.Cols))
}

// drawBlockSystem has a mass and a damping that are each diagonal in part, and perhaps a
// damping in proportion to the mass on top.
func drawBlockSystem[F num.Float](t *rapid.T, damping ...float64) timestep.System[F] {
	s := drawSystem[F](t, damping...)
	s.Mass = partlyDiagonal(s.Mass, rapid.IntRange(0, s.Mass.Rows).Draw(t, "coupled mass"))
	if s.Damping != nil {
		s.Damping = partlyDiagonal(s.Damping, rapid.IntRange(0, s.Mass.Rows).Draw(t, "coupled damping"))
		s.Damping = s.Damping.Add(rapid.SampledFrom([]F{0, 0.4}).Draw(t, "common rate"), s.Mass)
	}
	return s
}

// oscillation returns the problem whose solution is p cos t + q sin t. Its data refuse times
// outside the run.
func oscillation(t require.TestingT, r *rand.Rand, s timestep.System[float64], end float64) (timestep.Problem[float64], func(t float64) []float64) {
	n := s.Mass.Rows
	p, q := prop.Vector[float64](r, n), prop.Vector[float64](r, n)
	dynamic := s.Stiffness.Add(-1, s.Mass)
	cosines, sines, work := make([]float64, n), make([]float64, n), make([]float64, n)
	dynamic.MulVec(cosines, p)
	dynamic.MulVec(sines, q)
	if s.Damping != nil {
		s.Damping.MulVec(work, q)
		for i := range n {
			cosines[i] += work[i]
			sines[i] -= raw(s.Damping).RowDot(i, p)
		}
	}
	exact := func(time float64) []float64 {
		require.InDelta(t, end/2, time, end/2+1e-12)
		x := make([]float64, n)
		for i := range x {
			x[i] = p[i]*math.Cos(time) + q[i]*math.Sin(time)
		}
		return x
	}
	problem := timestep.Problem[float64]{Initial: p, Velocity: q}
	problem.Load.Terms = []timestep.Term[float64]{{Signal: math.Cos, Values: cosines[1:]}, {Signal: math.Cos, Values: make([]float64, n)}}
	problem.Load.Terms[1].Values[0], problem.Load.Terms[0].Indices = cosines[0], csr.Complement(n, []int32{0})
	problem.Load.General = func(time float64, dst []float64) error {
		for i := range dst {
			dst[i] = sines[i] * math.Sin(time)
		}
		return nil
	}
	problem.Boundary.General = func(time float64, dst []float64) error {
		for k, i := range s.Fixed {
			dst[k] = exact(time)[i]
		}
		return nil
	}
	return problem, exact
}

func TestFourthOrderWithAllData(t *testing.T) {
	prop.Once(t, func(t *rapid.T) {
		const end = 2.0
		s := drawBlockSystem[float64](t, 0, 1, 3)
		p, exact := oscillation(t, prop.Rand(t), s, end)
		scheme, err := timestep.FourthOrder[float64]{}.Prepare(t.Context(), s)
		require.NoError(t, err)
		var worst [2]float64
		x := make([]float64, s.Mass.Rows)
		for k, steps := range []int{50, 100} {
			p.Step, p.Steps = end/float64(steps), steps
			require.NoError(t, scheme.Run(t.Context(), p, func(n int, state timestep.State[float64]) error {
				state.Values(x, nil)
				for i, want := range exact(float64(n) * p.Step) {
					worst[k] = max(worst[k], math.Abs(x[i]-want))
				}
				return nil
			}))
		}
		require.Less(t, worst[1], 1e-6)
		require.Greater(t, math.Log2(worst[0]/worst[1]), 3.8)
	})
}

func TestFourthOrderKeepsOrLosesEnergy(t *testing.T) {
	prop.Check(t, fourthOrderEnergy[float32], fourthOrderEnergy[float64])
}

func fourthOrderEnergy[F num.Float](t *rapid.T) {
	s, r := drawBlockSystem[F](t, 0, 0.1, 100), prop.Rand(t)
	scheme, err := timestep.FourthOrder[F]{}.Prepare(t.Context(), s)
	require.NoError(t, err)
	p := timestep.Problem[F]{Step: scheme.StableStep(), Steps: 300, Initial: prop.Vector[F](r, s.Mass.Rows), Velocity: prop.Vector[F](r, s.Mass.Rows)}
	var energies []float64
	require.NoError(t, scheme.Run(t.Context(), p, func(_ int, state timestep.State[F]) error {
		energies = append(energies, state.Energy())
		return nil
	}))
	rounding := 2e4 * num.Eps[F]() * energies[0]
	require.Greater(t, slices.Min(energies), -rounding)
	for n := range p.Steps {
		require.Less(t, energies[n+1], energies[n]+rounding)
	}
	if s.Damping == nil {
		require.InDelta(t, energies[0], energies[p.Steps], rounding)
	}
}

func TestFourthOrderStepsAllocateNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	s := gridSystem[float64](r, 6, 6, 1)
	s.Mass, s.Damping, s.Fixed = partlyDiagonal(s.Mass, 30), partlyDiagonal(s.Damping, 4), []int32{1, 20}
	p, _ := oscillation(t, r, s, 1)
	p.Boundary.General = func(time float64, dst []float64) error { dst[0], dst[1] = time, 1; return nil }
	scheme, err := timestep.FourthOrder[float64]{}.Prepare(t.Context(), s)
	require.NoError(t, err)
	allocations := func(steps int) float64 {
		p.Step, p.Steps = 0.01, steps
		return testing.AllocsPerRun(3, func() { require.NoError(t, scheme.Run(t.Context(), p, nil)) })
	}
	require.InDelta(t, allocations(10), allocations(200), 2)
}

func TestFourthOrderRefusesBadInput(t *testing.T) {
	s := gridSystem[float64](rand.New(rand.NewPCG(1, 2)), 2, 2, 0)
	_, err := timestep.FourthOrder[float64]{MaxEigenvalue: -1}.Prepare(t.Context(), s)
	require.ErrorIs(t, err, timestep.ErrInvalid)
	scheme, err := timestep.FourthOrder[float64]{MaxEigenvalue: 1200}.Prepare(t.Context(), s)
	require.NoError(t, err)
	require.ErrorIs(t, scheme.Run(t.Context(), timestep.Problem[float64]{Step: 0.101, Steps: 1}, nil), timestep.ErrUnstable)
	s.Operator = new(assembly.Operator[float64])
	_, err = timestep.Blended[float64]{}.Prepare(t.Context(), s)
	require.ErrorContains(t, err, "only FourthOrder")
}
