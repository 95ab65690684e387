package wave_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// A trial is a random model with two points in it.
type trial[F mesh.Float] struct {
	*rapid.T
	mesh  *mesh.Mesh[F]
	setup wave.Setup[F]
	model *wave.Model[F]
	a, b  mesh.Point[F]
}

func drawTrial[F mesh.Float](t *rapid.T) trial[F] {
	m, kind := testmesh.Mesh[F](t, 3), rapid.SampledFrom([]wave.BoundaryKind{wave.Neumann, wave.Dirichlet, wave.Absorbing})
	material := func(name string, lo, hi float64) wave.Property[F] {
		return wave.Property[F]{"some triangles": wave.Constant(F(rapid.Float64Range(lo, hi).Draw(t, name)))}
	}
	s := wave.Setup[F]{
		Size: 0.3, Density: material("density", 0.2, 5), Speed: material("speed", 0.5, 2),
		Boundary:   kinds{"some edges": kind.Draw(t, "some edges"), wave.Elsewhere: kind.Draw(t, "other edges")},
		Integrator: rapid.SampledFrom(integrators[F]()).Draw(t, "integrator"),
	}
	if rapid.Bool().Draw(t, "damped") {
		s.Damping = material("damping", 0, 10)
	}
	switch rapid.IntRange(0, 4).Draw(t, "space") {
	case 1:
		s.CorrectedMass, s.CorrectedLoad = true, true
	case 2:
		s.Space = wave.Coarse
	case 3:
		s.Space, s.Integrator = wave.Fine, nil
	case 4:
		s.Size, s.Degree, s.Integrator = 0, 2, nil
	}
	model, err := wave.NewModel(context.Background(), m, s)
	require.NoError(t, err)
	triangle := rapid.Int32Range(0, int32(len(m.Triangles())-1))
	return trial[F]{t, m, s, model, m.Centroid(triangle.Draw(t, "a")), m.Centroid(triangle.Draw(t, "b"))}
}

const trialSteps = 60

func (t trial[F]) run(p wave.Problem[F]) *wave.Result[F] {
	p.End, p.Steps = trialSteps*t.model.Info().Step, trialSteps
	result, err := t.model.Run(context.Background(), p)
	require.NoError(t, err)
	return result
}

// source returns a source whose signal fits a run.
func (t trial[F]) source(at mesh.Point[F], factor float64) []wave.Source[F] {
	ricker := wave.Ricker(4 / (trialSteps * t.model.Info().Step))
	return []wave.Source[F]{{At: at, Signal: func(t float64) float64 { return factor * ricker(t) }}}
}

func TestRandomModels(t *testing.T) {
	t.Parallel()
	prop.Check(t, randomModel[float32], randomModel[float64])
}

func randomModel[F mesh.Float](t *rapid.T) {
	trial := drawTrial[F](t)
	trial.isLinear()
	trial.isReciprocal()
	trial.gainsNoEnergy()
	trial.passesCheck()
}

func (t trial[F]) isLinear() {
	driven, released := t.run(wave.Problem[F]{Sources: t.source(t.a, 1)}).Final, t.run(wave.Problem[F]{Initial: bump[F]}).Final
	both := t.run(wave.Problem[F]{Sources: t.source(t.a, -3), Initial: bump[F]}).Final
	size := 1 + math.Abs(peak(driven))
	for i := range both {
		require.InDelta(t, released[i]-3*driven[i], both[i], size*byPrecision[F](1e-3, 1e-11))
	}
}

func (t trial[F]) isReciprocal() {
	there := t.run(wave.Problem[F]{Sources: t.source(t.a, 1), Receivers: []mesh.Point[F]{t.b, t.a}}).Traces
	back := t.run(wave.Problem[F]{Sources: t.source(t.b, 1), Receivers: []mesh.Point[F]{t.a}}).Traces
	require.InDeltaSlice(t, there[0], back[0], math.Abs(peak(there[1]))*byPrecision[F](1e-3, 1e-10))
}

func (t trial[F]) gainsNoEnergy() {
	energy := t.run(wave.Problem[F]{Velocity: func(p mesh.Point[F]) F { return 1 + p.X }, RecordEnergy: true}).Energy
	conserves := t.setup.Damping == nil && t.setup.Boundary["some edges"] != wave.Absorbing && t.setup.Boundary[wave.Elsewhere] != wave.Absorbing
	tolerance := energy[0] * byPrecision[F](1e-3, 1e-10)
	for n := range trialSteps {
		require.LessOrEqual(t, energy[n+1], energy[n]+tolerance)
		if conserves {
			require.InDelta(t, energy[0], energy[n+1], tolerance)
		}
	}
}

// Check lets pass the longest steps that run, and a run at the very limit.
func (t trial[F]) passesCheck() {
	info := t.model.Info()
	require.NoError(t, wave.Check(t.mesh, t.setup, wave.Problem[F]{End: min(info.StableStep, 1e6), Steps: 1}))
	require.NoError(t, wave.Check(t.mesh, t.setup, wave.Problem[F]{End: wave.DefaultMaxSteps * info.Step}))
}
