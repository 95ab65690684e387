package harmonic_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/harmonic"
)

// This file holds problems with known answers.

type point = mesh.Point[float64]

func narrow[F mesh.Float](points ...point) (narrowed []mesh.Point[F]) {
	for _, p := range points {
		narrowed = append(narrowed, mesh.Point[F]{X: F(p.X), Y: F(p.Y)})
	}
	return narrowed
}

func uniform[F mesh.Float](value float64) wave.Property[F] {
	return wave.Property[F]{wave.Elsewhere: wave.Constant(F(value))}
}

func spaced(first, last float64, count int) []float64 {
	values := make([]float64, count)
	for k := range values {
		values[k] = first + (last-first)*float64(k)/float64(max(count-1, 1))
	}
	return values
}

func allRound(count int) []float64 { return spaced(0, 2*math.Pi, count+1)[:count] }

func solve[F mesh.Float](t testing.TB, m *mesh.Mesh[F], s wave.Setup[F], p harmonic.Problem[F]) *harmonic.Result[F] {
	t.Helper()
	model, err := harmonic.NewModel(t.Context(), m, s)
	require.NoError(t, err)
	result, err := model.Solve(t.Context(), p)
	require.NoError(t, err)
	return result
}

func distance(got []complex128, want func(k int) complex128) float64 {
	var miss, size float64
	for k, u := range got {
		exact := want(k)
		miss, size = math.Hypot(miss, cmplx.Abs(u-exact)), math.Hypot(size, cmplx.Abs(exact))
	}
	return miss / size
}

// worstReceiver returns the largest relative error over the frequencies.
func worstReceiver[F mesh.Float](responses []harmonic.Response[F], exact func(frequency, receiver int) complex128) (worst float64) {
	for receiver := range responses[0].Receivers {
		var got []complex128
		for _, r := range responses {
			got = append(got, r.Receivers[receiver])
		}
		worst = max(worst, distance(got, func(k int) complex128 { return exact(k, receiver) }))
	}
	return worst
}

func hankel(n int, x float64) complex128 { return complex(math.Jn(n, x), math.Yn(n, x)) }

func green(k, r float64) complex128 { return 0.25i * hankel(0, k*r) }

// guided returns Green's function of −Δ − k² between rigid walls at x = 0 and x = width. It ends at
// rigid walls at y = 0 and y = height, or nowhere if that is zero.
func guided(k2 complex128, width, height float64, source, p point) (sum complex128) {
	low, high := min(source.Y, p.Y), max(source.Y, p.Y)
	for m := 0.0; ; m++ {
		across := m * math.Pi / width
		decay := -1i * cmplx.Sqrt(complex(real(k2)-across*across, imag(k2)))
		over := func(length float64) complex128 { return cmplx.Exp(-decay * complex(length, 0)) }
		along := over(high-low) / (2 * decay)
		if height > 0 {
			along *= (1 + over(2*low)) * (1 + over(2*(height-high))) / (1 - over(2*height))
		}
		sum += along * complex(min(m+1, 2)/width*math.Cos(across*source.X)*math.Cos(across*p.X), 0)
		if real(decay)*(high-low) > 25 {
			return sum
		}
	}
}

// A cylinder has the radius 1, and lies in a fluid of unit speed and density.
type cylinder struct {
	kind           string // rigid, soft, lined or penetrable
	speed, density float64
}

const liningImpedance = 2.5

var cylinders = []cylinder{{kind: "rigid"}, {kind: "soft"}, {kind: "lined"}, {"penetrable", 0.7, 1.8}}

// coefficient returns that of Hₙ in what the cylinder scatters from Jₙ.
func (c cylinder) coefficient(n int, k float64) complex128 {
	slope := func(x float64) complex128 { return (hankel(n-1, x) - hankel(n+1, x)) / 2 }
	value, derivative := complex128(1), complex128(0) // of the field on the surface, up to a factor
	switch c.kind {
	case "soft":
		value, derivative = 0, 1
	case "lined":
		derivative = -1i / liningImpedance
	case "penetrable":
		value, derivative = complex(math.Jn(n, k/c.speed), 0), complex(real(slope(k/c.speed))/c.speed/c.density, 0)
	}
	return -(complex(real(slope(k)), 0)*value - complex(math.Jn(n, k), 0)*derivative) / (slope(k)*value - hankel(n, k)*derivative)
}

