package wave_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

const pi2 = math.Pi * math.Pi

// The L-shape's eigenvalues: the first by R. S. Jones, the Neumann ones by M. Dauge.
var (
	lshapeDirichlet = []float64{9.639723844022, 15.19725192645, 2 * pi2, 29.52148111414, 31.91263595714}
	lshapeNeumann   = []float64{0, 1.475621824, 3.534031367, pi2, pi2, 11.38947940}
)

// spectrumError returns the largest error of the eigenvalues, relative if they pass 1.
func spectrumError[F mesh.Float](t *testing.T, label string, m *mesh.Mesh[F], s wave.Setup[F], e wave.Eigenproblem[F], want ...float64) (worst float64) {
	t.Helper()
	e.Count = len(want)
	spectrum, err := wave.Modes(t.Context(), m, s, e)
	require.NoError(t, err)
	modes := spectrum.Modes
	require.Len(t, modes, len(want))
	for k, mode := range modes {
		worst = max(worst, math.Abs(mode.Eigenvalue-want[k])/max(1, math.Abs(want[k])))
		assert.True(t, mode.Eigenvalue >= 0 || e.Potential != nil, "a squared frequency is negative")
	}
	t.Logf("%s: error %.1e", label, worst)
	return worst
}

func TestModesOfTheSquare(t *testing.T) {
	t.Parallel()
	prop.Both(t, squareModes[float32], squareModes[float64])
}

func squareModes[F mesh.Float](t *testing.T) {
	m, s, tolerance := rectangle[F](t, 1, 1, 8, 8), wave.Setup[F]{Degree: 4, Boundary: soft}, byPrecision[F](1e-4, 1e-6)
	var e wave.Eigenproblem[F]
	assert.Less(t, spectrumError(t, "Dirichlet", m, s, e, 2*pi2, 5*pi2, 5*pi2, 8*pi2, 10*pi2, 10*pi2), tolerance)
	s.Boundary, s.Speed, s.Density = nil, everywhere[F](2), everywhere[F](3)
	assert.Less(t, spectrumError(t, "Neumann", m, s, e, 0, 4*pi2, 4*pi2, 8*pi2, 16*pi2, 16*pi2), tolerance)
	e.Near = new(19 * pi2)
	assert.Less(t, spectrumError(t, "near", m, s, e, 16*pi2, 16*pi2, 20*pi2, 20*pi2), tolerance)
}

func TestModesOfTheLShape(t *testing.T) {
	t.Parallel()
	m := readMesh[float64](t, "lshape.msh")
	for _, c := range []struct {
		name  string
		sides kinds
		want  []float64
	}{{"Dirichlet", soft, lshapeDirichlet}, {"Neumann", nil, lshapeNeumann}} {
		var e wave.Eigenproblem[float64]
		assert.Less(t, spectrumError(t, c.name+", degree 3", m, setup{Size: 0.1, Degree: 3, Boundary: c.sides}, e, c.want...), 1e-6)

		lowest := c.want[:2-len(c.sides)]
		var rate [2]float64
		for k, s := range []setup{{Space: wave.Coarse}, {Radius: 0.5}} {
			s.Size, s.Boundary = 0.1, c.sides
			label := c.name + [...]string{", coarse", ", corrected"}[k]
			wide := spectrumError(t, label+", size 0.1", m, s, e, lowest...)
			s.Size /= 2
			rate[k] = math.Log2(wide / spectrumError(t, label+", size 0.05", m, s, e, lowest...))
		}
		t.Logf("%s: rate %.2f in the coarse space, %.2f in the corrected one", c.name, rate[0], rate[1])
		assert.Less(t, rate[0], 1.6)
		assert.InDelta(t, 2, rate[1], 0.1)
	}
}

func TestHarmonicOscillator(t *testing.T) {
	t.Parallel()
	m, err := mesh.Rectangle(point{X: -6, Y: -6}, point{X: 6, Y: 6}, 20, 20)
	require.NoError(t, err)
	for _, floor := range []float64{0, -5} {
		e := wave.Eigenproblem[float64]{Potential: func(p point) float64 { return p.X*p.X + p.Y*p.Y + floor }}
		levels := []float64{2, 4, 4, 6, 6, 6, 8, 8, 8, 8}
		for k := range levels {
			levels[k] += floor
		}
		assert.Less(t, spectrumError(t, "ten levels", m, setup{Degree: 4, Boundary: soft}, e, levels...), 1e-5)
	}
}

