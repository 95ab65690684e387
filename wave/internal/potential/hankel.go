package potential

import (
	"math"
	"math/cmplx"
)

// Green returns G = (i/4) H₀⁽¹⁾(kr), the field at a distance r > 0 from a unit
// source of −Δu − k²u, and its derivative by r.
func Green(k complex128, r float64) (value, derivative complex128) {
	checkWavenumber(k)
	h0, h1 := hankel(k * complex(r, 0))
	return 0.25i * h0, -0.25i * k * h1
}

// hankel returns H₀⁽¹⁾(z) and H₁⁽¹⁾(z) in the first quadrant. Off the real axis the
// absolute error is up to 10⁻¹¹, where the two expansions meet.
func hankel(z complex128) (h0, h1 complex128) {
	switch x := real(z); {
	case imag(z) == 0:
		return complex(math.J0(x), math.Y0(x)), complex(math.J1(x), math.Y1(x))
	case squared(z) < 12*12:
		return hankelSeries(z)
	}
	return hankelAsymptotic(z)
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// hankelSeries sums H₀ = Σ (1 + (2i/π)(ln(z/2) + γ − h_m)) (−z²/4)^m/m!², with the
// harmonic numbers h_m, and H₁ = −H₀′ term by term.
func hankelSeries(z complex128) (h0, h1 complex128) {
	const eulerGamma = 0.57721566490153286061
	factor := 1 + 2i/math.Pi*(cmplx.Log(z/2)+eulerGamma)
	term, ratio := complex(1, 0), -z*z/4
	for m := 0.0; squared(term) > 1e-36; m++ {
		h0 += factor * term
		h1 -= (complex(2*m, 0)*factor + 2i/math.Pi) * term
		term *= ratio * complex(1/((m+1)*(m+1)), 0)
		factor -= complex(0, 2/(math.Pi*(m+1)))
	}
	return h0, h1 / z
}

// hankelAsymptotic sums Hankel's expansions for large z, up to their least terms.
func hankelAsymptotic(z complex128) (h0, h1 complex128) {
	term0, term1, ratio := complex(1, 0), complex(1, 0), 1i/(8*z)
	for m, last := 1.0, 2*cmplx.Abs(z); m <= last && squared(term0) > 1e-34; m++ {
		h0, h1 = h0+term0, h1+term1
		odd := (2*m - 1) * (2*m - 1)
		term0 *= ratio * complex(-odd/m, 0)
		term1 *= ratio * complex((4-odd)/m, 0)
	}
	wave := cmplx.Sqrt(2/(math.Pi*z)) * cmplx.Exp(1i*(z-math.Pi/4))
	return wave * h0, -1i * wave * h1
}