// series sums the scattered waves, given what else each order is multiplied by.
func (c cylinder) series(k, angle float64, factor func(n int) complex128) (sum complex128) {
	for n := range int(1.5*k) + 25 {
		sum += complex(float64(min(n+1, 2))*math.Cos(float64(n)*angle), 0) * c.coefficient(n, k) * factor(n)
	}
	return sum
}

// pattern returns the far field of a plane wave, at an angle from its direction.
func (c cylinder) pattern(k, angle float64) complex128 {
	return c.series(k, angle, func(int) complex128 { return cmplx.Rect(math.Sqrt(2/(math.Pi*k)), -math.Pi/4) })
}

// inPlaneWave returns the total field outside the cylinder.
func (c cylinder) inPlaneWave(k, direction float64, p point) complex128 {
	r, angle := math.Hypot(p.X, p.Y), math.Atan2(p.Y, p.X)-direction
	return cmplx.Rect(1, k*r*math.Cos(angle)) + c.series(k, angle, func(n int) complex128 { return cmplx.Rect(1, float64(n)*math.Pi/2) * hankel(n, k*r) })
}

// besideSource is inPlaneWave for a unit source.
func (c cylinder) besideSource(k float64, source, p point) complex128 {
	angle := math.Atan2(p.Y, p.X) - math.Atan2(source.Y, source.X)
	return green(k, p.Distance(source)) + c.series(k, angle, func(n int) complex128 {
		return 0.25i * hankel(n, k*source.Distance(point{})) * hankel(n, k*p.Distance(point{}))
	})
}

// around returns the disk of radius 2 around a cylinder, and its setup.
func around[F mesh.Float](t testing.TB, c cylinder, tolerance float64, jitter *rand.Rand) (*mesh.Mesh[F], wave.Setup[F]) {
	s := wave.Setup[F]{Physics: wave.Sound, Tolerance: tolerance, Boundary: map[string]wave.BoundaryKind{"outer": wave.Open}}
	switch c.kind {
	case "soft":
		s.Boundary["inner"] = wave.Dirichlet
	case "lined":
		s.Impedance = map[string]float64{"inner": liningImpedance}
	case "penetrable":
		s.Speed, s.Density = uniform[F](1), uniform[F](1)
		s.Speed["core"], s.Density["core"] = wave.Constant(F(c.speed)), wave.Constant(F(c.density))
		return cored[F](t), s
	}
	return testmesh.PolarMesh[F](t, testmesh.Polar{Inner: 1, Outer: 2, Size: 0.45, Order: 4, Jitter: jitter}), s
}

// cored returns the disk of radius 2 with the groups "core", within the radius 1, and "shell", up to 1.5.
func cored[F mesh.Float](t testing.TB) *mesh.Mesh[F] {
	disk := testmesh.PolarMesh[F](t, testmesh.Polar{Outer: 2, Size: 0.55})
	ring := func(v int32) int { return int(math.Round(2 * disk.Vertices()[v].Distance(mesh.Point[F]{}))) }
	core, shell := mesh.Group{Name: "core", Dim: 2}, mesh.Group{Name: "shell", Dim: 2}
	for k, z := range disk.Triangles() {
		if outermost := max(ring(z[0]), ring(z[1]), ring(z[2])); outermost <= 2 {
			core.Triangles = append(core.Triangles, int32(k))
		} else if outermost == 3 {
			shell.Triangles = append(shell.Triangles, int32(k))
		}
	}
	m, err := mesh.New(disk.Vertices(), disk.Triangles(), disk.Groups()[0], core, shell)
	require.NoError(t, err)
	var curves []mesh.Curve
	for e, ends := range m.Edges() {
		if ring(ends[0]) == ring(ends[1]) && ring(ends[0]) >= 2 {
			curves = append(curves, testmesh.Arc(m, int32(e), 4))
		}
	}
	m, err = m.WithCurves(curves)
	require.NoError(t, err)
	return m
}
