package wave_test

import (
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/corrector"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// above returns the property that has one value above a height and another below it.
func above[F mesh.Float](height, upper, lower float64) wave.Property[F] {
	return wave.Property[F]{wave.Elsewhere: func(p mesh.Point[F]) F {
		if float64(p.Y) > height {
			return F(upper)
		}
		return F(lower)
	}}
}

// layeredErrors returns the errors of the corrected and the coarse space at the worst
// of three receivers, two of them across the interface from the source.
func layeredErrors[F mesh.Float](t *testing.T, s wave.Setup[F], reference setup, steps int) (corrected, coarse float64) {
	t.Helper()
	places := [][2]float64{{0.25, 0.3}, {0.04, 0.05}, {-0.1, -0.35}}
	exact, p := shot(2.4, 1, point{X: -0.25, Y: -0.25}), shot(2.4, 1, at[F](-0.25, -0.25))
	for _, place := range places {
		exact.Receivers, p.Receivers = append(exact.Receivers, point{X: place[0], Y: place[1]}), append(p.Receivers, at[F](place[0], place[1]))
	}
	exact.Steps, p.Steps = steps, steps
	want := solve(t, mesh.LShape[float64](), reference, exact).Traces
	worst := func(s wave.Setup[F]) (err float64) {
		r := solve(t, mesh.LShape[F](), s, p)
		assert.Empty(t, r.Warnings)
		for k, trace := range r.Traces {
			err = max(err, distance(want[k], trace))
		}
		return err
	}
	corrected = worst(s)
	s.Space, s.CorrectedMass = wave.Coarse, false
	return corrected, worst(s)
}

func TestContrastAtACorner(t *testing.T) {
	t.Parallel()
	prop.Both(t, contrastAtACorner[float32], contrastAtACorner[float64])
}

func contrastAtACorner[F mesh.Float](t *testing.T) {
	reference := setup{Size: 0.2, Degree: 3, Density: above[float64](0, 1.0/830, 1)}
	corrected, coarse := layeredErrors(t, wave.Setup[F]{Size: 0.05, Density: above[F](0, 1.0/830, 1)}, reference, 200)
	t.Logf("corrected %.2e, coarse %.2e", corrected, coarse)
	assert.Less(t, corrected, coarse/2)
}

// The row sums of the corrected mass matrix are negative in air that borders on water.
func TestCorrectedMassAtAContrast(t *testing.T) {
	t.Parallel()
	s := setup{Size: 0.05, Density: above[float64](0, 1.0/15600, 1), Speed: above[float64](0, 4.3, 1), CorrectedMass: true}
	corrected, coarse := layeredErrors(t, s, setup{Size: 0.2, Degree: 2, Density: s.Density, Speed: s.Speed}, 600)
	t.Logf("corrected %.2e, coarse %.2e", corrected, coarse)
	assert.Less(t, corrected, coarse)
}

// A function of the space must come back as itself, which takes the quasi-interpolation
// that the basis was made for.
func TestInitialValuesAtAContrast(t *testing.T) {
	t.Parallel()
	s := setup{Size: 0.05, Density: above[float64](0, 1.0/830, 1)}
	model := build(t, mesh.LShape[float64](), s)
	x, err := assembly.Interpolate(model.Space(), bump[float64])
	require.NoError(t, err)
	member := assembly.NewFunction(model.Space(), x)
	values := map[point]float64{}
	for v, p := range member.Space.Nodes() {
		values[p] = member.Values[v]
	}
	run(t, model, problem{End: 0.01, Initial: func(p point) float64 { return values[p] }, Observe: func(f *wave.Frame[float64]) error {
		if f.Step == 0 {
			t.Logf("distance %.1e", distance(x, f.Coefficients()))
			assert.Less(t, distance(x, f.Coefficients()), 1e-3)
		}
		return nil
	}})
}

// still returns the problem whose solution is (1 + t) times a harmonic shape on the
// L-shape, with its flux on the inner sides and its values on the outer ones.
func still(shape func(point) value) problem {
	p := linearInTime(shape, 0, 0.5)
	p.Boundary = map[string]data{"outer": p.Boundary[wave.Elsewhere], "corner": wave.Separable(func(p point) float64 {
		if p.X > -p.Y {
			return -shape(p).Dy
		}
		return shape(p).Dx
	}, func(t float64) float64 { return 1 + t })}
	return p
}

func slope(p point) value { return value{U: p.X, Dx: 1} }

// The coarse mesh holds u = x exactly, so all that is left is the error of the patches' size.
func TestFluxInTheRefinedZone(t *testing.T) {
	t.Parallel()
	s := setup{Size: 0.05, Radius: 0.25, Boundary: kinds{"outer": wave.Dirichlet}}
	p := still(slope)
	p.Receivers = []point{{X: 0, Y: -0.02}, {X: -0.01, Y: -0.11}, {X: -0.4, Y: 0.4}}
	var last []float64
	p.Observe = func(f *wave.Frame[float64]) error {
		last = append(last[:0], f.Function().Values...)
		return nil
	}
	model := build(t, mesh.LShape[float64](), s)
	r := run(t, model, p)
	t.Logf("errors %+v", r.Error)
	assert.Empty(t, r.Warnings)
	assert.Less(t, r.Error.H1, 1e-3)
	final := model.FinalFunction(r)
	assert.Less(t, distance(last, final.Values), 1e-14)
	values, err := final.At(t.Context(), p.Receivers)
	require.NoError(t, err)
	for k, at := range p.Receivers {
		assert.InDelta(t, 1.5*at.X, r.Traces[k][len(r.Times)-1], 1e-4)
		assert.InDelta(t, values[k].U, r.Traces[k][len(r.Times)-1], 1e-14)
	}
}

func TestFluxInSinglePrecision(t *testing.T) {
	t.Parallel()
	x, steady := func(p mesh.Point[float32]) float32 { return p.X }, func(float64) float64 { return 1 }
	const density, speed = 998, 1480
	s := wave.Setup[float32]{Size: 0.05, Density: everywhere[float32](density), Speed: everywhere[float32](speed)}
	flux := func(factor float32) wave.Data[float32] {
		return wave.Separable(wave.Constant(factor*density*speed*speed), steady)
	}
	s.Subdivisions = 1
	r := solve(t, rectangle[float32](t, 0.3, 0.2, 3, 2), s, wave.Problem[float32]{
		End: 1e-3, Initial: x, Receivers: []mesh.Point[float32]{{X: 0.3, Y: 0.11}},
		Boundary: map[string]wave.Data[float32]{"left": flux(-1), "right": flux(1)},
	})
	assert.Less(t, traceError(r, 0, func(float64) float64 { return 0.3 }), 1e-3)
}

// cosine returns the harmonic function r^⅔ cos ⅔φ, which is singular along both inner
// sides of the L-shape.
func cosine(p point) value {
	r, phi := math.Hypot(p.X, p.Y), math.Mod(math.Atan2(p.Y, p.X)+2*math.Pi, 2*math.Pi)
	if r == 0 {
		return value{}
	}
	power := math.Pow(r, 2.0/3)
	return value{U: power * math.Cos(2*phi/3), Dx: 2.0 / 3 * power / r * math.Cos(phi/3), Dy: 2.0 / 3 * power / r * math.Sin(phi/3)}
}

func TestSingularDirichletData(t *testing.T) {
	t.Parallel()
	h1, l2 := converge(t, "r^⅔ on the sides", mesh.LShape[float64](), setup{Size: 0.05, Radius: 0.25, Boundary: soft}, standing(cosine, 0, wave.Elsewhere))
	assert.InDelta(t, 1, h1, 0.05)
	assert.InDelta(t, 2, l2, 0.15)
}

// gaussian returns a bell of the given width, with unit integral over the plane.
func gaussian[F mesh.Float](x, y, width float64) wave.Field[F] {
	return func(p mesh.Point[F]) F {
		r := p.Distance(at[F](x, y)) / width
		return F(math.Exp(-r*r) / (math.Pi * width * width))
	}
}

// mean returns that of a function on the unit square.
func mean[F mesh.Float](t *testing.T, u assembly.Function[F]) (sum float64) {
	weights, err := assembly.Load(t.Context(), u.Space, nil, assembly.Region{})
	require.NoError(t, err)
	for i, weight := range weights {
		sum += float64(weight) * float64(u.Values[i])
	}
	return sum
}

func TestNarrowLoads(t *testing.T) {
	t.Parallel()
	prop.Both(t, narrowLoads[float32], narrowLoads[float64])
}

// A steady load of sum 1 moves the mean of a free unit square by t²/2.
func narrowLoads[F mesh.Float](t *testing.T) {
	steady := func(float64) float64 { return 1 }
	for k, s := range []wave.Setup[F]{{}, {Subdivisions: 2}, {Subdivisions: 2, CorrectedLoad: true}, {Subdivisions: 2, Space: wave.Coarse}, {Degree: 2}} {
		model := build(t, rectangle[F](t, 1, 1, 8, 8), s)
		for _, width := range []float64{0.02, 0.002} {
			force, onSide := gaussian[F](0.5, 0.5, width), gaussian[F](0.501, 1, width)
			flux := func(p mesh.Point[F]) F { return onSide(p) * F(math.Sqrt(math.Pi)*width) }
			general := func(f wave.Field[F]) wave.Data[F] {
				return wave.Data[F]{General: func(p mesh.Point[F], _ float64) F { return f(p) }}
			}
			for name, p := range map[string]wave.Problem[F]{
				"force term":    {Force: wave.Separable(force, steady)},
				"general force": {Force: general(force)},
				"flux term":     {Boundary: map[string]wave.Data[F]{"top": wave.Separable(flux, steady)}},
				"general flux":  {Boundary: map[string]wave.Data[F]{"top": general(flux)}},
			} {
				p.End, p.Steps = 2, 40
				r, label := run(t, model, p), fmt.Sprintf("%s of width %g in space %d", name, width, k)
				assert.InEpsilon(t, 2, mean(t, model.FinalFunction(r)), 0.005, label)
				assert.Empty(t, r.Warnings, label)
			}
		}
	}
}

func TestMissedLoadsWarn(t *testing.T) {
	t.Parallel()
	model, steady := build(t, rectangle[float64](t, 1, 1, 8, 8), setup{}), func(float64) float64 { return 1 }
	for want, p := range map[string]problem{
		"Force varies too fast.*raise LoadDegree": {Force: wave.Separable(gaussian[float64](0.5, 0.5, 0.02), steady), LoadDegree: 2},
		"Force varies too fast.*smaller size": {Force: data{General: func(p point, t float64) float64 {
			return gaussian[float64](0.1+0.8*t, 0.47, 0.01)(p) * math.Exp(-100*(t-0.04)*(t-0.04))
		}}},
		"Force is zero wherever.*point source": {Force: wave.Separable(gaussian[float64](0.5, 0.5, 1e-6), steady)},
	} {
		p.End = 1
		assert.Regexp(t, want, run(t, model, p).Warnings)
	}
}

func TestLooseBasisFile(t *testing.T) {
	t.Parallel()
	s := setup{Size: 0.1, BasisFile: filepath.Join(t.TempDir(), "basis.npz"), Corrector: &corrector.Schur[float64]{Tolerance: 0.1}}
	for range 2 { // The first model writes the file, and the second reads it.
		assert.Regexp(t, "loose solver tolerance", solve(t, mesh.LShape[float64](), s, problem{End: 0.1}).Warnings)
	}
	s.Corrector = nil
	_, err := wave.NewModel(t.Context(), mesh.LShape[float64](), s)
	refused(t, err, corrector.ErrMismatch, "compute the basis again")
}

func TestBasisFileWhenASideBecomesAbsorbing(t *testing.T) {
	t.Parallel()
	for _, radius := range []float64{0, 0.5} {
		s := setup{Size: 0.1, Radius: radius, BasisFile: filepath.Join(t.TempDir(), "basis.npz")}
		build(t, mesh.LShape[float64](), s)
		s.Boundary = kinds{"corner": wave.Absorbing}
		assert.Equal(t, radius > 0, len(build(t, mesh.LShape[float64](), s).Info().Warnings) > 0)
	}
}
