package assembly

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/internal/base/mark"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/fem/tiled"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/mesh"
)

// NewLumped returns the space on m of the lumped elements of degree p, from 2 to 4,
// whose mass matrix can be taken as diagonal without loss of order; see [LumpedMass].
// On each triangle it has the polynomials of degree p and a few more that vanish on the
// edges, with 7, 12 or 18 unevenly spaced nodes. Its triangles follow the curves of m.
//
// The error wraps [ErrInvalid] or [mesh.ErrTooLarge], or [mesh.ErrInvalid] for a curved
// triangle that is folded.
func NewLumped[F mesh.Float](m *mesh.Mesh[F], degree int) (*Lagrange[F], error) {
	if degree < element.MinLumpedDegree || degree > element.MaxDegree {
		return nil, fmt.Errorf("%w degree: %d; lumped elements have one from %d to %d", ErrInvalid, degree, element.MinLumpedDegree, element.MaxDegree)
	}
	if err := geometry.CheckFolds(m); err != nil {
		return nil, err
	}
	return newSpace(m, element.Lumped(degree))
}

// Lumped reports whether l comes from [NewLumped].
func (l *Lagrange[F]) Lumped() bool { return l.element.Weights != nil }

func (l *Lagrange[F]) requireLumped(what string) error {
	if !l.Lumped() {
		return fmt.Errorf("%w space: %s needs lumped elements; make them with NewLumped", ErrInvalid, what)
	}
	return nil
}

func (l *Lagrange[F]) numbering() lumped.Numbering {
	return lumped.Numbering{Nodes: l.Dim(), Components: 1, TriangleNodes: l.TriangleNodes}
}

// markLumped gives the errors of package lumped their public sentinel.
func markLumped(err error) error {
	if errors.Is(err, lumped.ErrNotFinite) {
		return mark.With(err, ErrNotFinite)
	}
	return err
}

// LumpedMass returns the diagonal matrix of ∫ ρ φ for the basis functions φ of
// lumped elements, with ρ not negative. Where ρ varies within a triangle, the
// quadrature is refined to follow it. At a contrast so high that a node would be
// left with little or no mass, the others in its triangle give it some.
//
// The error wraps [ErrInvalid] or [ErrNotFinite], or is that of ctx.
func LumpedMass[F mesh.Float](ctx context.Context, l *Lagrange[F], rho Coefficient[F]) (*Matrix[F], error) {
	if err := l.requireLumped("LumpedMass"); err != nil {
		return nil, err
	}
	mass, err := lumped.NewMass(ctx, l.mesh, l.Degree(), lumped.Coefficient[F]{At: rho})
	if err != nil {
		return nil, markLumped(err)
	}
	if err := mass.CheckSign(); err != nil {
		return nil, fmt.Errorf("%w coefficient: %w", ErrInvalid, err)
	}
	diagonal := mass.Sum(l.numbering())
	return (*Matrix[F])(csr.Diagonal(diagonal)), checkOverflow(diagonal)
}

// lumpedStiffness assembles the matrix that an [Operator] applies.
func lumpedStiffness[F mesh.Float](ctx context.Context, s Space[F], kappa Coefficient[F]) (*Matrix[F], error) {
	l := s.Fine()
	k, err := lumped.NewStiffness(ctx, l.mesh, l.Degree(), lumped.Coefficient[F]{At: kappa})
	if err != nil {
		return nil, markLumped(err)
	}
	return assembleSymmetric(ctx, s, func(local []float64, p *piece[F]) error {
		k.Matrix(local, p.site.Triangle)
		return nil
	})
}

// lumpedConsistentMass assembles ∫ ρ u v for lumped elements, which may be curved.
func lumpedConsistentMass[F mesh.Float](ctx context.Context, s Space[F], rho Coefficient[F]) (*Matrix[F], error) {
	return assembleSymmetric(ctx, s, func(local []float64, p *piece[F]) error {
		for q := range p.table {
			at, weight := p.visit(q)
			value, err := rho.finiteAt(at.Triangle, at.Point)
			if err != nil {
				return err
			}
			weight *= float64(value)
			shapes := p.table[q].Shapes
			for i, v := range shapes {
				for j, u := range shapes {
					local[i*len(shapes)+j] += weight * float64(u.U*v.U)
				}
			}
		}
		return nil
	})
}

// assembleSymmetric sums symmetric element matrices over the whole mesh.
func assembleSymmetric[F mesh.Float](ctx context.Context, s Space[F], integrate func(local []float64, p *piece[F]) error) (*Matrix[F], error) {
	a, err := assembleMatrix(ctx, s.Fine(), Region{}, integrate)
	if err != nil {
		return nil, err
	}
	return projectSymmetric(ctx, s, a)
}

// tiledHandle keeps the name of an internal type out of Operator.
type tiledHandle[F mesh.Float] = tiled.Handle[F] //nolint:unused // Operator embeds it

// An Operator is the [Stiffness] of lumped elements, applied triangle by triangle
// without a global matrix. That is several times faster and takes a fraction of the
// memory, most of all on a mesh from nvb.Divide. It maps constants to exactly zero,
// and is immutable.
type Operator[F mesh.Float] struct {
	tiledHandle[F] //nolint:unused // package tiled reaches it through the method that it lends
}

// NewOperator returns the operator of ∫ κ ∇u·∇v. The error wraps [ErrInvalid],
// [ErrNotFinite] or [mesh.ErrTooLarge], or is that of ctx.
func NewOperator[F mesh.Float](ctx context.Context, l *Lagrange[F], kappa Coefficient[F]) (*Operator[F], error) {
	if err := l.requireLumped("an Operator"); err != nil {
		return nil, err
	}
	k, err := lumped.NewStiffness(ctx, l.mesh, l.Degree(), lumped.Coefficient[F]{At: kappa})
	if err != nil {
		return nil, markLumped(err)
	}
	a := new(Operator[F])
	matrix, err := tiled.New(ctx, tiled.Elements[F]{Stiffness: k, Numbering: l.numbering()})
	if err != nil {
		return nil, err
	}
	tiled.Hold[F](a, matrix)
	return a, nil
}

// Dims returns the numbers of rows and columns.
func (a *Operator[F]) Dims() (rows, cols int) {
	n := len(tiled.Of[F](a).Layout().Place)
	return n, n
}

// MulVec sets dst = A x. Each call copies both vectors into the order that the
// operator works in, which package timestep avoids. It panics if a length is wrong.
func (a *Operator[F]) MulVec(dst, x []F) {
	matrix := tiled.Of[F](a)
	layout := matrix.Layout()
	if len(dst) != len(layout.Place) || len(x) != len(dst) {
		panic(mat.ErrShape)
	}
	product, y := matrix.NewProduct(), make([]F, layout.Len())
	defer product.Team().Close()
	strips.Mul(product, layout, y, strips.Arranged(layout, x))
	for i, place := range layout.Place {
		dst[i] = y[place]
	}
}
