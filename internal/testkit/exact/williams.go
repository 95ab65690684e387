package exact

import (
	"math"
	"math/cmplx"
)

// A Notch is a static displacement w = r^α f(θ) of the sector from the positive x
// axis to some angle, with free sides and without a body force (Williams 1952). If
// α is complex, it is the real part of that.
//
// It also gives exact motions: for any signal g, the displacement g(t) w has the
// body force ρ g″(t) w, leaves the two sides free, and has the traction g(t) σ(w) n
// on any other.
type Notch struct {
	Exponent complex128
	opening  float64
	kappa    float64 // Kolosov's constant, 3 − 4ν
	parity   float64 // 1 if w is symmetric about the bisector, and −1 if it is antisymmetric
}

// Williams returns the notch's field of the lowest exponent that is symmetric or
// antisymmetric about the bisector, the rigid rotation aside. An opening of 2π is a
// crack, which the first opens and the second shears.
func (s Solid) Williams(opening float64, symmetric bool) Notch {
	lambda, mu := s.lame()
	n := Notch{Exponent: cmplx.Inf(), opening: opening, kappa: (lambda + 3*mu) / (lambda + mu), parity: -1}
	if symmetric {
		n.parity = 1
	}
	// Newton's method solves sin z ± z sin(Θ)/Θ = 0 for z = αΘ, from a row of guesses.
	slope := complex(n.parity*math.Sin(opening)/opening, 0)
	for guess := 2.0; guess < 9; guess += 0.25 {
		z := complex(guess, guess/8)
		for range 60 {
			z -= (cmplx.Sin(z) + slope*z) / (cmplx.Cos(z) + slope)
		}
		alpha := complex(real(z)/opening, math.Abs(imag(z))/opening)
		rotation := !symmetric && cmplx.Abs(alpha-1) < 1e-9
		if cmplx.Abs(cmplx.Sin(z)+slope*z) < 1e-12 && real(z) > 1 && !rotation && real(alpha) < real(n.Exponent) {
			n.Exponent = alpha
		}
	}
	return n
}

// At returns w and its gradient, by Cartesian components, at the polar coordinates
// that [Point.Polar] gives. The two faces of a crack have the angles 0 and 2π. Row
// i of the gradient belongs to component i; at the tip it is returned as zero.
func (n Notch) At(r, angle float64) (w [2]float64, gradient [2][2]float64) {
	if r == 0 {
		return w, gradient
	}
	// Seen from the bisector, Kolosov's formula makes w_x + i w_y a multiple of κ z^α
	// ∓ α z z̄^(α−1) + (cos αΘ ± α cos Θ) z̄^α. Adding the term of ᾱ takes the real part.
	theta, parity := angle-n.opening/2, complex(n.parity, 0)
	var value, byRadius, byAngle complex128
	for _, alpha := range [...]complex128{n.Exponent, cmplx.Conj(n.Exponent)} {
		last := cmplx.Cos(alpha*complex(n.opening, 0)) + parity*alpha*complex(math.Cos(n.opening), 0)
		for _, term := range [...]struct{ factor, order complex128 }{{complex(n.kappa, 0), alpha}, {-parity * alpha, 2 - alpha}, {last, -alpha}} {
			v := term.factor / 2 * cmplx.Exp(alpha*complex(math.Log(r), 0)+term.order*complex(0, theta))
			value, byRadius, byAngle = value+v, byRadius+alpha*v, byAngle+1i*term.order*v
		}
	}
	turn := cmplx.Rect(1, n.opening/2) * cmplx.Sqrt(parity)
	sin, cos := complex(math.Sin(angle)/r, 0), complex(math.Cos(angle)/r, 0)
	value *= turn
	dx, dy := turn*(cos*byRadius-sin*byAngle), turn*(sin*byRadius+cos*byAngle)
	return [2]float64{real(value), imag(value)}, [2][2]float64{{real(dx), real(dy)}, {imag(dx), imag(dy)}}
}