func TestModesOfSeveralComponents(t *testing.T) {
	t.Parallel()
	prop.Both(t, componentModes[float32], componentModes[float64])
}

func componentModes[F mesh.Float](t *testing.T) {
	m := cells[F](t, [2]int{0, 0}, [2]int{2, 0}, [2]int{3, 1}) // the last two touch at a vertex
	for _, s := range []wave.Setup[F]{{Size: 0.4, Degree: 3}, {Size: 0.1, Subdivisions: 1}} {
		assert.Less(t, spectrumError(t, "three squares", m, s, wave.Eigenproblem[F]{}, 0, 0, 0, pi2, pi2, pi2, pi2, pi2, pi2, 2*pi2), 0.01)
		assert.Less(t, spectrumError(t, "their zeros", m, s, wave.Eigenproblem[F]{}, 0, 0, 0), byPrecision[F](1e-5, 1e-9))
	}
}

func TestModesAreOrthonormal(t *testing.T) {
	t.Parallel()
	prop.Both(t, orthonormal[float32], orthonormal[float64])
}

func orthonormal[F mesh.Float](t *testing.T) {
	density := halves[F](0, 1, 3)
	for _, s := range []wave.Setup[F]{{}, {Space: wave.Coarse}, {Space: wave.Coarse, Subdivisions: 1}, {Space: wave.Fine}, {Degree: 2}} {
		s.Size, s.Density, s.Boundary = 0.2, density, kinds{"corner": wave.Dirichlet}
		spectrum, err := wave.Modes(t.Context(), mesh.LShape[F](), s, wave.Eigenproblem[F]{Count: 5})
		require.NoError(t, err)
		modes := spectrum.Modes
		mass, err := assembly.Mass(t.Context(), modes[0].Shape.Space, func(_ int32, p mesh.Point[F]) F { return density[wave.Elsewhere](p) })
		require.NoError(t, err)
		weighted := make([]F, mass.Rows)
		for i, u := range modes {
			mass.MulVec(weighted, u.Shape.Values)
			for j, v := range modes {
				product := 0.0
				for k, x := range v.Shape.Values {
					product += float64(x) * float64(weighted[k])
				}
				if i == j {
					product--
				}
				assert.InDelta(t, 0, product, byPrecision[F](1e-5, 1e-10))
			}
		}
	}
}

func TestBadEigenproblems(t *testing.T) {
	t.Parallel()
	type eigenproblem = wave.Eigenproblem[float64]
	for _, c := range []struct {
		setup setup
		e     eigenproblem
		mark  error
		text  string
	}{
		{setup{}, eigenproblem{}, wave.ErrInvalid, "Count is 0"},
		{setup{}, eigenproblem{Count: 9}, wave.ErrInvalid, "9 modes are asked of 8"},
		{setup{Space: wave.Coarse, Boundary: soft}, eigenproblem{Count: 1}, wave.ErrInvalid, "of 0 unknowns"},
		{setup{}, eigenproblem{Count: 1, Near: new(math.NaN())}, wave.ErrInvalid, "Near is NaN"},
		{setup{Boundary: kinds{"outer": wave.Absorbing}}, eigenproblem{Count: 1}, wave.ErrInvalid, `"outer" is absorbing`},
		{setup{Integrator: timestep.Lumped[float64]{}}, eigenproblem{Count: 1}, wave.ErrInvalid, "Integrator"},
		{setup{Limits: wave.Limits{MaxSamples: 10}}, eigenproblem{Count: 2}, mesh.ErrTooLarge, "MaxSamples"},
		{setup{Degree: 2}, eigenproblem{Count: 1, Potential: wave.Constant(math.NaN())}, assembly.ErrNotFinite, "potential"},
	} {
		c.setup.Progress = func(int, int) { t.Error("the long work has started") }
		_, err := wave.Modes(t.Context(), mesh.LShape[float64](), c.setup, c.e)
		refused(t, err, c.mark, c.text)
	}
}
