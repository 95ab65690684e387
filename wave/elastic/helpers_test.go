package elastic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/testkit/exact"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

func inBoth(t *testing.T, single, double func(*testing.T)) {
	t.Run("float32", single)
	t.Run("float64", double)
}

func everywhere[F mesh.Float](value float64) wave.Property[F] {
	return wave.Property[F]{wave.Elsewhere: wave.Constant(F(value))}
}

// setupOf returns the setup of a uniform solid for pulses of frequency 1.
func setupOf[F mesh.Float](s exact.Solid, tolerance, end float64) Setup[F] {
	return Setup[F]{
		Tolerance: tolerance, Frequency: 1, Duration: end,
		Speed: everywhere[F](s.Speed), ShearSpeed: everywhere[F](s.ShearSpeed), Density: everywhere[F](s.Density),
	}
}

func run[F mesh.Float](t *testing.T, m *mesh.Mesh[F], s Setup[F], p Problem[F]) (*Model[F], *Result[F]) {
	t.Helper()
	model, err := NewModel(t.Context(), m, s)
	require.NoError(t, err)
	result, err := model.Run(t.Context(), p)
	require.NoError(t, err)
	return model, result
}

// distance returns the relative error of both components together.
func distance[F mesh.Float](got [2][]F, want [2][]float64) float64 {
	return exact.Error(slices.Concat(got[0], got[1]), slices.Concat(want[0], want[1]))
}

// turned returns the components of a trace in axes that are turned by an angle.
func turned[F mesh.Float](trace [2][]F, angle float64) (seen [2][]float64) {
	sin, cos := math.Sincos(angle)
	for n := range trace[0] {
		x, y := float64(trace[0][n]), float64(trace[1][n])
		seen[0], seen[1] = append(seen[0], cos*x+sin*y), append(seen[1], cos*y-sin*x)
	}
	return seen
}

// A ground is a source in the full space, or under the free surface y = 0. The part from (0, −depth)
// to (width, 0) is meshed, and then turned about the origin.
type ground struct {
	exact.Solid
	surface                             bool
	width, depth, size, turn, tolerance float64
	end                                 float64
	source                              exact.Source
	receivers                           []exact.Point
	jitter                              *rand.Rand
}

func poseGround[F mesh.Float](t *testing.T, g ground) (*mesh.Mesh[F], Setup[F], Problem[F]) {
	box := testmesh.Placed[float64](t, testmesh.Box[float64](t, g.width, g.depth, g.size, g.jitter), testmesh.Placement{Scale: 1, Y: -g.depth})
	s, place := setupOf[F](g.Solid, g.tolerance, g.end), testmesh.Placement{Turn: g.turn, Scale: 1}
	if s.Boundary = map[string]wave.BoundaryKind{wave.Elsewhere: wave.Open}; g.surface {
		s.Boundary["top"] = wave.Neumann
	}
	s.Moments = g.source.Moment != [2][2]float64{}
	sin, cos := math.Sincos(g.turn)
	turn, f := geometry.Tensor{{cos, -sin}, {sin, cos}}, g.source.Force
	moment := turn.Times(g.source.Moment).Times(turn.Transposed())
	p := Problem[F]{End: g.end, Sources: []Source[F]{{
		At: testmesh.Place[F](place, g.source.At.X, g.source.At.Y), Signal: wave.Ricker(1),
		Force: [2]float64{cos*f[0] - sin*f[1], sin*f[0] + cos*f[1]}, Moment: Moment{moment[0][0], moment[1][1], moment[0][1]},
	}}}
	for _, r := range g.receivers {
		p.Receivers = append(p.Receivers, testmesh.Place[F](place, r.X, r.Y))
	}
	return testmesh.Placed[F](t, box, place), s, p
}

// samplesPerPeriod resolves a Ricker pulse.
const samplesPerPeriod = 8

// exactTraces returns those of the receivers at that many times in a period.
func (g ground) exactTraces() (traces [][2][]float64) {
	times, motion := make([]float64, int(g.end*samplesPerPeriod)+1), g.Free
	for n := range times {
		times[n] = g.end * float64(n) / float64(len(times)-1)
	}
	if g.surface {
		motion = g.Lamb
	}
	for _, r := range g.receivers {
		traces = append(traces, motion(g.source, r).Traces(times))
	}
	return traces
}

// groundErrors returns the error at each receiver, given the exact traces, and the info with the run's warnings.
func groundErrors[F mesh.Float](t *testing.T, g ground, want [][2][]float64) (errors []float64, info wave.Info[F]) {
	m, s, p := poseGround[F](t, g)
	model, err := NewModel(t.Context(), m, s)
	require.NoError(t, err)
	intervals := len(want[0][0]) - 1
	stride := int(math.Ceil(g.end / model.Info().Step / float64(intervals)))
	p.Steps = stride * intervals
	result, err := model.Run(t.Context(), p)
	require.NoError(t, err)
	info = model.Info()
	info.Warnings = result.Warnings
	for k, trace := range result.Traces {
		var sampled [2][]F
		for n := 0; n <= p.Steps; n += stride {
			sampled = [2][]F{append(sampled[0], trace[0][n]), append(sampled[1], trace[1][n])}
		}
		errors = append(errors, distance(turned(sampled, g.turn), want[k]))
	}
	return errors, info
}
