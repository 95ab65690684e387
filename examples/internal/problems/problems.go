// Package problems defines the test problems with exact solutions that the
// example programs and their benchmarks share. All have ρ = c = 1.
package problems

import (
	"math"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// omega is the angular frequency of every solution here.
const omega = 2 * math.Pi

func cosine(t float64) float64 { return math.Cos(omega * t) }

// A Shape is a function of position with its gradient, in float64.
type Shape func(x, y float64) (u, dx, dy float64)

// Standing returns the problem whose solution is cos(2πt) times a shape with
// −Δ shape = eigenvalue · shape, and which has its values on the given sides.
func Standing[F mesh.Float](shape Shape, eigenvalue float64, sides ...string) wave.Problem[F] {
	scaled := func(factor float64) wave.Field[F] {
		return func(p mesh.Point[F]) F {
			u, _, _ := shape(float64(p.X), float64(p.Y))
			return F(factor * u)
		}
	}
	problem := wave.Problem[F]{
		End:          0.5,
		Initial:      scaled(1),
		Acceleration: scaled(-omega * omega),
		Boundary:     map[string]wave.Data[F]{},
		Exact: &wave.Exact[F]{Terms: []wave.ExactTerm[F]{{Signal: cosine, Shape: func(p mesh.Point[F]) assembly.Value[F] {
			u, dx, dy := shape(float64(p.X), float64(p.Y))
			return assembly.Value[F]{U: F(u), Dx: F(dx), Dy: F(dy)}
		}}}},
	}
	if eigenvalue != omega*omega {
		problem.Force = wave.Separable(scaled(eigenvalue-omega*omega), cosine)
	}
	for _, side := range sides {
		problem.Boundary[side] = wave.Separable(scaled(1), cosine)
	}
	return problem
}

// Thesis returns the problem of Longva's thesis on mesh.LShape with Dirichlet sides:
// u = cos(2πt) r^(2/3) sin(2φ/3).
func Thesis[F mesh.Float]() wave.Problem[F] {
	return Standing[F](ThesisShape, 0, wave.Elsewhere)
}

// Bessel returns u = cos(2πt) J_(2/3)(2πr) sin(2φ/3) on mesh.LShape with Dirichlet
// sides. It needs no force.
func Bessel[F mesh.Float]() wave.Problem[F] {
	return Standing[F](BesselShape(2.0/3), omega*omega, wave.Elsewhere)
}

// Square returns u = cos(2πt) sin(2πx) sin(2πy) on the unit square with Dirichlet
// sides, where it vanishes.
func Square[F mesh.Float]() wave.Problem[F] {
	return Standing[F](func(x, y float64) (u, dx, dy float64) {
		sinX, cosX := math.Sincos(omega * x)
		sinY, cosY := math.Sincos(omega * y)
		return sinX * sinY, omega * cosX * sinY, omega * sinX * cosY
	}, 2*omega*omega)
}

// DrivenSquare returns [Square] plus cos(2πtx), which is not separable and moves
// on the boundary.
func DrivenSquare[F mesh.Float]() wave.Problem[F] {
	problem := Square[F]()
	initial, acceleration := problem.Initial, problem.Acceleration
	problem.Initial = func(p mesh.Point[F]) F { return initial(p) + 1 }
	problem.Acceleration = func(p mesh.Point[F]) F { return acceleration(p) - omega*omega*p.X*p.X }
	problem.Force.General = func(p mesh.Point[F], t float64) F {
		x := float64(p.X)
		return F(omega * omega * (t*t - x*x) * cosine(t*x))
	}
	problem.Boundary[wave.Elsewhere] = wave.Data[F]{General: func(p mesh.Point[F], t float64) F { return F(cosine(t * float64(p.X))) }}
	problem.Exact.General = func(p mesh.Point[F], t float64) assembly.Value[F] {
		sin, cos := math.Sincos(omega * t * float64(p.X))
		return assembly.Value[F]{U: F(cos), Dx: F(-omega * t * sin)}
	}
	return problem
}
