package wave_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// busy returns a setup and a problem that have every kind of callback. Each calls
// hook with its name, and a place and a time as far as it has them, and adds the
// result to its value.
func busy(size float64, hook func(name string, p point, t float64) float64) (setup, problem) {
	field := func(name string) wave.Field[float64] {
		return func(p point) float64 { return 1 + p.X*p.Y + hook(name, p, 0) }
	}
	signal := func(name string) wave.Signal {
		return func(t float64) float64 { return math.Sin(5*t) + hook(name, point{}, t) }
	}
	both := func(name string) data {
		d, general := wave.Separable(field(name+" shape"), signal(name+" signal")), name+" general"
		d.General = func(p point, t float64) float64 { return p.X*t + hook(general, p, t) }
		return d
	}
	property := func(name string) wave.Property[float64] { return wave.Property[float64]{wave.Elsewhere: field(name)} }
	return setup{
			Size: size, Boundary: kinds{"corner": wave.Dirichlet, "outer": wave.Absorbing},
			Density: property("density"), Speed: property("speed"), Damping: property("damping"),
			Progress: func(int, int) { hook("patches", point{}, 0) },
		}, problem{
			End: 0.5, Steps: int(4 / size), Initial: field("initial"), Velocity: field("velocity"), Acceleration: field("acceleration"),
			Sources:   []wave.Source[float64]{{At: point{X: -0.25, Y: 0.125}, Signal: signal("source")}},
			Force:     both("force"),
			Boundary:  map[string]data{"corner": both("dirichlet"), "outer": both("flux")},
			Receivers: []point{{X: 0.1, Y: 0.1}, {X: -0.4, Y: -0.2}}, RecordEnergy: true,
			Exact: &wave.Exact[float64]{Terms: []wave.ExactTerm[float64]{{
				Shape: func(p point) value { return value{U: field("exact shape")(p), Dx: p.Y, Dy: p.X} }, Signal: signal("exact signal"),
			}}},
			Observe:  func(f *wave.Frame[float64]) error { hook("observer", point{}, f.Time); return nil },
			Progress: func(int, int) { hook("steps", point{}, 0) },
		}
}

func quiet(string, point, float64) float64 { return 0 }

// callbacks gives, for each hook of busy, what the error for its NaN must say.
var callbacks = map[string][]string{
	"density": {"density is NaN at ("}, "speed": {"speed is NaN at ("}, "damping": {"damping is NaN at ("},
	"initial": {"Initial", "time 0", "("}, "velocity": {"Velocity", "time 0", "("}, "acceleration": {"Acceleration", "time 0", "("},
	"source":      {"source at (-0.25, 0.125)", "time 0.25"},
	"force shape": {"Force", "("}, "force signal": {"Force", "time 0.25"}, "force general": {"Force", "at (", "time 0.25"},
	"dirichlet shape": {`"corner"`, "at ("}, "dirichlet signal": {`"corner"`, "time 0.25"}, "dirichlet general": {`"corner"`, "at (", "time 0.25"},
	"flux shape": {`"outer"`, "("}, "flux signal": {`"outer"`, "time 0.25"}, "flux general": {`"outer"`, "at (", "time 0.25"},
	"exact shape": {"exact solution", "("}, "exact signal": {"exact solution", "time 0.25"},
	"patches": nil, "steps": nil, "observer": nil,
}

func simulate(ctx context.Context, s setup, p problem) error {
	model, err := wave.NewModel(ctx, mesh.LShape[float64](), s)
	if err == nil {
		_, err = model.Run(ctx, p)
	}
	return err
}

