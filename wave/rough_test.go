package wave_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// strata returns a field of folded layers of a thickness, whose logarithms scatter by so much about
// a trend. It is linear between them, as a grid would be.
func strata[F mesh.Float](r *rand.Rand, thickness, scatter, trend float64) wave.Field[F] {
	values, dip, phase := make([]float64, 1024), r.Float64()-0.5, 6*r.Float64()
	for k := range values {
		values[k] = math.Exp(scatter * math.Sqrt(3) * (2*r.Float64() - 1))
	}
	return func(p mesh.Point[F]) F {
		x, y := float64(p.X), float64(p.Y)
		k, share := math.Modf(512 + (y+dip*x+0.2*math.Sin(x+phase))/thickness)
		return F((1 + trend*y) * ((1-share)*values[int(k)] + share*values[int(k)+1]))
	}
}

// roughError returns the worst receiver's distance from a run at a tenth of the tolerance, over the
// tolerance. The source and the receivers lie under a soft surface, where echoes are most of what is heard.
func roughError(t *testing.T, s setup, width, end float64) (share float64, unknowns int) {
	m := testmesh.Box[float64](t, width, 3, 1.2, nil)
	s.Physics, s.Frequency, s.Duration = wave.Sound, 1, end
	s.Boundary = map[string]wave.BoundaryKind{wave.Elsewhere: wave.Open, "bottom": wave.Dirichlet}
	p := shot(end, 1, point{X: 0.7, Y: 0.15}, point{X: width - 0.4, Y: 0.15}, point{X: width / 2, Y: 0.2}, point{X: width - 1, Y: 2.2})
	model, tolerance := build(t, m, s), s.Tolerance
	got := run(t, model, p)
	assert.Empty(t, got.Warnings)
	s.Tolerance /= 10
	finer := build(t, m, s)
	steps := len(got.Times) - 1
	stride := int(math.Ceil(got.Times[1] / finer.Info().Step))
	p.Steps = stride * steps
	for k, trace := range run(t, finer, p).Traces {
		want := make([]float64, steps+1)
		for n := range want {
			want[n] = trace[stride*n]
		}
		share = max(share, distance(want, got.Traces[k])/tolerance)
	}
	return share, model.Info().Unknowns
}

func TestRoughSpeedAndDensityMeetTheTolerance(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(5, 6))
	s := setup{Tolerance: 0.03, Speed: wave.Property[float64]{"": strata[float64](r, 0.1, 0.1, 0.2)}, Density: wave.Property[float64]{"": strata[float64](r, 0.15, 0.04, 0)}}
	share, _ := roughError(t, s, 3, 6)
	assert.Less(t, share, 1.0)
}
