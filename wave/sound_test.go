package wave_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

type fluid struct{ density, speed float64 }

var air, water = fluid{1.2, 343}, fluid{1000, 1480}

func (f fluid) impedance() float64 { return f.density * f.speed }

// twoFluids returns the setup for sound in two fluids that meet at x.
func twoFluids[F mesh.Float](x float64, left, right fluid) wave.Setup[F] {
	return wave.Setup[F]{
		Physics: wave.Sound,
		Density: halves(F(x), F(left.density), F(right.density)), Speed: halves(F(x), F(left.speed), F(right.speed)),
	}
}

// A pressure pulse is reflected by (Z₂ − Z₁)/(Z₂ + Z₁), and transmitted by one more than that.
func TestSoundAtAnInterface(t *testing.T) {
	t.Parallel()
	prop.Both(t, soundAtAnInterface[float32], soundAtAnInterface[float64])
}

func soundAtAnInterface[F mesh.Float](t *testing.T) {
	for _, c := range []struct {
		from, to    fluid
		space       wave.SpaceKind
		degree, sub int
		cells       int
	}{
		{air, water, wave.Automatic, 1, 0, 200},
		{water, air, wave.Automatic, 1, 0, 600},
		{fluid{1, 1}, fluid{2, 1.5}, wave.Corrected, 1, 1, 200},
		{fluid{1, 1}, fluid{1, 1.5}, wave.Coarse, 1, 1, 200},
		{fluid{1, 1}, fluid{0.5, 0.8}, wave.Fine, 1, 0, 300},
		{air, water, wave.Coarse, 2, 0, 60},
	} {
		s := twoFluids[F](1, c.from, c.to)
		s.Space, s.Degree, s.Subdivisions, s.Boundary = c.space, c.degree, c.sub, kinds{"right": wave.Absorbing}
		strip := rectangle[F](t, 1.5, 1.5/float64(c.cells), c.cells, 1)
		r := solve(t, strip, s, pulse(1.2/c.from.speed, c.from.speed, at[F](0.5, 0), at[F](1.05, 0)))
		want := (c.to.impedance() - c.from.impedance()) / (c.to.impedance() + c.from.impedance())
		reflected, transmitted := peak(r.Traces[0][len(r.Times)/2:]), peak(r.Traces[1])
		t.Logf("%v: reflected %.5f of %.5f, transmitted %.5g of %.5g", c, reflected, want, transmitted, 1+want)
		assert.InEpsilon(t, want, reflected, 0.01, "%v", c)
		assert.InEpsilon(t, 1+want, transmitted, 0.01, "%v", c)
	}
}

// A wall that accelerates by h sends the plane wave ρc ∫h dt, which the far side absorbs.
// Light damping weakens it by exp(−σx/2ρc), a formula that is good to 2 % here. The duct
// is 10 mm of water, whose m is tiny.
func TestSoundFromAWall(t *testing.T) {
	t.Parallel()
	prop.Both(t, soundFromAWall[float32], soundFromAWall[float64])
}

func soundFromAWall[F mesh.Float](t *testing.T) {
	const length, frequency = 0.01, 5e5
	for _, integrator := range integrators[F]() {
		for _, decay := range []float64{0, 0.2} {
			s := twoFluids[F](0, water, water)
			s.Integrator, s.Boundary = integrator, kinds{"right": wave.Absorbing}
			s.Damping = everywhere[F](decay * 2 * water.impedance() / length)
			r := solve(t, rectangle[F](t, length, length/300, 300, 1), s, wave.Problem[F]{
				End: 2*length/water.speed + 3/frequency, Receivers: []mesh.Point[F]{at[F](length/2, 0)},
				Boundary: map[string]wave.Data[F]{"left": wave.Separable(wave.Constant[F](1), wave.Ricker(frequency))},
			})
			miss := traceError(r, 0, func(t float64) float64 {
				s := t - 1.5/frequency - length/2/water.speed
				return water.impedance() * math.Exp(-decay/2) * s * math.Exp(-math.Pi*math.Pi*frequency*frequency*s*s)
			})
			t.Logf("%T, decay %g: error %.2f %%", integrator, decay, 100*miss)
			assert.Less(t, miss, 0.025)
		}
	}
}

