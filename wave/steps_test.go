package wave_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/corrector"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

// A forwarder holds an integrator in a field, and passes on nothing but the system.
type forwarder struct{ inner timestep.Integrator[float64] }

func (f forwarder) Prepare(_ context.Context, s timestep.System[float64]) (timestep.Scheme[float64], error) {
	scheme, err := f.inner.Prepare(context.Background(), s)
	if err != nil {
		return nil, fmt.Errorf("forwarded: %w", err)
	}
	return struct{ timestep.Scheme[float64] }{scheme}, nil
}

// disguises returns the integrator as it is, embedded, and held in a field.
func disguises(in timestep.Integrator[float64]) []timestep.Integrator[float64] {
	return []timestep.Integrator[float64]{in, struct{ timestep.Integrator[float64] }{in}, &forwarder{in}}
}

func TestWrappedIntegratorsActAsThemselves(t *testing.T) {
	t.Parallel()
	m, p := mesh.LShape[float64](), shot(1, 1, point{X: -0.2}, point{X: 0.2, Y: 0.2})
	damped := setup{Size: 0.2, CorrectedMass: true, Boundary: kinds{wave.Elsewhere: wave.Absorbing}, Damping: halves(0, 0, 3.0)}
	for _, in := range integrators[float64]() {
		var traces [][]float64
		var faults []string
		for _, wrapped := range disguises(in) {
			damped.Integrator = wrapped
			traces = append(traces, solve(t, m, damped, p).Traces[0])
			faults = append(faults, fmt.Sprint(
				wave.Check(m, setup{Degree: 3, Integrator: wrapped}, p),
				wave.Check(m, setup{Size: 0.05, Integrator: wrapped}, problem{End: 1, Steps: 2}),
				wave.Check(m, setup{Size: 0.05, Integrator: wrapped}, problem{End: 1e9})))
		}
		for k := range traces {
			assert.Equal(t, traces[0], traces[k], "%T", in)
			assert.Equal(t, faults[0], faults[k], "%T", in)
		}
	}
	for _, wrapped := range disguises(timestep.Lumped[float64]{}) {
		_, err := wave.NewModel(t.Context(), m, setup{Degree: 3, Integrator: wrapped})
		refused(t, err, wave.ErrInvalid, "need degree 1")
	}
}

// A bespoke integrator is written for one system, and fails on smaller ones.
type bespoke struct{ panics bool }

func (b bespoke) Prepare(ctx context.Context, s timestep.System[float64]) (timestep.Scheme[float64], error) {
	if b.panics {
		_ = s.Mass.RowSums()[24]
	} else {
		s.Fixed = []int32{24}
	}
	return timestep.CrankNicolson[float64]{}.Prepare(ctx, s)
}

func TestIntegratorForOneSystemOnly(t *testing.T) {
	t.Parallel()
	for _, own := range []bespoke{{panics: true}, {panics: false}} {
		r := solve(t, rectangle[float64](t, 1, 1, 4, 4), setup{Integrator: own}, problem{End: 0.01, Initial: wave.Constant(2.0)})
		assert.InDelta(t, 2, r.Final[0], 1e-3)
	}
}

func TestBadSolverSettingsSurfaceFirst(t *testing.T) {
	t.Parallel()
	m := mesh.LShape[float64]()
	refuse := func(s setup, want error, text string) {
		s.Size, s.Progress = 0.2, func(int, int) { t.Error("the correctors have started") }
		refused(t, wave.Check(m, s, problem{End: 1}), want, text)
		_, err := wave.NewModel(t.Context(), m, s)
		refused(t, err, want, text)
	}
	for _, in := range []timestep.Integrator[float64]{
		timestep.CrankNicolson[float64]{Solver: timestep.Solver{Tolerance: 1e-6}},
		timestep.Leapfrog[float64]{Solver: timestep.Solver{Iterative: true, Tolerance: 2}},
	} {
		for _, wrapped := range disguises(in) {
			refuse(setup{Integrator: wrapped}, timestep.ErrInvalid, "tolerance")
		}
	}
	for _, c := range []corrector.Corrector[float64]{&corrector.Schur[float64]{Tolerance: -1}, &corrector.AMG[float64]{MaxIterations: -1}} {
		refuse(setup{Corrector: c}, corrector.ErrInvalid, "MaxIterations")
		refuse(setup{Corrector: struct{ corrector.Corrector[float64] }{c}}, corrector.ErrInvalid, "MaxIterations")
	}
}

