package assembly

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// Stiffness returns the exactly symmetric matrix of ∫ κ ∇u·∇v, by a rule of
// twice the degree of the space, or for lumped elements by one that is refined to
// follow κ. In float32 the entries are then rounded so that
// each row sums to exactly zero, provided that the basis functions sum to one.
//
// The error wraps [ErrNotFinite] or is that of ctx.
func Stiffness[F mesh.Float](ctx context.Context, s Space[F], kappa Coefficient[F]) (*Matrix[F], error) {
	a, err := stiffness(ctx, s, kappa)
	if err == nil && num.Single[F]() {
		balance(a.raw())
	}
	return a, err
}

func stiffness[F mesh.Float](ctx context.Context, s Space[F], kappa Coefficient[F]) (*Matrix[F], error) {
	l := s.Fine()
	if l.Lumped() {
		return lumpedStiffness(ctx, s, kappa)
	}
	if l.Degree() > 1 {
		o, err := newRowFormer(ctx, l, kappa)
		if err != nil {
			return nil, err
		}
		return assembleRows(ctx, s, o.stiffnessRow)
	}
	if kappa == nil {
		return assembleEdges(ctx, s, edgeStiffness, nil)
	}
	means, err := Means(ctx, l.mesh, kappa)
	if err != nil {
		return nil, err
	}
	return assembleEdges(ctx, s, edgeStiffness, means)
}

// Mass returns the exactly symmetric matrix of ∫ ρ u v, by a rule of twice the
// degree of its polynomials. For degree 1, its [Matrix.RowSums] are the lumped mass.
// The error wraps [ErrNotFinite] or is that of ctx.
func Mass[F mesh.Float](ctx context.Context, s Space[F], rho Coefficient[F]) (*Matrix[F], error) {
	if s.Fine().Lumped() {
		return lumpedConsistentMass(ctx, s, rho)
	}
	o, err := newRowFormer(ctx, s.Fine(), rho)
	if err != nil {
		return nil, err
	}
	if o.space.Degree() == 1 {
		if constants, ok := o.material.constants(); ok {
			return assembleEdges(ctx, s, edgeMass, constants)
		}
	}
	return assembleRows(ctx, s, o.massRow)
}

// A rowFormer forms rows of element matrices from those of the reference element.
type rowFormer[F mesh.Float] struct {
	space    *Lagrange[F]
	material material[F]
	points   [][]element.Product
	sums     []element.Product
}

func newRowFormer[F mesh.Float](ctx context.Context, l *Lagrange[F], c Coefficient[F]) (*rowFormer[F], error) {
	table, err := l.element.Inside(2 * l.Degree())
	if err != nil {
		return nil, err
	}
	o := &rowFormer[F]{space: l}
	o.points, o.sums = table.Products()
	o.material, err = sampleMaterial(ctx, l.mesh, c, table)
	return o, err
}

// products returns the means over triangle t of the material times the products
// of basis function a with each other, as a factor and a row that may be in buf.
func (o *rowFormer[F]) products(buf []element.Product, t int32, a int) (float64, []element.Product) {
	n := len(buf)
	constant, varying := o.material.on(t)
	if varying == nil {
		return constant, o.sums[a*n:][:n]
	}
	clear(buf)
	for q, c := range varying {
		for b := range buf {
			buf[b].Add(float64(c), &o.points[q][a*n+b])
		}
	}
	return 1, buf
}

func (o *rowFormer[F]) stiffnessRow(r *row[F]) {
	var f geometry.Triangle[F]
	for _, t := range o.space.support(int(r.node), &r.buf) {
		nodes := o.space.TriangleNodes(t)
		scale, products := o.products(r.products[:len(nodes)], t, slices.Index(nodes, r.node))
		f.Place(o.space.mesh, t)
		w0, w1, w2 := f.Cotangents()
		for b, j := range nodes {
			slopes := &products[b].Slopes
			r.add(j, scale*(w0*slopes[0]+w1*slopes[1]+w2*slopes[2]))
		}
	}
}

func (o *rowFormer[F]) massRow(r *row[F]) {
	for _, t := range o.space.support(int(r.node), &r.buf) {
		nodes := o.space.TriangleNodes(t)
		scale, products := o.products(r.products[:len(nodes)], t, slices.Index(nodes, r.node))
		scale *= o.space.mesh.Area(t)
		for b, j := range nodes {
			r.add(j, scale*products[b].Values)
		}
	}
}