func TestNaNFromACallback(t *testing.T) {
	for k, integrator := range integrators[float64]() {
		for culprit, texts := range callbacks {
			s, p := busy(0.4, func(name string, _ point, t float64) float64 {
				if timed := len(texts) > 0 && texts[len(texts)-1] == "time 0.25"; name == culprit && (!timed || t > 0.24) {
					return math.NaN()
				}
				return 0
			})
			s.Integrator, p.LoadDegree = integrator, 2*k // The first has the adaptive quadrature.
			err := simulate(t.Context(), s, p)
			assert.Equal(t, texts != nil, errors.Is(err, assembly.ErrNotFinite) || errors.Is(err, wave.ErrInvalid), "%s: %v", culprit, err)
			for _, text := range texts {
				assert.ErrorContains(t, err, text, culprit)
			}
		}
	}
	_, p := busy(0.4, quiet)
	p.Exact.General = func(_ point, t float64) value { return value{Dx: math.Sqrt(0.24 - t)} }
	err := simulate(t.Context(), setup{Size: 0.4}, p)
	refused(t, err, assembly.ErrNotFinite, "exact solution at time 0.25")
}

// leaksNothing fails the test if it ends with more goroutines than it has at this point.
func leaksNothing(t *testing.T) {
	before := runtime.NumGoroutine()
	t.Cleanup(func() {
		for tries := 0; runtime.NumGoroutine() > before && tries < 1000; tries++ {
			time.Sleep(time.Millisecond) // a goroutine that has reported its end may still be counted
		}
		assert.LessOrEqual(t, runtime.NumGoroutine(), before)
	})
}

func TestPanicReachesTheCaller(t *testing.T) {
	leaksNothing(t)
	for culprit := range callbacks {
		s, p := busy(0.05, func(name string, p point, _ float64) float64 {
			if name == culprit && (p == point{} || p.Y > 0.48 || p.Y < -0.48) { // these escape the first, serial look
				panic(culprit)
			}
			return 0
		})
		assert.PanicsWithValue(t, culprit, func() { _ = simulate(t.Context(), s, p) })
	}
}

// After a cancellation from any callback, no further step is taken.
func TestCancelFromEveryCallback(t *testing.T) {
	leaksNothing(t)
	for culprit := range callbacks {
		ctx, cancel := context.WithCancel(t.Context())
		var late atomic.Int32
		s, p := busy(0.05, func(name string, _ point, _ float64) float64 {
			if name == culprit {
				cancel()
			} else if name == "observer" && ctx.Err() != nil {
				late.Add(1)
			}
			return 0
		})
		err := simulate(ctx, s, p)
		assert.ErrorIs(t, err, context.Canceled, culprit)
		assert.LessOrEqual(t, late.Load(), int32(2), culprit)
		cancel()
	}
}

