// Package exact gives the traces of a point source in shapes that have a closed
// form or a series, and the plane waves and singular fields of solids. The source
// has the Ricker wavelet of peak frequency 1, centred on t = 1.5. The speed and the
// density are 1, except in a [Solid]. Harmonic fields go as e^(−iωt).
package exact

import (
	"math"
	"math/cmplx"
)

// A Point is a position in the plane.
type Point struct{ X, Y float64 }

// A Response is the field of a unit source at a receiver, for the wavenumber k.
type Response func(k float64) complex128

// Trace returns the field at the given ascending times, by the trapezoidal rule
// over frequency. That repeats the trace with a period, which is long enough for
// its tail to have died away.
func (r Response) Trace(times []float64) []float64 {
	const highest = 5.2
	period, trace := 2*times[len(times)-1]+60, make([]float64, len(times))
	for f := 1 / period; f < highest; f += 1 / period {
		amplitude := r(2*math.Pi*f) * complex(4/math.Sqrt(math.Pi)*f*f*math.Exp(-f*f)/period, 0)
		for n, t := range times {
			sin, cos := math.Sincos(2 * math.Pi * f * (t - 1.5))
			trace[n] += real(amplitude)*cos + imag(amplitude)*sin
		}
	}
	return trace
}

// Error returns the relative ℓ² distance of a trace from the exact one.
func Error[F float32 | float64](got []F, want []float64) float64 {
	var errors, squares float64
	for n, w := range want {
		errors, squares = errors+(float64(got[n])-w)*(float64(got[n])-w), squares+w*w
	}
	return math.Sqrt(errors / squares)
}

// An image is a source in free space, at a distance from the receiver.
type image struct{ distance, strength float64 }

func images(list []image) Response {
	return func(k float64) (sum complex128) {
		for _, i := range list {
			sum += complex(i.strength/4, 0) * complex(-math.Y0(k*i.distance), math.J0(k*i.distance))
		}
		return sum
	}
}

// Free is the plane without any boundary.
func Free(source, receiver Point) Response {
	return images([]image{{math.Hypot(source.X-receiver.X, source.Y-receiver.Y), 1}})
}

// Box is the rectangle from the origin to a corner, up to the time end. Its walls
// reflect with the given sign: 1 if they are Neumann, and -1 if Dirichlet.
func Box(corner, source, receiver Point, sign, end float64) Response {
	mirrored := func(n int, length, x float64) float64 {
		if n%2 == 0 {
			return float64(n)*length + x
		}
		return float64(n+1)*length - x
	}
	var list []image
	nx, ny := int(end/corner.X)+2, int(end/corner.Y)+2
	for i := -nx; i <= nx; i++ {
		for j := -ny; j <= ny; j++ {
			if d := math.Hypot(mirrored(i, corner.X, source.X)-receiver.X, mirrored(j, corner.Y, source.Y)-receiver.Y); d < end+0.5 {
				list = append(list, image{d, math.Pow(sign, float64(i+j))})
			}
		}
	}
	return images(list)
}

// Polar returns the distance of p from the origin, and its angle from 0 to 2π.
func (p Point) Polar() (r, angle float64) {
	return math.Hypot(p.X, p.Y), math.Mod(math.Atan2(p.Y, p.X)+2*math.Pi, 2*math.Pi)
}

// Wedge is the sector from the positive x axis to the given angle, up to the time
// end, with walls as for [Box]. Besides the images that the receiver sees, the tip
// sends Sommerfeld's integral over complex angles. Neither point may lie on the
// edge of the other's shadow.
func Wedge(opening float64, source, receiver Point, sign, end float64) Response {
	r0, a0 := source.Polar()
	r, a := receiver.Polar()
	nu := math.Pi / opening
	distance := func(cos float64) float64 { return math.Sqrt(r*r + r0*r0 - 2*r*r0*cos) }
	arrivals := [...]struct{ angle, strength float64 }{{a - a0, 1}, {a + a0, sign}}
	var list []image
	for _, arrival := range arrivals {
		for n := -int(nu) - 3; n <= int(nu)+3; n++ {
			if angle := arrival.angle + 2*float64(n)*opening; math.Abs(angle) < math.Pi {
				list = append(list, image{distance(math.Cos(angle)), arrival.strength})
			}
		}
	}
	// The midpoint rule in s, with η = log(1 + eˢ)/8, crowds the points toward η = 0,
	// where the integrand peaks near the edge of a shadow.
	const ds = 0.1
	for s := -20.0; ; s += ds {
		eta := math.Log1p(math.Exp(s)) / 8
		d, weight := distance(-math.Cosh(eta)), 0.0
		if d > end+0.5 {
			return images(list)
		}
		for _, arrival := range arrivals {
			for _, phi := range [...]float64{math.Pi + arrival.angle, math.Pi - arrival.angle} {
				weight -= arrival.strength * math.Sin(nu*phi) / (math.Cosh(nu*eta) - math.Cos(nu*phi))
			}
		}
		list = append(list, image{d, weight * nu / (2 * math.Pi) * ds / 8 / (1 + math.Exp(-s))})
	}
}

func hankel(n int, x float64) complex128 { return complex(math.Jn(n, x), math.Yn(n, x)) }

// Cylinder is the plane outside a circle around the origin, with a wall as for [Box].
func Cylinder(radius float64, source, receiver Point, sign float64) Response {
	r0, a0 := source.Polar()
	r, a := receiver.Polar()
	direct := Free(source, receiver)
	return func(k float64) complex128 {
		sum := direct(k)
		for n := 0; ; n++ {
			wall := hankel(n, k*radius)
			if sign > 0 {
				wall = hankel(n-1, k*radius) - hankel(n+1, k*radius)
			}
			term := -0.25i * (hankel(n, k*r) / wall) * (complex(real(wall), 0) * hankel(n, k*r0))
			if size := cmplx.Abs(term); float64(n) > k*radius && !(size > 1e-12) {
				return sum
			}
			sum += term * complex(float64(1+min(n, 1))*math.Cos(float64(n)*(a-a0)), 0)
		}
	}
}
