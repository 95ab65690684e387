package corrector

import (
	"context"

	"github.com/swell/swell/internal/base/compiled"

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
// is the identity. A space with a varying κ or with absorbing sides has another
// one, which [Space.QuasiInterpolation] returns. The error is that of ctx.
func QuasiInterpolation[F mesh.Float](ctx context.Context, b *mesh.Biscale[F]) (*assembly.Matrix[F], error) {
	return newInterpolator(b, nil, nil).matrix(ctx)
}

// QuasiInterpolation returns the matrix I that s was made for. I u holds the
// coefficients of the function in s that is nearest to u in energy. It differs from
// the plain [QuasiInterpolation] in two ways: the projections and the means are
// weighted by κ, and on absorbing sides they are taken along the side. The error is
// that of ctx.
func (s *Space[F]) QuasiInterpolation(ctx context.Context) (*assembly.Matrix[F], error) {
	return compiled.As[func(context.Context, *Space[F]) (*assembly.Matrix[F], error)](compiledQuasiInterpolationOf)(ctx, s)
}

func quasiInterpolationOf[F mesh.Float](ctx context.Context, s *Space[F]) (*assembly.Matrix[F], error) {
	return interpolatorOf(definition[F](s.inputs)).matrix(ctx)
}

// matrix assembles I.
func (p *interpolator[F]) matrix(ctx context.Context) (*assembly.Matrix[F], error) {
	b := p.mesh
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
				for k, weight := range p.weights(t, s)[hat] {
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
