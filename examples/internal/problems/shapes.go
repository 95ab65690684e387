package problems

import "math"

// angle returns the polar angle in [0, 2π).
func angle(x, y float64) float64 {
	phi := math.Atan2(y, x)
	if phi < 0 {
		phi += 2 * math.Pi
	}
	return phi
}

// ThesisShape is the harmonic function r^(2/3) sin(2φ/3).
func ThesisShape(x, y float64) (u, dx, dy float64) {
	square := x*x + y*y
	if square == 0 {
		return 0, 0, 0
	}
	sin, cos := math.Sincos(2 * angle(x, y) / 3)
	power := math.Cbrt(square)
	scale := 2 * power / (3 * square)
	return power * sin, scale * (sin*x - cos*y), scale * (sin*y + cos*x)
}

// polar returns the shape R(r) sin(αφ + phase), given R and r R′.
func polar(alpha, phase float64, radial func(r float64) (value, slope float64)) Shape {
	return func(x, y float64) (u, dx, dy float64) {
		square := x*x + y*y
		if square == 0 {
			return 0, 0, 0
		}
		value, slope := radial(math.Sqrt(square))
		sin, cos := math.Sincos(alpha*angle(x, y) + phase)
		outward, around := slope*sin/square, alpha*value*cos/square
		return value * sin, outward*x - around*y, outward*y + around*x
	}
}

// HarmonicShape returns r^α sin(αφ + phase).
func HarmonicShape(alpha, phase float64) Shape {
	return polar(alpha, phase, func(r float64) (value, slope float64) {
		value = math.Pow(r, alpha)
		return value, alpha * value
	})
}

// BesselShape returns J_α(2πr) sin(αφ), by the power series, for r up to about 2.
func BesselShape(alpha float64) Shape {
	gamma := math.Gamma(alpha + 1)
	return polar(alpha, 0, func(r float64) (value, slope float64) {
		half := omega * r / 2
		term := math.Pow(half, alpha) / gamma
		for k := 1.0; math.Abs(term) > 1e-17*math.Abs(value); k++ {
			value, slope = value+term, slope+(2*k-2+alpha)*term
			term *= -half * half / (k * (k + alpha))
		}
		return value, slope
	})
}
