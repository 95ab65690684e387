package elastic

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/exact"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

var rock = exact.Solid{Speed: 1.9, ShearSpeed: 1, Density: 2}

func TestPointSources(t *testing.T) {
	for name, source := range map[string]exact.Source{
		"force":     {Force: [2]float64{0.6, -0.8}},
		"explosion": {Moment: [2][2]float64{{1, 0}, {0, 1}}},
		"fault":     {Moment: [2][2]float64{{0, 1}, {1, 0}}},
	} {
		source.At = exact.Point{X: 0.7, Y: -0.6}
		g := ground{Solid: rock, width: 2.5, depth: 1.5, size: 0.8, turn: 0.4, tolerance: 0.01, end: 5, source: source, receivers: []exact.Point{{X: 2, Y: -1}, {X: 1.3, Y: -0.5}}}
		if g.surface = name == "fault"; g.surface {
			g.receivers = []exact.Point{{X: 2}}
		}
		t.Run(name, func(t *testing.T) {
			want := g.exactTraces()
			single, _ := groundErrors[float32](t, g, want)
			double, info := groundErrors[float64](t, g, want)
			assert.Empty(t, info.Warnings)
			t.Logf("errors %.2g in float32 and %.2g in float64", single, double)
			assert.Less(t, slices.Max(append(single, double...)), g.tolerance)
		})
	}
}

// planeWaves returns component c of waves with real slownesses, whose Ricker pulses pass the origin
// at the time 1.5 + delay.
func planeWaves[F mesh.Float](waves func(y F) []exact.PlaneWave, c int, delay float64) func(mesh.Point[F], float64) F {
	pulse := wave.Ricker(1)
	return func(p mesh.Point[F], t float64) (u F) {
		for _, w := range waves(p.Y) {
			u += F(real(w.Amplitude[c]) * pulse(t-delay-real(w.Slowness[0])*float64(p.X)-real(w.Slowness[1])*float64(p.Y)))
		}
		return u
	}
}

// checkPlaneWaves moves the Dirichlet sides of a setup with some waves, and compares two receivers.
func checkPlaneWaves[F mesh.Float](t *testing.T, m *mesh.Mesh[F], s Setup[F], waves func(y F) []exact.PlaneWave, sides ...string) {
	p := Problem[F]{End: s.Duration, Receivers: []mesh.Point[F]{{X: 0.9, Y: 0.4}, {X: 0.6, Y: -0.4}}, Boundary: map[string][2]wave.Data[F]{}}
	u := [2]func(mesh.Point[F], float64) F{planeWaves(waves, 0, 1), planeWaves(waves, 1, 1)}
	for _, side := range sides {
		s.Boundary[side], p.Boundary[side] = wave.Dirichlet, [2]wave.Data[F]{{General: u[0]}, {General: u[1]}}
	}
	s.Frequency = 1.2 // A plane wave keeps more of its high frequencies than one that spreads.
	_, result := run(t, m, s, p)
	assert.Empty(t, result.Warnings)
	for k, at := range p.Receivers {
		var want [2][]float64
		for _, time := range result.Times {
			want = [2][]float64{append(want[0], float64(u[0](at, time))), append(want[1], float64(u[1](at, time)))}
		}
		t.Logf("error %.2g", distance(result.Traces[k], want))
		assert.Less(t, distance(result.Traces[k], want), s.Tolerance)
	}
}

// twoLayers returns the rectangle from (0, −1) to (1.5, 1), with a side of triangles along y = 0.
func twoLayers[F mesh.Float](t *testing.T) *mesh.Mesh[F] {
	m, err := mesh.Rectangle(mesh.Point[F]{Y: -1}, mesh.Point[F]{X: 1.5, Y: 1}, 2, 2)
	require.NoError(t, err)
	return m
}