// In a uniform medium, the pressure is the shear displacement times ρ²c².
func TestSoundAroundACorner(t *testing.T) {
	t.Parallel()
	s := setup{
		Size: 0.1, Boundary: kinds{"outer": wave.Absorbing},
		Density: everywhere[float64](3), Speed: everywhere[float64](2), Damping: everywhere[float64](5),
	}
	p := shot(2, 2, point{X: -0.2, Y: -0.3}, point{X: 0.3, Y: 0.1})
	want := solve(t, mesh.LShape[float64](), s, p).Traces[0]
	for i := range want {
		want[i] *= 36
	}
	s.Physics = wave.Sound
	assert.Less(t, distance(want, solve(t, mesh.LShape[float64](), s, p).Traces[0]), 1e-10)
}

// The duct has 6 m of air and 4 m of water between rigid ends. Its frequencies are the
// roots of tan(6ω/c₁)/Z₁ + tan(4ω/c₂)/Z₂.
func TestModesOfAirAndWater(t *testing.T) {
	t.Parallel()
	prop.Both(t, ductModes[float32], ductModes[float64])
}

func ductModes[F mesh.Float](t *testing.T) {
	for _, degree := range []int{1, 2} {
		s := twoFluids[F](6, air, water)
		s.Degree = degree
		spectrum, err := wave.Modes(t.Context(), readMesh[F](t, "inputs/duct.msh"), s, wave.Eigenproblem[F]{Count: 4})
		require.NoError(t, err)
		for k, mode := range spectrum.Modes[1:] {
			omega := float64(k+1) * math.Pi * air.speed / 6
			for range 20 {
				omega = (float64(k+1)*math.Pi - math.Atan(air.impedance()/water.impedance()*math.Tan(4*omega/water.speed))) * air.speed / 6
			}
			assert.InEpsilon(t, omega, math.Sqrt(mode.Eigenvalue), 3e-4, "degree %d, mode %d", degree, k+2)
		}
	}
}

func TestFloat32ContrastIsThatOfThePhysics(t *testing.T) {
	t.Parallel()
	m, p := rectangle[float32](t, 2, 1, 2, 1), wave.Problem[float32]{End: 1e-3}
	s := twoFluids[float32](1, air, water)
	assert.NoError(t, wave.Check(m, s, p))
	s.Physics = wave.Shear
	refused(t, wave.Check(m, s, p), wave.ErrInvalid, "ρc² varies")

	s = twoFluids[float32](1, fluid{1, 300}, fluid{1e5, 1})
	refused(t, wave.Check(m, s, p), wave.ErrInvalid, "1/ρ varies")
	s.Physics = wave.Shear
	assert.NoError(t, wave.Check(m, s, p))

	refused(t, wave.Check(m, twoFluids[float32](1, air, fluid{1, 1e15}), p), wave.ErrInvalid, "1/(ρc²) runs")
}

func TestPhysicsText(t *testing.T) {
	t.Parallel()
	for want, name := range map[wave.Physics]string{wave.Shear: "shear", wave.Sound: "sound"} {
		text, err := want.MarshalText()
		require.NoError(t, err)
		assert.Equal(t, name, string(text))
		got := wave.Physics(-1)
		require.NoError(t, got.UnmarshalText(text))
		assert.Equal(t, want, got)
	}
	var physics wave.Physics
	require.NoError(t, physics.UnmarshalText([]byte("Sound")))
	refused(t, physics.UnmarshalText([]byte("light")), wave.ErrInvalid, "shear, sound")
	assert.Equal(t, "Physics(7)", wave.Physics(7).String())
	refused(t, wave.Check(mesh.LShape[float64](), setup{Physics: 7}, problem{End: 1}), wave.ErrInvalid, "no kind of physics")
}
