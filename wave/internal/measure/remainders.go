package measure

import (
	"context"
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// remainders holds, for both inner products, those of the interpolation errors e_i
// of an exact solution's shapes.
type remainders[F mesh.Float] struct {
	gram    [products][]float64 // (e_i, e_j), by rows
	moments [products][][]F     // (e_i, φ) for each basis function φ
}

// A remainderPass integrates all of them with one call of each shape at each point.
type remainderPass[F mesh.Float] struct {
	fine         *assembly.Lagrange[F]
	terms        []Term[F]
	interpolants [][]F // at the fine nodes
	table        element.Table
}

// A remainderPart holds the integrals over a run of triangles.
type remainderPart struct {
	gram    [products][]float64
	moments [][products]float64 // by triangle, term and node
}

func integrateRemainders[F mesh.Float](ctx context.Context, space assembly.Space[F], terms []Term[F], interpolants [][]F) (r remainders[F], err error) {
	p := remainderPass[F]{fine: space.Fine(), terms: terms}
	if p.table, err = geometry.ElementOf[F](p.fine).Inside(2*p.fine.Degree() + 2); err != nil {
		return r, err
	}
	for _, x := range interpolants {
		p.interpolants = append(p.interpolants, assembly.NewFunction(space, x).Values)
		for k := range products {
			r.gram[k], r.moments[k] = make([]float64, len(terms)*len(terms)), append(r.moments[k], make([]F, p.fine.Dim()))
		}
	}
	const grain = 256
	parts, triangles := make([]remainderPart, 256), len(p.fine.Mesh().Triangles())
	for first := 0; first < triangles; first += grain * len(parts) {
		count := min(grain*len(parts), triangles-first)
		err := parallel.Ranges(ctx, count, grain, func(_, lo, hi int) error {
			return p.integrate(&parts[lo/grain], int32(first+lo), int32(first+hi))
		})
		if err != nil {
			return r, err
		}
		for lo := 0; lo < count; lo += grain {
			p.gather(&r, &parts[lo/grain], int32(first+lo))
		}
	}
	if basis := space.Basis(); basis != nil {
		for _, moments := range r.moments {
			for i, fine := range moments {
				moments[i] = make([]F, basis.Rows)
				basis.MulVec(moments[i], fine)
			}
		}
	}
	return r, nil
}

func (p *remainderPass[F]) integrate(part *remainderPart, lo, hi int32) error {
	terms, nodes := len(p.terms), len(p.table[0].Shapes)
	part.moments = num.Zeros(part.moments, int(hi-lo)*terms*nodes)
	for k := range part.gram {
		part.gram[k] = num.Zeros(part.gram[k], terms*terms)
	}
	errs := make([]assembly.Value[float64], terms)
	var g geometry.Triangle[F]
	for t := lo; t < hi; t++ {
		moments := part.moments[int(t-lo)*terms*nodes:]
		g.PlaceIn(p.fine, t)
		for q := range p.table {
			sample := &p.table[q]
			if err := p.errorsAt(errs, t, &g, sample); err != nil {
				return err
			}
			weight := sample.Weight * g.Area()
			for i, e := range errs {
				for j, f := range errs {
					part.gram[0][i*terms+j] += weight * e.U * f.U
					part.gram[1][i*terms+j] += weight * (e.Dx*f.Dx + e.Dy*f.Dy)
				}
				for a, shape := range sample.Shapes {
					dx, dy := g.Gradient(shape)
					moments[i*nodes+a][0] += weight * e.U * shape.U
					moments[i*nodes+a][1] += weight * (e.Dx*dx + e.Dy*dy)
				}
			}
		}
	}
	return nil
}

// errorsAt stores each e_i at a quadrature point of triangle t.
func (p *remainderPass[F]) errorsAt(errs []assembly.Value[float64], t int32, g *geometry.Triangle[F], sample *element.Sample) error {
	point := g.Point(sample.Xi, sample.Eta)
	for i, term := range p.terms {
		want, got := term.Shape(point), element.Combine(p.interpolants[i], p.fine.TriangleNodes(t), sample.Shapes)
		if !num.Finite(want.U + want.Dx + want.Dy) {
			return fmt.Errorf("%w: shape %d is %+v at %v", assembly.ErrNotFinite, i, want, point)
		}
		dx, dy := g.Gradient(got)
		errs[i] = assembly.Value[float64]{U: float64(want.U) - got.U, Dx: float64(want.Dx) - dx, Dy: float64(want.Dy) - dy}
	}
	return nil
}

// gather adds the part that starts at triangle t to r.
func (p *remainderPass[F]) gather(r *remainders[F], part *remainderPart, t int32) {
	for k, gram := range part.gram {
		simd.Axpy(r.gram[k], 1, gram)
	}
	for moments := part.moments; len(moments) > 0; t++ {
		for i := range p.terms {
			for _, node := range p.fine.TriangleNodes(t) {
				r.moments[0][i][node] += F(moments[0][0])
				r.moments[1][i][node] += F(moments[0][1])
				moments = moments[1:]
			}
		}
	}
}
