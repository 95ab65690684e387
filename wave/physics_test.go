package wave_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

// pulse returns a plane pulse of height 1 that starts at x = ½ and runs to the right.
func pulse[F mesh.Float](end, speed float64, receivers ...mesh.Point[F]) wave.Problem[F] {
	const width = 0.1
	height := func(p mesh.Point[F]) float64 { return math.Exp(-math.Pow(float64(p.X-0.5)/width, 2)) }
	return wave.Problem[F]{
		End: end, Receivers: receivers,
		Initial:  func(p mesh.Point[F]) F { return F(height(p)) },
		Velocity: func(p mesh.Point[F]) F { return F(speed * 2 * float64(p.X-0.5) / (width * width) * height(p)) },
	}
}

func halves[F mesh.Float](x, left, right F) wave.Property[F] {
	return wave.Property[F]{wave.Elsewhere: func(p mesh.Point[F]) F {
		if p.X < x {
			return left
		}
		return right
	}}
}

func TestInterface(t *testing.T) {
	t.Parallel()
	prop.Both(t, materialInterface[float32], materialInterface[float64])
}

func materialInterface[F mesh.Float](t *testing.T) {
	for _, medium := range []struct{ density, speed F }{{2, 1.5}, {0.5, 0.5}} {
		s := wave.Setup[F]{Density: halves(1, 1, medium.density), Speed: halves(1, 1, medium.speed)}
		r := solve(t, rectangle[F](t, 2.5, 0.01, 500, 2), s, pulse(1.2, 1, at[F](0.5, 0.005), at[F](1.2, 0.005)))
		impedance := float64(medium.density * medium.speed)
		reflected, transmitted := peak(r.Traces[0][len(r.Times)/2:]), peak(r.Traces[1])
		t.Logf("impedance ratio %g: reflected %.5f, transmitted %.5f", impedance, reflected, transmitted)
		assert.InEpsilon(t, (1-impedance)/(1+impedance), reflected, 0.01)
		assert.InEpsilon(t, 2/(1+impedance), transmitted, 0.01)
	}
}

func TestAbsorbingSide(t *testing.T) {
	t.Parallel()
	prop.Both(t, absorbingSide[float32], absorbingSide[float64])
}

func absorbingSide[F mesh.Float](t *testing.T) {
	for _, integrator := range integrators[F]() {
		s := wave.Setup[F]{Boundary: kinds{"right": wave.Absorbing}, Density: everywhere[F](3), Speed: everywhere[F](2), Integrator: integrator}
		r := solve(t, rectangle[F](t, 1, 0.02, 100, 2), s, pulse(0.7, 2, at[F](0.5, 0.01)))
		echo := math.Abs(peak(r.Traces[0][len(r.Times)/3:]))
		t.Logf("%T: echo %.3f %%", integrator, 100*echo)
		assert.Less(t, echo, 0.01)
	}
}

func TestReciprocity(t *testing.T) {
	t.Parallel()
	prop.Both(t, reciprocity[float32], reciprocity[float64])
}

func reciprocity[F mesh.Float](t *testing.T) {
	model := build(t, readMesh[F](t, "room.msh"), wave.Setup[F]{
		Boundary: kinds{"door": wave.Absorbing, "pillar": wave.Dirichlet},
		Speed:    halves[F](3, 1, 1.5), Density: halves[F](2.5, 2, 1), Damping: halves[F](4, 0, 0.5),
	})
	a, b := at[F](3.4, 2.6), at[F](5, 0.3)
	difference := distance(run(t, model, shot(15, 0.4, a, b)).Traces[0], run(t, model, shot(15, 0.4, b, a)).Traces[0])
	t.Logf("difference %.1e", difference)
	assert.Less(t, difference, byPrecision[F](1e-4, 1e-7))
}

func bump[F mesh.Float](p mesh.Point[F]) F {
	return F(math.Exp(-20 * math.Pow(p.Distance(at[F](-0.2, 0.2)), 2)))
}

func TestEnergy(t *testing.T) {
	t.Parallel()
	prop.Both(t, longRunEnergy[float32], longRunEnergy[float64])
}

func longRunEnergy[F mesh.Float](t *testing.T) {
	for _, damped := range []bool{false, true} {
		s := wave.Setup[F]{Size: 0.2, Boundary: kinds{"corner": wave.Dirichlet}}
		if damped {
			s.Boundary["outer"], s.Damping = wave.Absorbing, halves[F](0, 0, 5)
		}
		model := build(t, mesh.LShape[F](), s)
		const steps = 100_000
		energy := run(t, model, wave.Problem[F]{End: steps * model.Info().Step, Steps: steps, Initial: bump[F], RecordEnergy: true}).Energy
		rise, lowest := 0.0, energy[0]
		for _, e := range energy {
			rise, lowest = max(rise, (e-lowest)/energy[0]), min(lowest, e)
		}
		t.Logf("damped %v: largest rise %.1e, last over first %.7g", damped, rise, energy[steps]/energy[0])
		assert.Less(t, rise, byPrecision[F](1e-4, 1e-12))
		if damped {
			assert.Less(t, energy[steps], 1e-6*energy[0])
		} else {
			assert.InEpsilon(t, energy[0], energy[steps], byPrecision[F](1e-4, 1e-12))
		}
	}
}

