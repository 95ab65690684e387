package wave_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/gmsh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

// Most tests need one precision only.
type (
	point   = mesh.Point[float64]
	value   = assembly.Value[float64]
	setup   = wave.Setup[float64]
	problem = wave.Problem[float64]
	data    = wave.Data[float64]
	kinds   = map[string]wave.BoundaryKind
)

var soft = kinds{wave.Elsewhere: wave.Dirichlet}

func integrators[F mesh.Float]() []timestep.Integrator[F] {
	return []timestep.Integrator[F]{timestep.Blended[F]{}, timestep.Lumped[F]{}, timestep.Leapfrog[F]{}, timestep.CrankNicolson[F]{}}
}

func at[F mesh.Float](x, y float64) mesh.Point[F] { return mesh.Point[F]{X: F(x), Y: F(y)} }

func everywhere[F mesh.Float](v float64) wave.Property[F] {
	return wave.Property[F]{wave.Elsewhere: wave.Constant(F(v))}
}

// byPrecision picks a tolerance.
func byPrecision[F mesh.Float](single, double float64) float64 {
	if num.Single[F]() {
		return single
	}
	return double
}

func rectangle[F mesh.Float](t testing.TB, width, height float64, nx, ny int) *mesh.Mesh[F] {
	t.Helper()
	m, err := mesh.Rectangle(mesh.Point[F]{}, at[F](width, height), nx, ny)
	require.NoError(t, err)
	return m
}

func readMesh[F mesh.Float](t testing.TB, name string) *mesh.Mesh[F] {
	t.Helper()
	m, err := gmsh.ReadFile[F]("../testdata/" + name)
	require.NoError(t, err)
	return m
}

// A motion takes points to another place and precision.
type motion[F mesh.Float] func(x, y float64) mesh.Point[F]

func (move motion[F]) mesh(t testing.TB, m *mesh.Mesh[float64]) *mesh.Mesh[F] {
	t.Helper()
	var vertices []mesh.Point[F]
	for _, p := range m.Vertices() {
		vertices = append(vertices, move(p.X, p.Y))
	}
	moved, err := mesh.NewLabeled(vertices, m.Triangles(), m.Groups()...)
	require.NoError(t, err)
	return moved
}

func build[F mesh.Float](t testing.TB, m *mesh.Mesh[F], s wave.Setup[F]) *wave.Model[F] {
	t.Helper()
	model, err := wave.NewModel(t.Context(), m, s)
	require.NoError(t, err)
	return model
}

func run[F mesh.Float](t testing.TB, model *wave.Model[F], p wave.Problem[F]) *wave.Result[F] {
	t.Helper()
	result, err := model.Run(t.Context(), p)
	require.NoError(t, err)
	return result
}

// solve also requires that Check lets pass what runs.
func solve[F mesh.Float](t testing.TB, m *mesh.Mesh[F], s wave.Setup[F], p wave.Problem[F]) *wave.Result[F] {
	t.Helper()
	require.NoError(t, wave.Check(m, s, p))
	return run(t, build(t, m, s), p)
}

// shot returns the problem with one Ricker source.
func shot[F mesh.Float](end, frequency float64, source mesh.Point[F], receivers ...mesh.Point[F]) wave.Problem[F] {
	return wave.Problem[F]{End: end, Sources: []wave.Source[F]{wave.PointSource(source, wave.Ricker(frequency))}, Receivers: receivers}
}

// distance returns ‖got − want‖/‖want‖.
func distance[F, G mesh.Float](want []F, got []G) float64 {
	var difference, size float64
	for i, w := range want {
		d := float64(got[i]) - float64(w)
		difference, size = difference+d*d, size+float64(w)*float64(w)
	}
	return math.Sqrt(difference / size)
}

// traceError returns the distance of a trace from an exact one.
func traceError[F mesh.Float](r *wave.Result[F], receiver int, exact func(t float64) float64) float64 {
	want := make([]float64, len(r.Times))
	for i, t := range r.Times {
		want[i] = exact(t)
	}
	return distance(want, r.Traces[receiver])
}

func peak[F mesh.Float](trace []F) (extreme float64) {
	for _, u := range trace {
		if !(math.Abs(float64(u)) <= math.Abs(extreme)) {
			extreme = float64(u)
		}
	}
	return extreme
}

// rates returns the orders of convergence between two meshes, one half as wide.
func rates(wide, narrow assembly.Norms) (h1, l2 float64) {
	return math.Log2(wide.H1 / narrow.H1), math.Log2(wide.L2 / narrow.L2)
}

// standing returns the problem whose solution is cos(2πt) times a shape with
// −Δ shape = eigenvalue · shape, and which has its values on the given sides.
func standing(shape func(point) value, eigenvalue float64, sides ...string) problem {
	const omega = 2 * math.Pi
	cosine := func(t float64) float64 { return math.Cos(omega * t) }
	height := func(p point) float64 { return shape(p).U }
	p := problem{
		End:      0.5,
		Initial:  height,
		Force:    wave.Separable(func(p point) float64 { return (eigenvalue - omega*omega) * height(p) }, cosine),
		Boundary: map[string]data{},
		Exact:    &wave.Exact[float64]{Terms: []wave.ExactTerm[float64]{{Shape: shape, Signal: cosine}}},
	}
	for _, side := range sides {
		p.Boundary[side] = wave.Separable(height, cosine)
	}
	return p
}

// singular returns the harmonic function r^α sin αφ, with φ from 0 to 2π.
func singular(alpha float64) func(point) value {
	return func(p point) value {
		r, phi := math.Hypot(p.X, p.Y), math.Atan2(p.Y, p.X)
		if r == 0 {
			return value{}
		}
		if phi < 0 {
			phi += 2 * math.Pi
		}
		power := math.Pow(r, alpha)
		sin, cos := math.Sincos((alpha - 1) * phi)
		return value{U: power * math.Sin(alpha*phi), Dx: alpha * power / r * sin, Dy: alpha * power / r * cos}
	}
}
