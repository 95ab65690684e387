// Package p1 holds the element matrix of linear functions on a triangle.
package p1

// Stiffness returns scale times ∫ ∇λ_i·∇λ_j on the counter-clockwise triangle
// whose edges from vertex 0 to vertices 1 and 2 are u and v. Rows sum to zero.
func Stiffness(scale, ux, uy, vx, vy float64) [3][3]float64 {
	scale /= 2 * (ux*vy - uy*vx)
	wx, wy := vx-ux, vy-uy
	k01, k02, k12 := -scale*(wx*vx+wy*vy), scale*(wx*ux+wy*uy), -scale*(ux*vx+uy*vy)
	return [3][3]float64{{-k01 - k02, k01, k02}, {k01, -k01 - k12, k12}, {k02, k12, -k02 - k12}}
}