// The energy of cos πx on the unit square is κπ²/4.
func TestEnergyIsThePhysicalOne(t *testing.T) {
	t.Parallel()
	for _, integrator := range integrators[float64]() {
		r := solve(t, rectangle[float64](t, 1, 1, 16, 16), setup{Integrator: integrator, Density: everywhere[float64](3), Speed: everywhere[float64](2)},
			problem{End: 0.2, RecordEnergy: true, Initial: func(p point) float64 { return math.Cos(math.Pi * p.X) }})
		assert.InEpsilon(t, 3*math.Pi*math.Pi, slices.Max(r.Energy), 0.01, "%T", integrator)
	}
}

// Between rigid walls the mean of the solution stays as it is. Rounding that gave
// constants a stiffness would make it swing, or grow exponentially.
func TestConstantModeStaysPut(t *testing.T) {
	t.Parallel()
	prop.Both(t, constantMode[float32], constantMode[float64])
}

func constantMode[F mesh.Float](t *testing.T) {
	for name, m := range map[string]*mesh.Mesh[F]{
		"L-shape": mesh.LShape[F](), "unstructured": readMesh[F](t, "lshape.msh"),
	} {
		for _, speed := range []float64{1, 343} {
			model := build(t, m, wave.Setup[F]{Size: 0.2, Speed: everywhere[F](speed)})
			const steps = 100_000
			var start []F
			r := run(t, model, wave.Problem[F]{End: steps * model.Info().Step, Steps: steps, Initial: bump[F], Observe: func(f *wave.Frame[F]) error {
				if f.Step == 0 {
					start = slices.Clone(f.Coefficients())
				}
				return nil
			}})
			mass, err := assembly.Mass(t.Context(), model.Space().Coarse(), nil)
			require.NoError(t, err)
			var drift, area float64
			for i, weight := range mass.RowSums() {
				drift, area = drift+float64(weight*(r.Final[i]-start[i])), area+float64(weight)
			}
			t.Logf("%s at speed %g: the mean moves by %.1e of the initial height", name, speed, drift/area)
			randomWalk := num.Eps[F]() * math.Pow(steps, 1.5) / math.Sqrt(float64(len(start)))
			assert.InDelta(t, 0, drift/area, max(randomWalk, 1e-6), name)
			assert.Equal(t, num.Single[F](), strings.Contains(strings.Join(r.Warnings, ""), "shift the mean"))
		}
	}
}

// A spy is an integrator that keeps its system.
type spy[F mesh.Float] struct{ system timestep.System[F] }

func (s *spy[F]) Prepare(ctx context.Context, system timestep.System[F]) (timestep.Scheme[F], error) {
	s.system = system
	return timestep.CrankNicolson[F]{}.Prepare(ctx, system)
}

func TestSingleStiffnessMapsConstantsToZero(t *testing.T) {
	t.Parallel()
	for _, degree := range []int{1, 2} {
		var seen spy[float32]
		build(t, readMesh[float32](t, "lshape.msh"), wave.Setup[float32]{Degree: degree, Speed: halves[float32](0, 343, 1480), Integrator: &seen})
		a := seen.system.Stiffness
		for i := range a.Rows {
			sum := 0.0
			for p := a.RowStart[i]; p < a.RowStart[i+1]; p++ {
				sum += float64(a.Val[p])
				require.Equal(t, a.At(int(a.Col[p]), i), float64(a.Val[p]))
			}
			require.Zero(t, sum, "row %d", i)
		}
	}
}

// A medium that oscillates below the coarse scale is softer than its mean, which is
// all that the coarse space sees.
func TestOscillatingMedium(t *testing.T) {
	t.Parallel()
	speed := wave.Property[float64]{wave.Elsewhere: func(p point) float64 {
		return math.Sqrt(1 + 0.9*math.Sin(32*math.Pi*p.X)*math.Sin(32*math.Pi*p.Y+1))
	}}
	p := problem{End: 1, Steps: 100, Force: wave.Separable(wave.Constant(1.0), func(t float64) float64 { return math.Pow(math.Sin(math.Pi*t), 2) })}
	final := func(space wave.SpaceKind, subdivisions int) []float64 {
		cells := 64 >> subdivisions
		s := setup{Space: space, Subdivisions: subdivisions, Speed: speed, Boundary: soft, Integrator: timestep.CrankNicolson[float64]{}}
		model := build(t, rectangle[float64](t, 1, 1, cells, cells), s)
		values, err := assembly.NewFunction(model.Space(), run(t, model, p).Final).At(t.Context(), rectangle[float64](t, 1, 1, 64, 64).Vertices())
		require.NoError(t, err)
		heights := make([]float64, len(values))
		for i, v := range values {
			heights[i] = v.U
		}
		return heights
	}
	fine := final(wave.Fine, 0)
	var coarse, corrected []float64
	for _, subdivisions := range []int{4, 3, 2} {
		coarse = append(coarse, distance(fine, final(wave.Coarse, subdivisions)))
		corrected = append(corrected, distance(fine, final(wave.Corrected, subdivisions)))
	}
	t.Logf("4, 8 and 16 cells a side: coarse %.2e, corrected %.2e", coarse, corrected)
	assert.Greater(t, coarse[2], coarse[1]/1.5)
	assert.Less(t, corrected[1], corrected[0]/2)
	assert.Less(t, corrected[2], corrected[1]/2)
	assert.Less(t, corrected[2], coarse[2]/5)
}
