package geometry

// A Tensor is a matrix of two rows and two columns.
type Tensor [2][2]float64

// Trace returns the sum of the diagonal.
func (a Tensor) Trace() float64 { return a[0][0] + a[1][1] }

// Det returns the determinant.
func (a Tensor) Det() float64 { return a[0][0]*a[1][1] - a[0][1]*a[1][0] }

// Adjugate returns the inverse times the determinant.
func (a Tensor) Adjugate() Tensor { return Tensor{{a[1][1], -a[0][1]}, {-a[1][0], a[0][0]}} }

// Transposed returns aᵀ.
func (a Tensor) Transposed() Tensor { return Tensor{{a[0][0], a[1][0]}, {a[0][1], a[1][1]}} }

// Plus returns a + scale b.
func (a Tensor) Plus(scale float64, b Tensor) Tensor {
	return Tensor{{a[0][0] + scale*b[0][0], a[0][1] + scale*b[0][1]}, {a[1][0] + scale*b[1][0], a[1][1] + scale*b[1][1]}}
}

// Times returns a b.
func (a Tensor) Times(b Tensor) Tensor {
	return Tensor{
		{a[0][0]*b[0][0] + a[0][1]*b[1][0], a[0][0]*b[0][1] + a[0][1]*b[1][1]},
		{a[1][0]*b[0][0] + a[1][1]*b[1][0], a[1][0]*b[0][1] + a[1][1]*b[1][1]},
	}
}

// Weights is [Jacobian.Cotangents] for the form ∇v·T∇u. The fourth weight is that of
// v_ξ u_η − v_η u_ξ, and is zero for a symmetric T.
func (j *Jacobian) Weights(t Tensor) [4]float64 {
	adjugate := Tensor{{j.vy, -j.vx}, {-j.uy, j.ux}}
	r := Tensor{}.Plus(j.inverse/2, adjugate.Times(t).Times(adjugate.Transposed()))
	w0 := -(r[0][1] + r[1][0]) / 2
	return [4]float64{w0, r[1][1] - w0, r[0][0] - w0, (r[0][1] - r[1][0]) / 2}
}
