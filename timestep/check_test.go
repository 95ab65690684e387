package timestep_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/testkit/testmat"
	"github.com/swell/swell/timestep"
)

type (
	system  = timestep.System[float64]
	problem = timestep.Problem[float64]
	term    = timestep.Term[float64]
)

func twoByTwo(a, b, c, d float64) *assembly.Matrix[float64] {
	return &assembly.Matrix[float64]{Rows: 2, Cols: 2, RowStart: []int{0, 2, 4}, Col: []int32{0, 1, 0, 1}, Val: []float64{a, b, c, d}}
}

func twoMasses() system {
	return system{Mass: twoByTwo(2, 1, 1, 2), Stiffness: twoByTwo(1, -1, -1, 1)}
}

func TestBadSystems(t *testing.T) {
	for message, spoil := range map[string]func(*system){
		"needs a mass":             func(s *system) { s.Mass = nil },
		"and a stiffness":          func(s *system) { s.Stiffness = nil },
		"mass matrix is 1×1":       func(s *system) { s.Mass = public(testmat.Diagonal([]float64{1})) },
		"damping matrix is 0×0":    func(s *system) { s.Damping = new(assembly.Matrix[float64]) },
		"stiffness matrix: row 0":  func(s *system) { s.Stiffness.Col[1] = 2 },
		"entry (1, 1) is NaN":      func(s *system) { s.Mass.Val[3] = math.NaN() },
		"not symmetric at (0, 1)":  func(s *system) { s.Stiffness.Val[1] = -0.9 },
		"fixed unknown 2":          func(s *system) { s.Fixed = []int32{2} },
		"fixed unknown -1":         func(s *system) { s.Fixed = []int32{-1} },
		"fixed unknown 1":          func(s *system) { s.Fixed = []int32{1, 1} },
		"fixed unknown 0":          func(s *system) { s.Fixed = []int32{1, 0} },
		"row 1 of the mass matrix": func(s *system) { s.Mass = twoByTwo(1, 0, 0, 0) },
		"stiffness matrix has -1":  func(s *system) { s.Stiffness = twoByTwo(-1, 1, 1, -1) },
		"damping matrix has -2":    func(s *system) { s.Damping = twoByTwo(0, 0, 0, -2) },
	} {
		s := twoMasses()
		spoil(&s)
		for name, in := range integrators[float64]() {
			scheme, err := in.Prepare(t.Context(), s)
			assert.Nil(t, scheme, "%s: %s", name, message)
			assert.ErrorIs(t, err, timestep.ErrInvalid, "%s: %s", name, message)
			assert.ErrorContains(t, err, message, name)
		}
	}
}

func TestMatricesThatDoNotSuitTheIntegrator(t *testing.T) {
	lumped, blended := timestep.Lumped[float64]{}, timestep.Blended[float64]{}
	leapfrog, iterative := timestep.Leapfrog[float64]{}, timestep.Leapfrog[float64]{Solver: timestep.Solver{Iterative: true}}
	for _, c := range []struct {
		in            timestep.Integrator[float64]
		mass, damping *assembly.Matrix[float64]
		want          error
		message       string
	}{
		{lumped, twoByTwo(1, -1, -1, 3), nil, timestep.ErrInvalid, "row 0 of the mass matrix sums to 0"},
		{blended, twoByTwo(5, -2, -2, 1), nil, timestep.ErrInvalid, "row 1 of the mass matrix sums to -1"},
		{lumped, twoByTwo(1, 0, 0, 1), twoByTwo(5, -2, -2, 1), timestep.ErrInvalid, "row 1 of the damping matrix sums to -1"},
		{blended, twoByTwo(2, -1.9, -1.9, 2), nil, timestep.ErrInvalid, "positive definite"},
		{leapfrog, twoByTwo(1, 2, 2, 1), nil, assembly.ErrSingular, "definite"},
		{iterative, twoByTwo(1, 2, 2, 1), nil, assembly.ErrNotConverged, "residual"},
	} {
		scheme, err := c.in.Prepare(t.Context(), system{Mass: c.mass, Stiffness: twoMasses().Stiffness, Damping: c.damping})
		assert.Nil(t, scheme, c.message)
		assert.ErrorIs(t, err, c.want, c.message)
		assert.ErrorContains(t, err, c.message)
	}
}

func TestSolverSettings(t *testing.T) {
	both := func(s timestep.Solver) []timestep.Integrator[float64] {
		return []timestep.Integrator[float64]{timestep.Leapfrog[float64]{Solver: s}, timestep.CrankNicolson[float64]{Solver: s}}
	}
	for _, bad := range []timestep.Solver{
		{Tolerance: 1e-6}, {MaxIterations: 5}, {Iterative: true, MaxIterations: -1},
		{Iterative: true, Tolerance: -1}, {Iterative: true, Tolerance: 1}, {Iterative: true, Tolerance: math.NaN()},
	} {
		for _, in := range both(bad) {
			_, err := in.Prepare(t.Context(), twoMasses())
			assert.ErrorIs(t, err, timestep.ErrInvalid, "%+v", bad)
		}
	}

	r := rand.New(rand.NewPCG(1, 2))
	s := gridSystem[float64](r, 20, 20, 0)
	p := newDrivenProblem(r, s, 0.2, 2).Problem
	for k, in := range both(timestep.Solver{Iterative: true, MaxIterations: 4}) {
		err := prepare(t, in, s).Run(t.Context(), p, nil)
		assert.ErrorIs(t, err, assembly.ErrNotConverged)
		assert.ErrorContains(t, err, "after 4 iterations")
		assert.ErrorContains(t, err, "MaxIterations")

		loose := prepare(t, both(timestep.Solver{Iterative: true, MaxIterations: 4, Tolerance: 0.1})[k], s)
		assert.NoError(t, loose.Run(t.Context(), p, nil))
		assert.InDelta(t, 1/prepare(t, both(timestep.Solver{})[k], s).StableStep(), 1/loose.StableStep(), 1e-9)
	}
}

