//go:build slow

package wave_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// An error of first order with a small constant shows only on narrow meshes. Cutting
// the correctors off at their patches leaves such an error, which more oversampling
// takes away.
func TestBoundaryRatesOnNarrowMeshes(t *testing.T) {
	square := rectangle[float64](t, 1, 1, 1, 1)
	s, p := manufactured()
	s.Size, s.Subdivisions = 0.05, 2
	h1, l2 := converge(t, "subdivided, defaults", square, s, p)
	assert.Greater(t, h1, 0.95)
	assert.Greater(t, l2, 1.85)

	s.Oversampling = new(3)
	for _, s.Integrator = range integrators[float64]() {
		h1, l2 := converge(t, fmt.Sprintf("subdivided, oversampling 3, %T", s.Integrator), square, s, p)
		assert.Greater(t, h1, 0.95, "%T", s.Integrator)
		assert.Greater(t, l2, 1.85, "%T", s.Integrator)
	}

	s.Size, s.Subdivisions, s.Integrator, s.Corners = 0.025, 0, nil, []wave.Corner[float64]{{At: point{X: 1, Y: 0.5}}}
	for _, s.Radius = range []float64{0, 0.4} {
		h1, l2 := converge(t, fmt.Sprint("a corner on the absorbing side, oversampling 3, radius ", s.Radius), square, s, p)
		assert.InDelta(t, 1, h1, 0.05)
		assert.InDelta(t, 2, l2, 0.1)
	}

	saddle := func(p point) value { return value{U: p.X + p.X*p.X - p.Y*p.Y, Dx: 1 + 2*p.X, Dy: -2 * p.Y} }
	s = setup{Size: 0.025, Radius: 0.25, Boundary: kinds{"outer": wave.Dirichlet}}
	h1, l2 = converge(t, "flux on the inner sides", mesh.LShape[float64](), s, still(saddle))
	assert.InDelta(t, 1, h1, 0.05)
	assert.InDelta(t, 2, l2, 0.15)
}

// The coarse mesh holds u = x exactly, so the error comes from the size of the patches
// alone, and falls exponentially with it.
func TestLinearSolutionWithFlux(t *testing.T) {
	last := math.Inf(1)
	for oversampling := 2; oversampling <= 4; oversampling++ {
		s := setup{Size: 0.025, Radius: 0.25, Boundary: kinds{"outer": wave.Dirichlet}, Oversampling: &oversampling}
		withFlux := solve(t, mesh.LShape[float64](), s, still(slope)).Error.H1
		s.Boundary = soft
		withValues := solve(t, mesh.LShape[float64](), s, linearInTime(slope, 0, 0.5)).Error.H1
		t.Logf("oversampling %d: H1 error %.1e with the flux, %.1e with the values", oversampling, withFlux, withValues)
		assert.Less(t, withFlux, min(1e-3, last/4))
		last = withFlux
	}
}

// A pulse leaves through an absorbing side, and its echo is all error.
func TestEchoWithSubdivisions(t *testing.T) {
	var echoes []float64
	for _, cells := range []int{50, 100, 200} {
		s := setup{Boundary: kinds{"right": wave.Absorbing}, Subdivisions: 2}
		r := solve(t, rectangle[float64](t, 1, 4/float64(cells), cells, 4), s, pulse(1.4, 1, point{X: 0.5}))
		echoes = append(echoes, math.Abs(peak(r.Traces[0][len(r.Times)/2:])))
	}
	t.Logf("echoes %.2e", echoes)
	assert.Greater(t, math.Log2(echoes[1]/echoes[2]), 1.8)
}

// The interface runs through the corner, along edges near it, or through triangles.
// The last two media are water and air as sound sees them.
func TestCorrectionNeverHarmsAtAContrast(t *testing.T) {
	for _, height := range []float64{0, 1.0 / 16, 1.0 / 64} {
		for _, upper := range []struct{ density, speed float64 }{
			{1e-6, 1}, {1.0 / 830, 1}, {830, 1}, {1, 5}, {1, 0.2}, {25, 0.2}, {1.0 / 15600, 4.3}, {15600, 1 / 4.3},
		} {
			slowest := min(1, upper.speed)
			s := setup{Size: 0.05, Density: above[float64](height, upper.density, 1), Speed: above[float64](height, upper.speed/slowest, 1/slowest)}
			reference := s
			reference.Size, reference.Degree = 0.025, 2
			corrected, coarse := layeredErrors(t, s, reference, 800)
			t.Logf("%+v above %g: corrected %.2e, coarse %.2e", upper, height, corrected, coarse)
			assert.Less(t, corrected, 1.5*coarse, "%+v above %g", upper, height)
		}
	}
}
