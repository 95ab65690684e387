package accuracy

import (
	"math"
)

// A Shape describes a triangle to the error model.
type Shape struct {
	// Width is the power mean of order 8 of its sides, in wavelengths.
	Width float64
	// Skew is 0 if it is equilateral, and 1 for half a square.
	Skew float64
	// Ratio is that of the speeds of P and S waves in a solid, and zero for a scalar.
	Ratio float64
	// Surface is the share by which a free side of a solid raises the error of points.
	Surface float64
	// Rough is the standard deviation of the logarithm of the materials, in detail finer than half
	// a wave.
	Rough float64
	// Faint is the share by which a Dirichlet side raises it. Values are small there, and errors
	// are not.
	Faint float64
}

// NewShape returns the shape of a triangle with the given squared sides and area.
func NewShape(squares [3]float64, area float64) Shape {
	sum, eighths := squares[0]+squares[1]+squares[2], 0.0
	for _, square := range squares {
		share := square / sum
		eighths += share * share * share * share / 3
	}
	const halfSquare = 0.1547
	return Shape{Width: math.Sqrt(sum * math.Sqrt(math.Sqrt(eighths))), Skew: max(0, sum/(4*math.Sqrt(3)*area)-1) / halfSquare}
}

// The constants of the elements of each degree p come from Bloch waves on periodic meshes of
// equilateral, right, acute and obtuse triangles, at the wavenumbers k that carry the error of
// a Ricker pulse. Equilateral ones only slow waves; skew also speeds them up in some direction.
var elements = [...]struct {
	slow, fast float64 // the relative error of the speed, over (kh)^2p; fast is for half squares
	point      float64 // the root mean square error of a value over (kh)^(p+1), if equilateral
}{
	2: {1.35e-4, 2.6e-4, 3.2e-3},
	3: {4.5e-7, 1.0e-6, 1.65e-4},
	4: {7.7e-10, 3.1e-9, 7.4e-6},
}

func power(x float64, n int) float64 {
	result := x
	for range n - 1 {
		result *= x
	}
	return result
}

// Dispersion returns the Slow and the Fast of a mesh of such triangles.
func (s Shape) Dispersion(degree int) (slow, fast float64) {
	const mostSkew = 3 // beyond which flattening a triangle does no more harm
	size := power(2*math.Pi*s.Width, 2*degree)
	if s.Ratio > 0 {
		// The stiffness of P waves leaks into S waves and speeds them up, the more the higher the ratio.
		leak := s.Ratio * s.Ratio / 3
		if degree == 4 {
			leak = 0.62 * math.Pow(s.Ratio, 1.35)
		}
		return 0.7 * elements[degree].slow * size, elements[degree].slow * leak * (1 + 7*min(s.Skew, mostSkew)) * size
	}
	return elements[degree].slow * size, elements[degree].fast * min(s.Skew, mostSkew) * size
}

// PointError returns the root mean square error of a wave's value in such a triangle.
func (s Shape) PointError(degree int) float64 {
	return elements[degree].point * s.PointFactor() * power(2*math.Pi*s.Width, degree+1)
}

// PointFactor returns the PointError over that of an equilateral triangle of the same width
// in the open.
func (s Shape) PointFactor() float64 {
	return (1 + min(s.Skew, 1)) * (1 + 0.13*max(0, s.Ratio-1.5)) * (1 + s.Surface) * (1 + s.Faint)
}

// UsualFaintness is the Faint that triangles at a Dirichlet side get if the points are not known.
const UsualFaintness = 2.5

// Faintness returns the Faint for a point so many wavelengths from a Dirichlet side. It is fitted
// to half spaces in which source and receiver are both that near, and about half of it serves if
// only one is.
func Faintness(distance float64) float64 {
	const reach = 0.7
	if distance > reach {
		return 0
	}
	return 0.8 / (distance + 0.045)
}

// RoughFactor is the like of PointFactor for the echoes of a rough medium. The mass interpolates the
// product of two waves, which has twice the wavenumber. Strong echoes may be all that a receiver hears.
func (s Shape) RoughFactor(degree int) float64 {
	const strong = 0.05
	return 0.6 * min(1, s.Rough/strong) * power(2, degree+1) * (1 + 0.8*min(s.Skew, 1))
}

// Points combines the mean and the greatest PointError of a mesh. The worst spot of a triangle has
// 2.4 times the root mean square. Source, receiver and direction are never all the worst, but come
// the nearer to it, the more alike the triangles are.
func Points(mean, worst float64) float64 { return mean + max(1.5*worst, 2.2*mean) }

// CornerError returns what a singularity r^α scatters, when the triangles at it have the given
// width. The law is that of hp-approximation, with constants from exact wedges. It fades near
// whole exponents, where the solution is a polynomial.
func CornerError(degree int, exponent, width float64) float64 {
	return 2.5 * singularStrength(exponent) * math.Pow(0.3*2*math.Pi*width/float64(degree*degree), 2*exponent)
}

func singularStrength(exponent float64) float64 {
	if exponent > 0.5 {
		return power(math.Sin(math.Pi*exponent), 2)
	}
	return 1
}

// Exposure returns the share of the wave, at a point among the rings of a singularity r^α, that the
// singular part makes up. At a soft side that is all of it.
func Exposure(exponent float64, soft bool) float64 {
	share := singularStrength(exponent) / max(1, exponent*exponent)
	if soft {
		return share
	}
	return share / 5
}

// RingError returns the error with which the triangles of rings hold the singular part, however
// many there are.
func RingError(degree int) float64 { return [...]float64{2: 1e-2, 3: 1.6e-3, 4: 4e-4}[degree] }

// SteepestDecay returns σ times the time that a wave takes across a triangle, at which the elements
// reflect the given share of it from the edge of a matched layer.
func SteepestDecay(degree int, share float64) float64 {
	const measured = 1e-3 // the echo at the decays in the table
	decay := [...]float64{2: 0.9, 3: 2.1, 4: 3.4}[degree]
	return decay * math.Pow(min(share/measured, 2), 0.5/float64(degree))
}

// LayerDecay also allows for the echo of the time steps, which grows like the square of the decay.
func LayerDecay(degree int, share float64) float64 {
	const echoPerSquare = 8e-5
	return min(SteepestDecay(degree, share), math.Sqrt(share/echoPerSquare))
}
