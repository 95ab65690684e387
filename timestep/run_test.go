package timestep_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
	"github.com/swell/swell/timestep"
)

func TestSameOnAnyNumberOfWorkers(t *testing.T) {
	prop.Both(t, sameOnAnyWorkers[float32], sameOnAnyWorkers[float64])
}

func sameOnAnyWorkers[F num.Float](t *testing.T) {
	s := largeSystem[F]()
	require.Greater(t, blocked.NewLayout(raw(s.Stiffness)).Chunks(), 2)
	for name, in := range integrators[F]() {
		var runs []history[F]
		for _, workers := range []int{1, 3} {
			prop.WithWorkers(workers, func() {
				scheme := prepare(t, in, s)
				p := newDrivenProblem(rand.New(rand.NewPCG(1, 2)), s, min(1, scheme.StableStep()), 3)
				h, err := record(scheme, p.Problem, s.Mass.Rows)
				require.NoError(t, err)
				runs = append(runs, h)
			})
		}
		assert.True(t, slices.Equal(runs[0].values, runs[1].values), name)
		assert.Equal(t, runs[0].energies, runs[1].energies, name)
	}
}

// Loads and damping are added strip by strip, which only a large system shows.
func TestLumpedEquationHoldsAcrossChunks(t *testing.T) {
	const dt = 0.1
	s := largeSystem[float64]()
	n, p := s.Mass.Rows, newDrivenProblem(rand.New(rand.NewPCG(1, 2)), s, dt, 2)
	h, err := record(prepare(t, timestep.Lumped[float64]{}, s), p.Problem, n)
	require.NoError(t, err)
	last, now, next := h.values[:n], h.values[n:2*n], h.values[2*n:]
	mass, damping, worst := s.Mass.RowSums(), s.Damping.RowSums(), 0.0
	for i := range n {
		if !slices.Contains(s.Fixed, int32(i)) {
			force := mass[i]*(next[i]-2*now[i]+last[i])/(dt*dt) + damping[i]*(next[i]-last[i])/(2*dt) + raw(s.Stiffness).RowDot(i, now)
			worst = max(worst, math.Abs(force-p.load.at(dt, i)))
		}
	}
	assert.Less(t, worst, 1e-11)
}

func TestStepsAllocateNothing(t *testing.T) {
	const warm, measured = 2, 12
	s := largeSystem[float32]()
	x, probes := make([]float32, s.Mass.Rows), []int32{5, 0}
	p := newDrivenProblem(rand.New(rand.NewPCG(1, 2)), s, 0.1, warm+measured)
	for name, in := range integrators[float32]() {
		var before, after runtime.MemStats
		require.NoError(t, prepare(t, in, s).Run(t.Context(), p.Problem, func(step int, state timestep.State[float32]) error {
			state.Values(x, nil)
			state.Values(x, probes)
			state.Energy()
			switch step {
			case warm:
				runtime.ReadMemStats(&before)
			case p.Steps:
				runtime.ReadMemStats(&after)
			}
			return nil
		}))
		// The runtime itself may allocate a few times, to park a thread.
		assert.Less(t, after.Mallocs-before.Mallocs, uint64(measured), name)
	}
}

func TestConcurrentRuns(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	s := gridSystem[float64](r, 9, 8, 1)
	s.Fixed = []int32{3, 40}
	for name, in := range integrators[float64]() {
		shared := prepare(t, in, s)
		var wg sync.WaitGroup
		for _, step := range []float64{0.1, 0.2, 0.1, 0.05} {
			p := newDrivenProblem(r, s, step, 10)
			want, err := record(prepare(t, in, s), p.Problem, s.Mass.Rows)
			require.NoError(t, err)
			wg.Go(func() {
				for range 3 {
					got, err := record(shared, p.Problem, s.Mass.Rows)
					assert.NoError(t, err, name)
					assert.Equal(t, want, got, name)
				}
			})
		}
		wg.Wait()
	}
}

func TestObserverSeesEveryStep(t *testing.T) {
	build := func() (timestep.System[float64], drivenProblem[float64]) {
		r := rand.New(rand.NewPCG(1, 2))
		s := gridSystem[float64](r, 3, 3, 1)
		s.Fixed = []int32{2}
		p := newDrivenProblem(r, s, 0.1, 3)
		p.Initial[2] = 99 // the boundary value takes its place
		return s, p
	}
	s, p := build()
	for name, in := range integrators[float64]() {
		var steps []int
		all, some := make([]float64, 9), make([]float64, 3)
		require.NoError(t, prepare(t, in, s).Run(t.Context(), p.Problem, func(step int, state timestep.State[float64]) error {
			steps = append(steps, step)
			state.Values(all, nil)
			state.Values(some, []int32{8, 2, 8})
			state.Values(nil, []int32{})
			assert.Equal(t, []float64{all[8], all[2], all[8]}, some, name)
			assert.InDelta(t, p.boundary.at(float64(step)*p.Step, 0), all[2], 1e-15, name)
			return nil
		}))
		assert.Equal(t, []int{0, 1, 2, 3}, steps, name)
	}
	system, problem := build()
	assert.Equal(t, system, s, "the system is unchanged")
	assert.Equal(t, []any{problem.Initial, problem.Velocity, problem.Load.Terms[1].Indices, problem.load},
		[]any{p.Initial, p.Velocity, p.Load.Terms[1].Indices, p.load}, "the problem is unchanged")
}

