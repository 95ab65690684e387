package assembly

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/element"
	"github.com/swell/swell/internal/parallel"
	"github.com/swell/swell/mesh"
)

// Stiffness returns the exactly symmetric matrix of ∫ κ ∇u·∇v, by a rule of
// twice the degree of the space. The error wraps [ErrNotFinite] or is that of ctx.
func Stiffness[F mesh.Float](ctx context.Context, s Space[F], kappa Coefficient[F]) (*Matrix[F], error) {
	o, err := newOperator(ctx, s.Fine(), kappa)
	if err != nil {
		return nil, err
	}
	return o.assemble(ctx, s, o.addStiffness)
}

// Mass returns the exactly symmetric matrix of ∫ ρ u v, by a rule of twice the
// degree of the space. For degree 1, its [Matrix.RowSums] are the lumped mass.
// The error wraps [ErrNotFinite] or is that of ctx.
func Mass[F mesh.Float](ctx context.Context, s Space[F], rho Coefficient[F]) (*Matrix[F], error) {
	o, err := newOperator(ctx, s.Fine(), rho)
	if err != nil {
		return nil, err
	}
	return o.assemble(ctx, s, o.addMass)
}

// An operator forms rows of element matrices from the reference element's.
type operator[F mesh.Float] struct {
	space    *Lagrange[F]
	material material[F]
	points   [][]element.Product
	sums     []element.Product
}

func newOperator[F mesh.Float](ctx context.Context, l *Lagrange[F], c Coefficient[F]) (*operator[F], error) {
	table, err := l.element.Inside(2 * l.Degree())
	if err != nil {
		return nil, err
	}
	o := &operator[F]{space: l}
	o.points, o.sums = table.Products()
	o.material, err = sampleMaterial(ctx, l.mesh, c, table)
	return o, err
}

func (o *operator[F]) addStiffness(row []float64, t int32, a int, scale float64, products []element.Product) {
	var f frame[F]
	f.set(o.space.mesh, t)
	w0, w1, w2 := f.cotangents()
	for b, p := range products[a*len(row):][:len(row)] {
		row[b] += scale * (w0*p.Slopes[0] + w1*p.Slopes[1] + w2*p.Slopes[2])
	}
}

func (o *operator[F]) addMass(row []float64, t int32, a int, scale float64, products []element.Product) {
	scale *= o.space.mesh.Area(t)
	for b, p := range products[a*len(row):][:len(row)] {
		row[b] += scale * p.Values
	}
}

func (o *operator[F]) assemble(ctx context.Context, s Space[F], add func([]float64, int32, int, float64, []element.Product)) (*Matrix[F], error) {
	l := o.space
	a := l.zeroMatrix()
	err := parallel.Ranges(ctx, a.Rows, grain, func(_, lo, hi int) error {
		var buf [2]int32
		row := make([]float64, len(l.element.Nodes))
		for i := lo; i < hi; i++ {
			cols, vals := a.raw().Row(i)
			for _, t := range l.support(i, &buf) {
				cell := l.cell(t)
				local := slices.Index(cell, int32(i))
				clear(row)
				constant, varying := o.material.on(t)
				if varying == nil {
					add(row, t, local, constant, o.sums)
				}
				for q, c := range varying {
					add(row, t, local, float64(c), o.points[q])
				}
				for b, j := range cell {
					vals[slices.Index(cols, j)] += F(row[b])
				}
			}
		}
		return checkOverflow(a.Val[a.RowStart[lo]:a.RowStart[hi]])
	})
	if err != nil {
		return nil, err
	}
	return projectSymmetric(ctx, s, a)
}
