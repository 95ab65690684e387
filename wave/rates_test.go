package wave_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

// converge solves at the setup's size and at half of it, and returns the rates.
func converge(t *testing.T, label string, m *mesh.Mesh[float64], s setup, p problem) (h1, l2 float64) {
	t.Helper()
	wide := solve(t, m, s, p).Error
	s.Size, p.Steps = s.Size/2, 2*p.Steps
	narrow := solve(t, m, s, p).Error
	h1, l2 = rates(wide, narrow)
	t.Logf("%s: H1 error %.2e at rate %.2f, L2 error %.2e at rate %.2f", label, narrow.H1, h1, narrow.L2, l2)
	return h1, l2
}

func TestSingularRates(t *testing.T) {
	t.Parallel()
	halfPlane, err := mesh.New(
		[]point{{}, {X: 0.5}, {X: 0.5, Y: 0.5}, {Y: 0.5}, {X: -0.5, Y: 0.5}, {X: -0.5}},
		[][3]int32{{0, 1, 2}, {0, 2, 3}, {0, 3, 4}, {0, 4, 5}},
		mesh.Group{Name: "rigid", Dim: 1, Edges: [][2]int32{{5, 0}}},
		mesh.Group{Name: "held", Dim: 1, Edges: [][2]int32{{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}}})
	require.NoError(t, err)
	for _, c := range []struct {
		name  string
		mesh  *mesh.Mesh[float64]
		sides kinds
		held  string
	}{
		{"slit tip", mesh.Slit[float64](), soft, wave.Elsewhere},
		{"junction", halfPlane, kinds{"held": wave.Dirichlet}, "held"},
	} {
		p := standing(singular(0.5), 0, c.held)
		h1, l2 := converge(t, c.name+", corrected", c.mesh, setup{Size: 0.05, Radius: 0.25, Boundary: c.sides}, p)
		assert.InDelta(t, 1, h1, 0.03, c.name)
		assert.InDelta(t, 2, l2, 0.07, c.name)
		h1, l2 = converge(t, c.name+", coarse", c.mesh, setup{Size: 0.05, Space: wave.Coarse, Boundary: c.sides}, p)
		assert.InDelta(t, 0.5, h1, 0.03, c.name)
		assert.InDelta(t, 1, l2, 0.07, c.name)
	}
}

// manufactured returns a problem on the unit square with every kind of data, whose
// solution is a plane wave that does not move at the medium's speed.
func manufactured() (setup, problem) {
	const kx, ky, omega, density, speed = 2.0, 3.0, 5.0, 2.0, 1.5
	const kappa = density * speed * speed
	damping := func(p point) float64 { return 4 * (1 + p.X) }
	u := func(p point, t float64) float64 { return math.Sin(kx*p.X + ky*p.Y - omega*t) }
	slope := func(p point, t float64) float64 { return math.Cos(kx*p.X + ky*p.Y - omega*t) }
	times := func(factor float64) data {
		return data{General: func(p point, t float64) float64 { return factor * slope(p, t) }}
	}
	return setup{
			Density: everywhere[float64](density), Speed: everywhere[float64](speed), Damping: wave.Property[float64]{wave.Elsewhere: damping},
			Boundary: kinds{"left": wave.Dirichlet, "right": wave.Absorbing},
		}, problem{
			End:      0.5,
			Initial:  func(p point) float64 { return u(p, 0) },
			Velocity: func(p point) float64 { return -omega * slope(p, 0) },
			Force: data{General: func(p point, t float64) float64 {
				return (kappa*(kx*kx+ky*ky)-density*omega*omega)*u(p, t) - damping(p)*omega*slope(p, t)
			}},
			Boundary: map[string]data{
				"left": {General: u}, "right": times(kappa*kx - density*speed*omega), "top": times(kappa * ky), "bottom": times(-kappa * ky),
			},
			Exact: &wave.Exact[float64]{Terms: []wave.ExactTerm[float64]{
				{Signal: func(t float64) float64 { return math.Cos(omega * t) }, Shape: func(p point) value {
					return value{U: u(p, 0), Dx: kx * slope(p, 0), Dy: ky * slope(p, 0)}
				}},
				{Signal: func(t float64) float64 { return -math.Sin(omega * t) }, Shape: func(p point) value {
					return value{U: slope(p, 0), Dx: -kx * u(p, 0), Dy: -ky * u(p, 0)}
				}},
			}},
		}
}

// The square has no singular corner, so it takes Subdivisions or a corner of the
// test's own to have anything corrected.
func TestSecondOrderWithAllData(t *testing.T) {
	t.Parallel()
	s, p := manufactured()
	s.Size = 0.1
	subdivided, graded := s, s
	subdivided.Subdivisions = 1
	graded.Corners, graded.Radius = []wave.Corner[float64]{{At: point{X: 1, Y: 1}}}, 0.5
	for name, s := range map[string]setup{"plain": s, "subdivided": subdivided, "graded": graded} {
		for k, integrator := range integrators[float64]() {
			if s.Integrator = integrator; name != "plain" && k > 0 {
				break // TestBoundaryRatesOnNarrowMeshes has the other integrators.
			}
			label := fmt.Sprintf("%s, %T", name, integrator)
			h1, l2 := converge(t, label, rectangle[float64](t, 1, 1, 1, 1), s, p)
			assert.InDelta(t, 1, h1, 0.1, label)
			assert.InDelta(t, 2, l2, 0.1, label)
		}
	}
}