// The wave has about 15 nodes per wavelength and lasts for eight periods.
func TestDefaultStepMatchesTheElements(t *testing.T) {
	t.Parallel()
	shape := func(p point) value { return value{U: math.Cos(math.Pi * p.X)} }
	p := problem{End: 16, Initial: func(p point) float64 { return shape(p).U }, Exact: &wave.Exact[float64]{
		Terms: []wave.ExactTerm[float64]{{Shape: shape, Signal: func(t float64) float64 { return math.Cos(math.Pi * t) }}},
	}}
	for degree := 1; degree <= 4; degree++ {
		cells := int(math.Round(7.5 * math.Sqrt2 / float64(degree)))
		m := rectangle[float64](t, 1, 1/float64(cells), cells, 1)
		leapfrog, short := build(t, m, setup{Degree: degree, Integrator: timestep.Leapfrog[float64]{}}), p
		short.Steps = int(3 * p.End / leapfrog.Info().Step) // which leaves a ninth of the error in time
		elements := run(t, leapfrog, short).Error.L2
		for _, in := range []timestep.Integrator[float64]{timestep.CrankNicolson[float64]{}, timestep.Leapfrog[float64]{}} {
			ratio := solve(t, m, setup{Degree: degree, Integrator: in}, p).Error.L2 / elements
			t.Logf("degree %d, %T: %.2f times the elements' error", degree, in, ratio)
			assert.Less(t, ratio, 2.5, "degree %d, %T", degree, in)
			assert.Greater(t, math.Abs(ratio-1), 0.05, "degree %d, %T wastes steps", degree, in)
		}
	}
}

func warnsOfSteps[F mesh.Float](r *wave.Result[F]) bool {
	return strings.Contains(strings.Join(r.Warnings, "\n"), "too few time steps")
}

func TestTooFewSteps(t *testing.T) {
	t.Parallel()
	tooFewSteps[float32](t)
}

// Each run is compared with one of many steps. It must warn if it is far off, and must
// not if it is close.
func tooFewSteps[F mesh.Float](t *testing.T) {
	const many = 960
	hill := func(p mesh.Point[F]) F { return F(math.Exp(-20 * float64((p.X-0.3)*(p.X-0.3)+(p.Y-0.4)*(p.Y-0.4)))) }
	general := func(signal wave.Signal) wave.Data[F] {
		return wave.Data[F]{General: func(p mesh.Point[F], t float64) F { return hill(p) * F(signal(t)) }}
	}
	// With 4 or 8 steps, and with twice as many, the hum is sampled at its crests only.
	hum := func(t float64) float64 { return math.Cos(8 * math.Pi * t) }
	blip := func(t float64) float64 { return math.Pow(max(0, 1-math.Abs(t-0.12)/0.11), 2) }
	slow := func(t float64) float64 { return math.Pow(math.Sin(math.Pi*t/40), 4) }
	model := build(t, rectangle[F](t, 1, 1, 3, 3), wave.Setup[F]{Degree: 2, Boundary: kinds{"left": wave.Dirichlet}})
	for name, p := range map[string]wave.Problem[F]{
		"source":        shot(4, 1, at[F](0.3, 0.4)),
		"initial value": {End: 4, Initial: hill},
		"velocity":      {End: 4, Velocity: hill},
		"general force": {End: 4, Force: general(wave.Ricker(1))},
		"hum":           {End: 4, Force: wave.Separable(hill, hum)},
		"general hum":   {End: 4, Boundary: map[string]wave.Data[F]{"left": general(hum)}},
		"blip":          {End: 4, Force: wave.Separable(hill, blip)},
		"general blip":  {End: 4, Force: general(blip)},
		"slow load":     {End: 400, Force: wave.Separable(hill, slow)},
		"at rest":       {End: 4},
	} {
		p.Steps, p.Receivers = many, model.Space().Coarse().Mesh().Vertices()
		truth := run(t, model, p)
		for _, p.Steps = range []int{1, 4, 8, 16, 40, 80, 120} {
			r := run(t, model, p)
			var want, got []F
			for k, trace := range r.Traces {
				for step, u := range trace {
					want, got = append(want, truth.Traces[k][step*many/p.Steps]), append(got, u)
				}
			}
			switch off := distance(want, got); {
			case off > 0.12:
				assert.True(t, warnsOfSteps(r), "%s: %d steps are %.2g off", name, p.Steps, off)
			case off < 0.025 || name == "at rest":
				assert.False(t, warnsOfSteps(r), "%s: %d steps are %.2g off", name, p.Steps, off)
			}
		}
	}
}