func TestBadProblems(t *testing.T) {
	s := twoMasses()
	s.Fixed = []int32{1}
	load := func(bad term) func(*problem) { return func(p *problem) { p.Load.Terms = []term{bad} } }
	for _, c := range []struct {
		want    error
		message string
		spoil   func(*problem)
	}{
		{timestep.ErrInvalid, "of 0", func(p *problem) { p.Step = 0 }},
		{timestep.ErrInvalid, "of -1", func(p *problem) { p.Step = -1 }},
		{timestep.ErrInvalid, "of NaN", func(p *problem) { p.Step = math.NaN() }},
		{timestep.ErrInvalid, "of +Inf", func(p *problem) { p.Step = math.Inf(1) }},
		{timestep.ErrInvalid, "0 steps", func(p *problem) { p.Steps = 0 }},
		{timestep.ErrInvalid, "Initial has 1 entries", func(p *problem) { p.Initial = []float64{1} }},
		{timestep.ErrInvalid, "Velocity has 0 entries", func(p *problem) { p.Velocity = []float64{} }},
		{assembly.ErrNotFinite, "entry 1 of Acceleration", func(p *problem) { p.Acceleration = []float64{0, math.Inf(1)} }},
		{timestep.ErrInvalid, "term 0 of Load has no signal", load(term{Values: []float64{1, 1}})},
		{timestep.ErrInvalid, "term 0 of Load has 1 entries", load(term{Signal: math.Sin, Values: []float64{1}})},
		{timestep.ErrInvalid, "has 0 entries, not 1", load(term{Signal: math.Sin, Indices: []int32{1}})},
		{timestep.ErrInvalid, "index 2", load(term{Signal: math.Sin, Values: []float64{1}, Indices: []int32{2}})},
		{assembly.ErrNotFinite, "entry 0 of term 0", load(term{Signal: math.Sin, Values: []float64{math.NaN(), 1}})},
		{timestep.ErrInvalid, "Boundary has 2 entries", func(p *problem) { p.Boundary.Terms = []term{{Signal: math.Sin, Values: []float64{1, 1}}} }},
	} {
		p := problem{Step: 0.1, Steps: 3}
		c.spoil(&p)
		for name, in := range integrators[float64]() {
			h, err := record(prepare(t, in, s), p, 2)
			assert.ErrorIs(t, err, c.want, "%s: %s", name, c.message)
			assert.ErrorContains(t, err, c.message, name)
			assert.Empty(t, h.values, name)
		}
	}
}

func TestNaNFromACallbackComesWithItsTime(t *testing.T) {
	s := twoMasses()
	s.Fixed = []int32{1}
	signal := func(t float64) float64 { return math.Sqrt(0.6 - t) }
	for _, f := range []timestep.Forcing[float64]{
		{Terms: []term{{Signal: signal, Values: []float64{1}, Indices: []int32{0}}}},
		{General: func(t float64, dst []float64) error { clear(dst); dst[0] = signal(t); return nil }},
	} {
		for name, in := range integrators[float64]() {
			for _, p := range []problem{{Step: 0.25, Steps: 9, Load: f}, {Step: 0.25, Steps: 9, Boundary: f}} {
				h, err := record(prepare(t, in, s), p, 2)
				assert.ErrorIs(t, err, assembly.ErrNotFinite, name)
				assert.ErrorContains(t, err, "NaN at time 0.75", name)
				assert.False(t, math.IsNaN(h.energies[len(h.energies)-1]), name)
			}
		}
	}
}

func TestOverflowIsAnError(t *testing.T) {
	s := timestep.System[float32]{Mass: public(testmat.Diagonal([]float32{1})), Stiffness: public(testmat.Diagonal([]float32{0}))}
	push := timestep.Forcing[float32]{Terms: []timestep.Term[float32]{{Signal: math.Exp, Values: []float32{1e35}}}}
	for name, in := range integrators[float32]() {
		for _, p := range []timestep.Problem[float32]{{Step: 1, Steps: 9, Velocity: []float32{1e38}}, {Step: 1, Steps: 20, Load: push}} {
			err := prepare(t, in, s).Run(t.Context(), p, nil)
			require.ErrorIs(t, err, assembly.ErrNotFinite, name)
			assert.ErrorContains(t, err, "overflows float32", name)
		}
	}
}
