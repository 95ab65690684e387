package elastic

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/exact"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/internal/front"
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
			double, _ := groundErrors[float64](t, g, want)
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

func TestAbsorbingSidesLetHeadOnWavesOut(t *testing.T) {
	s := setupOf[float64](rock, 0.003, 6)
	s.Boundary = map[string]wave.BoundaryKind{"right": wave.Absorbing}
	waves := []exact.PlaneWave{
		{Slowness: [2]complex128{complex(1/rock.Speed, 0)}, Amplitude: [2]complex128{1, 0}},
		{Slowness: [2]complex128{complex(1/rock.ShearSpeed, 0)}, Amplitude: [2]complex128{0, 1}},
	}
	checkPlaneWaves(t, twoLayers[float64](t), s, func(float64) []exact.PlaneWave { return waves }, "left", "top", "bottom")
}

// notchError moves a sector of radius 0.6 with a Ricker pulse times Williams's field, by its traction on
// the arc and by a body force. It returns the error near the tip, with rings or without.
func notchError[F mesh.Float](t *testing.T, opening, size float64, rings bool) (float64, wave.Info[F]) {
	m := testmesh.PolarMesh[F](t, testmesh.Polar{Outer: 0.6, Opening: opening, Size: size, Order: 4})
	s, notch := setupOf[F](rock, 0.001, 3.5), rock.Williams(opening, true)
	field := func(p mesh.Point[F]) ([2]float64, [2][2]float64) {
		return notch.At(exact.Point{X: float64(p.X), Y: float64(p.Y)}.Polar())
	}
	pulse := wave.Ricker(1)
	inertia := func(t float64) float64 {
		a := math.Pi * math.Pi * (t - 1.5) * (t - 1.5)
		return rock.Density * math.Pi * math.Pi * (-6 + 24*a - 8*a*a) * math.Exp(-a)
	}
	p := Problem[F]{End: s.Duration, Receivers: []mesh.Point[F]{{X: 0.3, Y: 0.1}}}
	var traction [2]wave.Data[F]
	for c := range 2 {
		p.Force[c] = wave.Separable(func(p mesh.Point[F]) F { w, _ := field(p); return F(w[c]) }, inertia)
		traction[c] = wave.Separable(func(p mesh.Point[F]) F {
			_, gradient := field(p)
			stress := rock.Stress(gradient)[c]
			return (F(stress[0])*p.X + F(stress[1])*p.Y) / 0.6
		}, pulse)
	}
	p.Boundary, s.Degree = map[string][2]wave.Data[F]{"outer": traction}, 4

	planned, err := s.plan(t.Context(), m)
	require.NoError(t, err)
	layout, err := front.LayOut(t.Context(), m, planned, s.goal())
	require.NoError(t, err)
	require.InDelta(t, real(notch.Exponent), layout.Corners[0].Exponent, 1e-4)
	if !rings {
		layout.Mesh, layout.Whole.Mesh = m, m
	}
	model, err := newModel(t.Context(), m, s, planned, layout, time.Now())
	require.NoError(t, err)
	result, err := model.Run(t.Context(), p)
	require.NoError(t, err)
	var want [2][]float64
	w, _ := field(p.Receivers[0])
	for _, time := range result.Times {
		want = [2][]float64{append(want[0], pulse(time)*w[0]), append(want[1], pulse(time)*w[1])}
	}
	return distance(result.Traces[0], want), model.Info()
}

func TestRingsAtNotches(t *testing.T) {
	t.Run("crack", func(t *testing.T) { testRings[float32](t, 2*math.Pi) })
	t.Run("corner", func(t *testing.T) { testRings[float64](t, 1.5*math.Pi) })
}

func testRings[F mesh.Float](t *testing.T, opening float64) {
	with, graded := notchError[F](t, opening, 0.14, true)
	without, plain := notchError[F](t, opening, 0.14, false)
	finer, _ := notchError[F](t, opening, 0.07, false)
	t.Logf("error %.2g with rings, %.2g without and %.2g at half the size; steps %.3g and %.3g", with, without, finer, graded.Step, plain.Step)
	assert.Less(t, with, 0.001)
	assert.Greater(t, finer, max(0.001, without/2.5))
	assert.Greater(t, graded.Step, 0.75*plain.Step)
}
