package lumped

import (
	"math"

	"github.com/swell/swell/internal/linalg/dense"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// KeptShare is the share of the cap up to which a polynomial keeps its mass exactly. The
// nearer it is to 1, the more the other modes are slowed: they stay above 1 − KeptShare
// times the cap, which must be far beyond the waves that the mesh resolves.
const KeptShare = 0.75

// A capper finds the mass that brings the eigenvalues of a triangle down to a cap. Its
// zero value is ready, and it is not safe for concurrent use.
type capper[F mesh.Float] struct {
	pencil
	eigen              dense.SymmetricEigen
	basis, image, ritz [maxUnknowns * maxUnknowns]float64
}

// added stores in dst, by rows, a positive semi-definite matrix ΔM for triangle t
// such that
//
//	A ≤ cap (D + ΔM).
//
// The least such matrix is the positive part of B = A/cap − D. But that would weigh on
// smooth functions too, since their flux through the sides excites the triangle's fast
// modes. So the slow polynomials P are first eliminated from B, which only raises it:
//
//	B − B P (PᵀB P)⁻¹ PᵀB.
//
// ΔM is the positive part of this, and vanishes on P. P always holds the constants, and
// holds the linear functions until the triangle is some seven times smaller than the cap
// allows.
func (c *capper[F]) added(dst []float64, k *Stiffness[F], d *Mass[F], t int32, limit float64) {
	load(&c.pencil, k, d, t)
	n, b := c.n, c.matrix[:c.n*c.n]
	simd.Scale(b, 1/limit, b)
	for a := range n {
		b[a*n+a]--
	}
	// Each degree in turn is made orthogonal in B to those kept before, by the elimination.
	for degree, kept := 0, 0; degree < k.Degree && kept == k.Components*degree*(degree+1)/2; degree++ {
		kept += c.eliminateSlow(k.reference, k.Components, degree)
	}
	values, vectors := c.eigen.Compute(b, n)
	clear(dst[:n*n])
	for i, value := range values {
		if value <= 0 {
			continue
		}
		mode := vectors[i*n:][:n]
		for a := range mode {
			mode[a] *= c.root[a] * math.Sqrt(value)
		}
		for a, v := range mode {
			simd.Axpy(dst[a*n:], v, mode)
		}
	}
}

// eliminateSlow eliminates from B the slow combinations of the monomials of one degree,
// and counts them. Those of lower degrees must all have been eliminated.
func (c *capper[F]) eliminateSlow(r *reference, components, degree int) (kept int) {
	n, b, first, count := c.n, c.matrix[:c.n*c.n], components*degree*(degree+1)/2, components*(degree+1)
	for i := range count {
		c.orthonormalMonomial(r, first+i, i%components, i/components, degree-i/components)
	}
	basis := c.basis[first*n:][:count*n]
	for i := range count {
		for a := range n {
			c.image[i*n+a] = simd.Dot(b[a*n:][:n], basis[i*n:])
		}
		for j := range count {
			c.ritz[i*count+j] = simd.Dot(c.image[i*n:][:n], basis[j*n:])
		}
	}
	values, vectors := c.eigen.Compute(c.ritz[:], count)
	for i, value := range values {
		if value > KeptShare-1 {
			continue
		}
		image := c.work[:n]
		clear(image)
		for j, weight := range vectors[i*count:][:count] {
			simd.Axpy(image, weight, c.image[j*n:][:n])
		}
		for a, v := range image {
			simd.Axpy(b[a*n:], -v/value, image)
		}
		kept++
	}
	return kept
}

// orthonormalMonomial makes a row of the basis from ξⁱηʲ in one component,
// orthonormal in the mass to the rows before it.
func (c *capper[F]) orthonormalMonomial(r *reference, row, component, i, j int) {
	v := c.basis[row*c.n:][:c.n]
	clear(v)
	for node, at := range r.Nodes {
		a := component*len(r.Nodes) + node
		v[a] = c.root[a]
		for range i {
			v[a] *= at[1] - 1.0/3
		}
		for range j {
			v[a] *= at[2] - 1.0/3
		}
	}
	for earlier := range row {
		u := c.basis[earlier*c.n:][:c.n]
		simd.Axpy(v, -simd.Dot(u, v), u)
	}
	simd.Scale(v, 1/math.Sqrt(simd.Dot(v, v)), v)
}
