package corrector

import (
	"context"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// Uncorrected returns the coarse linear functions as a subspace of the fine ones.
// Its basis is B, the coarse hats at the fine vertices. Matrices assembled on it
// resolve coefficients that vary within a coarse triangle.
func Uncorrected[F mesh.Float](b *mesh.Biscale[F]) assembly.Space[F] {
	fine := b.Fine()
	columns := new(csr.Matrix[F])
	columns.Reset(len(b.Coarse().Vertices()))
	for v := range int32(len(fine.Vertices())) {
		t := b.Ancestor(fine.TrianglesAround(v)[0])
		for k, value := range b.Hats(t, v) {
			if value != 0 {
				columns.Append(b.Coarse().Triangles()[t][k], F(value))
			}
		}
		columns.EndRow()
	}
	return newSubspace(b, public(columns.Transpose()))
}

// QuasiInterpolation returns the matrix I that maps fine linear functions to
// coarse ones: it projects in L² onto the linear functions on each coarse
// triangle, and gives each coarse vertex the mean of the values around it. I Bᵀ
// is the identity. The error is that of ctx.
func QuasiInterpolation[F mesh.Float](ctx context.Context, b *mesh.Biscale[F]) (*assembly.Matrix[F], error) {
	coarse, fine := b.Coarse(), b.Fine()
	a := new(csr.Matrix[F])
	a.Reset(len(fine.Vertices()))
	row := csr.NewAccumulator[float64](a.Cols) // a vertex of a graded mesh sums many terms
	var sums []float64
	for z := range int32(len(coarse.Vertices())) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, t := range coarse.TrianglesAround(z) {
			hat := corner.Of(coarse.Triangles()[t], z)
			for s, end := b.Descendants(t); s < end; s++ {
				for k, weight := range interpolationWeights(b, t, s)[hat] {
					if weight != 0 {
						row.Add(fine.Triangles()[s][k], weight)
					}
				}
			}
		}
		a.Col, sums = row.Drain(a.Col, sums[:0], 0)
		for _, sum := range sums {
			a.Val = append(a.Val, F(sum))
		}
		a.EndRow()
	}
	return public(a), nil
}

// interpolationWeights returns the share of fine triangle s in I: entry [a][k]
// is ∫_s ψ_a φ_k over the number of triangles at vertex a of its ancestor t.
// Here ψ_a = 3 (4λ_a − 1)/|t| is dual to the hats of t.
func interpolationWeights[F mesh.Float](b *mesh.Biscale[F], t, s int32) (weights [3][3]float64) {
	z := b.Fine().Triangles()[s]
	h := [3][3]float64{b.Hats(t, z[0]), b.Hats(t, z[1]), b.Hats(t, z[2])}
	area := (h[1][1]-h[0][1])*(h[2][2]-h[0][2]) - (h[1][2]-h[0][2])*(h[2][1]-h[0][1]) // relative to t
	for a, vertex := range b.Coarse().Triangles()[t] {
		scale := area / float64(len(b.Coarse().TrianglesAround(vertex)))
		for k := range 3 {
			weights[a][k] = scale * (h[k][a] + h[0][a] + h[1][a] + h[2][a] - 1)
		}
	}
	return weights
}