// The corrected mass and load must also serve with damping, whose corrected matrix
// has row sums of either sign.
func TestCorrectedMassWithAllData(t *testing.T) {
	t.Parallel()
	s, p := manufactured()
	s.Size, s.Corners = 0.1, []wave.Corner[float64]{{At: point{X: 0.9, Y: 0.5}}}
	for _, s.Integrator = range integrators[float64]() {
		s.CorrectedMass, s.CorrectedLoad = false, false
		augmented := solve(t, rectangle[float64](t, 1, 1, 1, 1), s, p).Error
		s.CorrectedMass, s.CorrectedLoad = true, true
		corrected := solve(t, rectangle[float64](t, 1, 1, 1, 1), s, p).Error
		assert.Less(t, augmented.L2, 0.01, "%T", s.Integrator)
		assert.Less(t, corrected.L2, 1.5*augmented.L2, "%T", s.Integrator)
	}
	s = setup{Size: 0.05, Boundary: kinds{"corner": wave.Absorbing}, Damping: halves(0, 0, 1.0)}
	p = problem{End: 1, Steps: 100, Initial: bump[float64], RecordEnergy: true}
	augmented := solve(t, mesh.LShape[float64](), s, p).Energy
	s.CorrectedMass = true
	assert.Less(t, distance(augmented, solve(t, mesh.LShape[float64](), s, p).Energy), 0.01)
}

func TestEveryIntegratorOnEverySpace(t *testing.T) {
	t.Parallel()
	p := standing(singular(2.0/3), 0, wave.Elsewhere)
	for _, integrator := range integrators[float64]() {
		for _, c := range []struct {
			name  string
			setup setup
			rate  float64
		}{
			{"coarse", setup{Space: wave.Coarse}, 2.0 / 3},
			{"fine", setup{Space: wave.Fine, Radius: 0.25}, 1},
			{"augmented", setup{Radius: 0.25}, 1},
			{"corrected", setup{Radius: 0.25, CorrectedMass: true, CorrectedLoad: true}, 1},
		} {
			c.setup.Size, c.setup.Boundary, c.setup.Integrator = 0.1, soft, integrator
			label := fmt.Sprintf("%T, %s", integrator, c.name)
			h1, _ := converge(t, label, mesh.LShape[float64](), c.setup, p)
			assert.Greater(t, h1, c.rate-0.03, label)
			assert.Less(t, h1, c.rate+0.15, label) // the second-order error of lumping has not died out
		}
	}
}

// linearInTime returns the problem whose solution is (1 + t) times a shape with
// −Δ shape = eigenvalue · shape. Steps of any length have no error on it.
func linearInTime(shape func(point) value, eigenvalue, end float64) problem {
	height, ramp := func(p point) float64 { return shape(p).U }, func(t float64) float64 { return 1 + t }
	return problem{
		End: end, Initial: height, Velocity: height,
		Force:    wave.Separable(func(p point) float64 { return eigenvalue * height(p) }, ramp),
		Boundary: map[string]data{wave.Elsewhere: wave.Separable(height, ramp)},
		Exact:    &wave.Exact[float64]{Terms: []wave.ExactTerm[float64]{{Shape: shape, Signal: ramp}}},
	}
}

// ripple has the eigenvalue 13.
func ripple(p point) value {
	sin, cos := math.Sincos(2*p.X + 3*p.Y)
	return value{U: sin, Dx: 2 * cos, Dy: 3 * cos}
}

func TestHigherDegrees(t *testing.T) {
	t.Parallel()
	for degree := 2; degree <= 4; degree++ {
		for _, integrator := range integrators[float64]()[2:] {
			label := fmt.Sprintf("degree %d, %T", degree, integrator)
			s := setup{Size: 0.4, Degree: degree, Boundary: soft, Integrator: integrator}
			h1, l2 := converge(t, label, rectangle[float64](t, 1, 1, 1, 1), s, linearInTime(ripple, 13, 0.3))
			assert.InDelta(t, degree, h1, 0.15, label)
			assert.InDelta(t, degree+1, l2, 0.25, label)
		}
	}
}

func TestHigherDegreesOnGradedMeshes(t *testing.T) {
	t.Parallel()
	for degree := 2; degree <= 4; degree++ {
		s, p := setup{Size: 0.4, Degree: degree, Radius: 0.5, Boundary: soft}, linearInTime(singular(2.0/3), 0, 0.3)
		p.Steps = 10
		h1, _ := converge(t, fmt.Sprint("degree ", degree), mesh.LShape[float64](), s, p)
		assert.Greater(t, h1, float64(degree)-0.25)
	}
}

// At the default step, the error in time is no larger than that in space.
func TestDefaultStepOfCrankNicolson(t *testing.T) {
	t.Parallel()
	for degree := 1; degree <= 4; degree++ {
		const k = 2 * math.Pi
		model := build(t, rectangle[float64](t, 1, 0.5, 2, 1), setup{Frequency: 1, Degree: degree, Integrator: timestep.CrankNicolson[float64]{}})
		p := standing(func(p point) value { return value{U: math.Cos(k * p.X), Dx: -k * math.Sin(k*p.X)} }, k*k)
		p.End = 1
		automatic := run(t, model, p)
		p.Steps = 3 * len(automatic.Times)
		short := run(t, model, p).Error
		t.Logf("degree %d: %d steps a period, H1 error %.2e against %.2e; L2 %.2e against %.2e",
			degree, len(automatic.Times)-1, automatic.Error.H1, short.H1, automatic.Error.L2, short.L2)
		assert.True(t, math.IsInf(model.Info().StableStep, 1))
		assert.Less(t, automatic.Error.H1, 2*short.H1)
	}
}