func byLayer[F mesh.Float](upper, lower float64) wave.Property[F] {
	return wave.Property[F]{wave.Elsewhere: func(p mesh.Point[F]) F {
		if p.Y > 0 {
			return F(upper)
		}
		return F(lower)
	}}
}

func TestZoeppritz(t *testing.T) { inBoth(t, testZoeppritz[float32], testZoeppritz[float64]) }

func testZoeppritz[F mesh.Float](t *testing.T) {
	lower := exact.Solid{Speed: 2.8, ShearSpeed: 1.6, Density: 2.6}
	s := setupOf[F](rock, 0.003, 5.5)
	s.Speed, s.ShearSpeed, s.Density = byLayer[F](rock.Speed, lower.Speed), byLayer[F](rock.ShearSpeed, lower.ShearSpeed), byLayer[F](rock.Density, lower.Density)
	s.Boundary = map[string]wave.BoundaryKind{}
	for _, kind := range []int{exact.P, exact.SV} {
		z := exact.Zoeppritz(rock, lower, kind, 0.28)
		above := append(z.Reflected[:], z.Incident)
		checkPlaneWaves(t, twoLayers[F](t), s, func(y F) []exact.PlaneWave {
			if y > 0 {
				return above
			}
			return z.Transmitted[:]
		}, wave.Elsewhere)
	}
}

// Between clamped sides, (sin πx, sin πx) is a P and an S mode of a strip whose other sides follow it.
// Each swings as a damped oscillator with the rate σ/ρ.
func TestDamping(t *testing.T) { inBoth(t, testDamping[float32], testDamping[float64]) }

func testDamping[F mesh.Float](t *testing.T) {
	const rate, end = 0.8, 3
	m, err := mesh.Rectangle(mesh.Point[F]{}, mesh.Point[F]{X: 1, Y: 0.5}, 4, 2)
	require.NoError(t, err)
	s := Setup[F]{
		Size: 0.2, Speed: everywhere[F](2), ShearSpeed: everywhere[F](1), Density: everywhere[F](3), Damping: everywhere[F](3 * rate),
		Boundary: map[string]wave.BoundaryKind{wave.Elsewhere: wave.Dirichlet},
	}
	shape := func(p mesh.Point[F]) F { return F(math.Sin(math.Pi * float64(p.X))) }
	p := Problem[F]{End: end, Initial: [2]wave.Field[F]{shape, shape}, Receivers: []mesh.Point[F]{{X: 0.5, Y: 0.23}}}
	var swings [2]wave.Signal
	for c, speed := range []float64{2, 1} {
		omega := math.Sqrt(math.Pi*math.Pi*speed*speed - rate*rate/4)
		swings[c] = func(t float64) float64 {
			return math.Exp(-rate*t/2) * (math.Cos(omega*t) + rate/2/omega*math.Sin(omega*t))
		}
	}
	p.Boundary = map[string][2]wave.Data[F]{wave.Elsewhere: {wave.Separable(shape, swings[0]), wave.Separable(shape, swings[1])}}
	_, result := run(t, m, s, p)
	var want [2][]float64
	for _, time := range result.Times {
		want = [2][]float64{append(want[0], swings[0](time)), append(want[1], swings[1](time))}
	}
	assert.Less(t, distance(result.Traces[0], want), 2e-5)
}

func TestAbsorbingSidesLetHeadOnWavesOut(t *testing.T) {
	s := setupOf[float64](rock, 0.003, 6)
	s.Boundary = map[string]wave.BoundaryKind{"right": wave.Absorbing}
	waves := []exact.PlaneWave{
		{Slowness: [2]complex128{complex(1/rock.Speed, 0)}, Amplitude: [2]complex128{1, 0}},
		{Slowness: [2]complex128{complex(1/rock.ShearSpeed, 0)}, Amplitude: [2]complex128{0, 1}},
	}
	checkPlaneWaves(t, twoLayers[float64](t), s, func(float64) []exact.PlaneWave { return waves }, "left", "top", "bottom")
}
