package geometry

import (
	"math"

	"github.com/swell/swell/internal/fem/element"
)

// A Jacobian is the derivative of a triangle's map at a point. Its columns u and v
// are the images of the directions ξ and η.
type Jacobian struct {
	ux, uy, vx, vy float64
	det, inverse   float64
}

func (j *Jacobian) set(ux, uy, vx, vy float64) {
	j.ux, j.uy, j.vx, j.vy = ux, uy, vx, vy
	j.det = ux*vy - uy*vx
	j.inverse = 1 / j.det
}

// Area returns half the determinant, which is the area of a straight triangle.
func (j *Jacobian) Area() float64 { return j.det / 2 }

// Gradient returns the derivatives of s by x and y.
func (j *Jacobian) Gradient(s element.Shape) (dx, dy float64) {
	return (s.Xi*j.vy - s.Eta*j.uy) * j.inverse, (s.Eta*j.ux - s.Xi*j.vx) * j.inverse
}

// Tangent returns the image of side k of the reference triangle, as a vector.
func (j *Jacobian) Tangent(k int) (dx, dy float64) {
	switch k {
	case 0:
		return j.vx - j.ux, j.vy - j.uy
	case 1:
		return -j.vx, -j.vy
	}
	return j.ux, j.uy
}

// Side returns the outward unit normal of side k and the length of its tangent, which
// is the length of a straight side.
func (j *Jacobian) Side(k int) (nx, ny, length float64) {
	dx, dy := j.Tangent(k)
	length = math.Sqrt(dx*dx + dy*dy)
	return dy / length, -dx / length, length
}

// Cotangents returns half the cotangent of the angle at each vertex k, which is
// -∫ ∇λₖ₊₁·∇λₖ₊₂. They weigh the three slopes of an [element.Product].
func (j *Jacobian) Cotangents() (w0, w1, w2 float64) { return j.cotangents(j.inverse / 2) }

// cotangents returns scale times the product of the two edges at each vertex.
func (j *Jacobian) cotangents(scale float64) (w0, w1, w2 float64) {
	ex, ey := j.vx-j.ux, j.vy-j.uy
	return (j.ux*j.vx + j.uy*j.vy) * scale, -(j.ux*ex + j.uy*ey) * scale, (j.vx*ex + j.vy*ey) * scale
}

// LinearStiffness returns κ ∫ ∇λᵢ·∇λⱼ on a straight triangle. Rows sum to zero.
func (j *Jacobian) LinearStiffness(kappa float64) [3][3]float64 {
	w0, w1, w2 := j.cotangents(kappa / (2 * j.det))
	return [3][3]float64{{w2 + w1, -w2, -w1}, {-w2, w2 + w0, -w0}, {-w1, -w0, w1 + w0}}
}

// apply returns J (ξ, η).
func (j *Jacobian) apply(xi, eta float64) (dx, dy float64) {
	return xi*j.ux + eta*j.vx, xi*j.uy + eta*j.vy
}

// solve returns J⁻¹ (dx, dy).
func (j *Jacobian) solve(dx, dy float64) (xi, eta float64) {
	return (dx*j.vy - dy*j.vx) * j.inverse, (dy*j.ux - dx*j.uy) * j.inverse
}
