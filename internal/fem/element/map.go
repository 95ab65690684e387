package element

// A Map takes the reference triangle to the counter-clockwise one spanned by the
// vectors u and v: (ξ, η) ↦ ξu + ηv.
type Map struct {
	ux, uy, vx, vy float64
	det, inverse   float64
}

// Span sets the two vectors.
func (m *Map) Span(ux, uy, vx, vy float64) {
	m.ux, m.uy, m.vx, m.vy = ux, uy, vx, vy
	m.det = ux*vy - uy*vx
	m.inverse = 1 / m.det
}

// Area returns the area of the triangle.
func (m *Map) Area() float64 { return m.det / 2 }

// Offset returns the image of (ξ, η).
func (m *Map) Offset(xi, eta float64) (dx, dy float64) {
	return xi*m.ux + eta*m.vx, xi*m.uy + eta*m.vy
}

// Gradient returns the derivatives of s by x and y.
func (m *Map) Gradient(s Shape) (dx, dy float64) {
	return (s.Xi*m.vy - s.Eta*m.uy) * m.inverse, (s.Eta*m.ux - s.Xi*m.vx) * m.inverse
}

// Cotangents returns half the cotangent of the angle at each vertex k, which is
// -∫ ∇λₖ₊₁·∇λₖ₊₂.
func (m *Map) Cotangents() (w0, w1, w2 float64) {
	return cotangents(m.inverse/2, m.ux, m.uy, m.vx, m.vy)
}

// cotangents returns scale times the product of the two edges at each vertex.
func cotangents(scale, ux, uy, vx, vy float64) (w0, w1, w2 float64) {
	ex, ey := vx-ux, vy-uy
	return (ux*vx + uy*vy) * scale, -(ux*ex + uy*ey) * scale, (vx*ex + vy*ey) * scale
}

// LinearStiffness returns κ ∫ ∇λᵢ·∇λⱼ on the counter-clockwise triangle spanned by
// u and v. Rows sum to zero.
func LinearStiffness(kappa, ux, uy, vx, vy float64) [3][3]float64 {
	w0, w1, w2 := cotangents(kappa/(2*(ux*vy-uy*vx)), ux, uy, vx, vy)
	return [3][3]float64{{w2 + w1, -w2, -w1}, {-w2, w2 + w0, -w0}, {-w1, -w0, w1 + w0}}
}