// A countdown is a context that is cancelled when it has been asked so many times.
type countdown struct {
	context.Context
	cancel func()
	left   atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestCancelAtEveryStage(t *testing.T) {
	leaksNothing(t)
	s, p := busy(0.4, quiet)
	p.Acceleration = nil
	higher := s
	higher.Degree = 2
	for name, work := range map[string]func(context.Context) error{
		"corrected": func(ctx context.Context) error { return simulate(ctx, s, p) },
		"degree 2":  func(ctx context.Context) error { return simulate(ctx, higher, p) },
		"modes": func(ctx context.Context) error {
			_, err := wave.Modes(ctx, mesh.LShape[float64](), setup{Size: 0.4}, wave.Eigenproblem[float64]{Count: 2})
			return err
		},
	} {
		for looks, done := int64(0), false; !done; looks += 1 + looks/3 {
			ctx := new(countdown)
			ctx.Context, ctx.cancel = context.WithCancel(t.Context())
			ctx.left.Store(looks)
			if err := work(ctx); ctx.left.Load() >= 0 {
				require.NoError(t, err, name)
				done = true
			} else {
				require.ErrorIs(t, err, context.Canceled, "%s, after %d looks", name, looks)
			}
			ctx.cancel()
		}
	}
}

func untimed(r *wave.Result[float64]) *wave.Result[float64] {
	r.Timing = wave.Result[float64]{}.Timing
	return r
}

func TestConcurrentRuns(t *testing.T) {
	s, p := busy(0.1, quiet)
	p.Acceleration = nil
	for _, s.Integrator = range integrators[float64]() {
		model := build(t, mesh.LShape[float64](), s)
		results := make([]*wave.Result[float64], 4)
		var runs sync.WaitGroup
		for k := range results {
			runs.Go(func() {
				own := p
				own.Steps += k % 2
				var err error
				results[k], err = model.Run(t.Context(), own)
				assert.NoError(t, err)
			})
		}
		runs.Wait()
		assert.Equal(t, untimed(run(t, model, p)), untimed(results[0]))
		assert.Equal(t, results[0], untimed(results[2]))
		assert.Equal(t, untimed(results[1]), untimed(results[3]))
	}
}

// large returns the busy problem, briefly, on enough unknowns for several workers.
func large() (setup, problem) {
	s, p := busy(0.012, quiet)
	p.End, p.Steps = 0.01, 8
	return s, p
}

func TestAnyNumberOfWorkers(t *testing.T) {
	s, p := large()
	var results []*wave.Result[float64]
	for _, workers := range []int{1, 2, 5} {
		prop.WithWorkers(workers, func() { results = append(results, untimed(solve(t, mesh.LShape[float64](), s, p))) })
		assert.Equal(t, results[0], results[len(results)-1], "%d workers", workers)
	}
}

func TestStepsAllocateNothing(t *testing.T) {
	s, p := busy(0.2, quiet)
	s.CorrectedLoad = true
	p.Observe = func(f *wave.Frame[float64]) error { f.Function(); return nil }
	for _, s.Integrator = range integrators[float64]() {
		model := build(t, mesh.LShape[float64](), s)
		var allocations [2]float64
		for k, steps := range []int{50, 250} {
			p.Steps = steps
			allocations[k] = testing.AllocsPerRun(2, func() { run(t, model, p) })
		}
		assert.InDelta(t, allocations[0], allocations[1], 20, "200 more steps of %T", s.Integrator)
	}
}

// AllocsPerRun allows one worker only. With more, the runtime may allocate a little
// to put them to sleep.
func TestThreadedStepsAllocateNothing(t *testing.T) {
	s, p := large()
	var first, last runtime.MemStats
	p.Steps, p.Observe = 300, func(f *wave.Frame[float64]) error {
		switch f.Step {
		case 5:
			runtime.ReadMemStats(&first)
		case f.Steps - 1:
			runtime.ReadMemStats(&last)
		}
		return nil
	}
	prop.WithWorkers(2, func() { solve(t, mesh.LShape[float64](), s, p) })
	assert.Less(t, last.Mallocs-first.Mallocs, uint64(p.Steps/3))
}

func TestFrames(t *testing.T) {
	t.Parallel()
	s, p := busy(0.2, quiet)
	model := build(t, mesh.LShape[float64](), s)
	var times, energies, trace, last []float64
	var done []int
	p.Steps, p.Progress = 2500, func(step, total int) { done = append(done, step, total) }
	p.Force, p.Exact = data{}, nil
	p.Observe = func(f *wave.Frame[float64]) error {
		values, err := f.Function().At(t.Context(), p.Receivers[:1])
		times, energies, trace, last = append(times, f.Time), append(energies, f.Energy()), append(trace, values[0].U), f.Coefficients()
		return err
	}
	r := run(t, model, p)
	assert.Equal(t, r.Times, times)
	assert.Equal(t, r.Energy, energies)
	assert.Equal(t, r.Final, last)
	assert.Less(t, distance(r.Traces[0], trace), 1e-14)
	assert.LessOrEqual(t, len(done)/2, 1000)
	assert.Equal(t, []int{2500, 2500}, done[len(done)-2:])

	stop := errors.New("seen enough")
	p.Observe = func(*wave.Frame[float64]) error { return stop }
	_, err := model.Run(t.Context(), p)
	assert.Equal(t, stop, err)
}