func TestSmallestSystems(t *testing.T) {
	prop.Both(t, smallestSystems[float32], smallestSystems[float64])
}

func smallestSystems[F num.Float](t *testing.T) {
	diagonal := func(m, a []F, fixed ...int32) timestep.System[F] {
		return timestep.System[F]{Mass: public(testmat.Diagonal(m)), Stiffness: public(testmat.Diagonal(a)), Fixed: fixed}
	}
	ramp := timestep.Forcing[F]{Terms: []timestep.Term[F]{{Signal: func(t float64) float64 { return t }, Values: []F{1, 2}}}}
	massless := diagonal([]F{1, 0}, []F{0, 0}, 1)
	massless.Mass.RowStart[2], massless.Mass.Col, massless.Mass.Val = 1, massless.Mass.Col[:1], massless.Mass.Val[:1]
	for _, c := range []struct {
		name    string
		system  timestep.System[F]
		problem timestep.Problem[F]
		want    []F // at time 1
	}{
		{"no unknown", diagonal(nil, nil), timestep.Problem[F]{}, nil},
		{"all fixed", diagonal([]F{1, 1}, []F{1, 1}, 0, 1), timestep.Problem[F]{Boundary: ramp}, []F{1, 2}},
		{"at rest", diagonal([]F{1}, []F{1}), timestep.Problem[F]{}, []F{0}},
		{"oscillator", diagonal([]F{2}, []F{8}), timestep.Problem[F]{Initial: []F{1}}, []F{F(math.Cos(2))}},
		{"free flight", diagonal([]F{2}, []F{0}), timestep.Problem[F]{Velocity: []F{3}}, []F{3}},
		{"no mass where fixed", massless, timestep.Problem[F]{Velocity: []F{3, 0}}, []F{3, 0}},
	} {
		c.problem.Step, c.problem.Steps = 0.01, 100
		for name, in := range integrators[F]() {
			h, err := record(prepare(t, in, c.system), c.problem, len(c.want))
			require.NoError(t, err, "%s, %s", c.name, name)
			assert.InDeltaSlice(t, c.want, h.values[100*len(c.want):], 1e-4, "%s, %s", c.name, name)
			assert.Equal(t, -1, num.FirstNonFinite(h.energies), "%s, %s", c.name, name)
		}
	}
}

// Synctest fails a test that leaves a goroutine blocked.
func TestInterruptedRunsLeaveNoGoroutine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, stop := gridSystem[float32](rand.New(rand.NewPCG(1, 2)), 70, 70, 0), errors.New("stop")
		require.Greater(t, blocked.NewLayout(raw(s.Stiffness)).Chunks(), 1)
		p := timestep.Problem[float32]{Step: 0.1, Steps: math.MaxInt, Initial: num.Filled(s.Mass.Rows, float32(1))}
		for name, in := range integrators[float32]() {
			scheme := prepare(t, in, s)
			ctx, cancel := context.WithCancel(t.Context())
			run := func(atSecondStep func() error) error {
				return scheme.Run(ctx, p, func(step int, _ timestep.State[float32]) error {
					require.LessOrEqual(t, step, 2, name)
					if step < 2 {
						return nil
					}
					return atSecondStep()
				})
			}
			assert.Equal(t, stop, run(func() error { return stop }), name)
			assert.PanicsWithValue(t, stop, func() { _ = run(func() error { panic(stop) }) }, name)

			broken := p
			broken.Load.General = func(float64, []float32) error { return stop }
			assert.Equal(t, stop, scheme.Run(ctx, broken, nil), name)
			broken.Load.General = func(float64, []float32) error { panic(stop) }
			assert.PanicsWithValue(t, stop, func() { _ = scheme.Run(ctx, broken, nil) }, name)

			assert.Equal(t, context.Canceled, run(func() error { cancel(); return nil }), name)
			assert.Equal(t, context.Canceled, scheme.Run(ctx, timestep.Problem[float32]{Step: 0.05, Steps: 1}, nil), name)
			_, err := in.Prepare(ctx, s)
			assert.Equal(t, context.Canceled, err, name)
		}
	})
}
