// Package potential evaluates the layer potentials of the Helmholtz equation on a
// closed curve Γ with the outward normal n,
//
//	S[σ](x) = ∫ G(x, y) σ(y) ds,    D[μ](x) = ∫ ∂G/∂n(y) μ(y) ds,    G = (i/4) H₀⁽¹⁾(k|x − y|),
//
// for fields that go as e^(−iωt). If u solves Δu + k²u = 0 outside Γ and radiates,
// Green's identity says that D[u] − S[∂u/∂n] is u outside Γ and zero inside. If u
// solves it inside Γ, as an incident wave does, the same expression is zero
// outside, so a total field's data give the scattered field.
//
// The far-field pattern F is defined by u = F(θ) e^(ikr)/√r + O(r^(−3/2)), with r
// and θ measured from the origin.
//
// The wavenumber k has a positive real part, and an imaginary part that is zero
// or, with damping, positive. Densities are smooth on each edge, such as
// polynomials up to degree 8, and the results then have about nine digits at any
// distance from Γ. Everything is in float64.
package potential

import (
	"fmt"
	"math"
	"math/cmplx"
)

// A Density gives σ and μ at the parameter t of an edge. For Green's identity
// they are ∂u/∂n and u. For points on the curve, μ must be continuous there.
type Density func(edge int, t float64) (single, double complex128)

// A Visitor receives the nodes of a quadrature rule, with the weights of σ and
// of μ at each. It serves to build a potential as a row of a matrix.
type Visitor func(edge int, t float64, single, double complex128)

// Layers returns S[σ](x) and D[μ](x). On the curve they are the limits from outside.
func (c *Curve) Layers(k complex128, x Point, density Density) (single, double complex128) {
	c.Rule(k, x, summing(density, &single, &double))
	return single, double
}

// FarField returns the patterns of S[σ] and D[μ] at an angle in radians.
func (c *Curve) FarField(k complex128, angle float64, density Density) (single, double complex128) {
	c.FarRule(k, angle, summing(density, &single, &double))
	return single, double
}

func summing(density Density, single, double *complex128) Visitor {
	return func(edge int, t float64, singleWeight, doubleWeight complex128) {
		sigma, mu := density(edge, t)
		*single += singleWeight * sigma
		*double += doubleWeight * mu
	}
}

// Rule visits the quadrature rule of Layers. It panics if k is not a wavenumber
// or x is not finite.
func (c *Curve) Rule(k complex128, x Point, visit Visitor) {
	checkWavenumber(k)
	var (
		nearest  node
		distance = math.Inf(1)
		winding  float64
	)
	touches := c.nodes(cmplx.Abs(k), &x, func(y node) {
		r, slope := y.seenFrom(x)
		if r < distance {
			nearest, distance = y, r
		}
		winding += slope / (2 * math.Pi * r)
		h0, h1 := hankel(k * complex(r, 0))
		visit(y.edge, y.t, complex(0, y.weight/4)*h0, complex(0, -slope/4)*k*h1)
	})
	if distance > c.whole[nearest.edge].length {
		return
	}
	// Close to the curve, rounding spoils the double layer's kernel. Its singular
	// part is that of Laplace's equation, whose integral is known to be a whole
	// number, so the rule's error in that is made up at the nearest node.
	exact := math.Round(winding)
	if touches {
		exact = 0
	}
	visit(nearest.edge, nearest.t, 0, complex(winding-exact, 0))
}

// FarRule visits the quadrature rule of FarField, whose nodes do not depend on the
// angle. It panics if k is not a wavenumber.
func (c *Curve) FarRule(k complex128, angle float64, visit Visitor) {
	checkWavenumber(k)
	sin, cos := math.Sincos(angle)
	factor := cmplx.Rect(1, math.Pi/4) / cmplx.Sqrt(8*math.Pi*k)
	c.nodes(cmplx.Abs(k), nil, func(y node) {
		single := factor * complex(y.weight, 0) * cmplx.Exp(k*complex(0, -cos*y.at.X-sin*y.at.Y))
		visit(y.edge, y.t, single, single*k*complex(0, -cos*y.normal.X-sin*y.normal.Y))
	})
}

// Encloses reports whether x is inside the curve, and not on it.
func (c *Curve) Encloses(x Point) bool {
	var winding float64
	touches := c.nodes(0, &x, func(y node) {
		r, slope := y.seenFrom(x)
		winding += slope / (2 * math.Pi * r)
	})
	return !touches && winding > 0.5
}

func checkWavenumber(k complex128) {
	if !(real(k) > 0 && imag(k) >= 0) || cmplx.IsInf(k) {
		panic(fmt.Sprintf("potential: %v is not the wavenumber of an outgoing wave", k))
	}
}
