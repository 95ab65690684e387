package adapt

import (
	"context"
	"fmt"

	"github.com/swell/swell/internal/base/mark"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
)

var (
	// ErrInvalid marks a setting, an edge or a coefficient out of range.
	ErrInvalid = mark.Input("invalid argument")
)

// A Problem is -div(κ∇u) = f, with u = g on the Dirichlet edges and κ ∂u/∂n = h
// on the rest of the boundary. Its triangles and edges are those of the mesh that
// it is passed with, however far that is refined. Its functions are called
// concurrently.
type Problem[F mesh.Float] struct {
	// Kappa is κ, which is positive; nil means 1. It may jump across edges.
	Kappa assembly.Coefficient[F]
	// Source is f; nil means 0.
	Source func(t int32, p mesh.Point[F]) F
	// Dirichlet lists edges, at least one in each connected part of the mesh.
	Dirichlet []int32
	// Value is g; nil means 0.
	Value func(p mesh.Point[F]) F
	// Flux is h, given the outward unit normal; nil means 0.
	Flux func(p, normal mesh.Point[F]) F
}

// isDirichlet reports for each edge of m whether p lists it.
func (p Problem[F]) isDirichlet(m *mesh.Mesh[F]) ([]bool, error) {
	listed := make([]bool, len(m.Edges()))
	for _, e := range p.Dirichlet {
		if e < 0 || int(e) >= len(listed) {
			return nil, fmt.Errorf("%w: Dirichlet edge %d is outside 0 to %d", ErrInvalid, e, len(listed)-1)
		}
		listed[e] = true
	}
	return listed, nil
}

// refined returns the same problem on the fine mesh of b.
func (p Problem[F]) refined(b *mesh.Biscale[F]) Problem[F] {
	inherit := func(f func(int32, mesh.Point[F]) F) func(int32, mesh.Point[F]) F {
		if f == nil {
			return nil
		}
		return func(t int32, at mesh.Point[F]) F { return f(b.Ancestor(t), at) }
	}
	fine := p
	fine.Kappa, fine.Source, fine.Dirichlet = inherit(p.Kappa), inherit(p.Source), nil
	for _, e := range p.Dirichlet {
		fine.Dirichlet = append(fine.Dirichlet, b.FineEdges(e)...)
	}
	return fine
}

// solve returns the Galerkin solution in l.
func (p Problem[F]) solve(ctx context.Context, l *assembly.Lagrange[F]) ([]F, error) {
	fixed, err := l.Dirichlet(p.Dirichlet, p.Value)
	if err != nil {
		return nil, err
	}
	a, err := assembly.Stiffness(ctx, l, p.Kappa)
	if err != nil {
		return nil, err
	}
	b, err := p.boundaryLoad(ctx, l)
	if err != nil {
		return nil, err
	}
	if p.Source != nil {
		load, err := assembly.Load(ctx, l, p.Source, assembly.Region{})
		if err != nil {
			return nil, err
		}
		for i, v := range load {
			b[i] += v
		}
	}
	return assembly.Solve(ctx, a, b, fixed)
}

// boundaryLoad returns ∫ h v over the boundary edges that are not Dirichlet edges.
func (p Problem[F]) boundaryLoad(ctx context.Context, l *assembly.Lagrange[F]) ([]F, error) {
	if p.Flux == nil {
		return make([]F, l.Dim()), nil
	}
	dirichlet, err := p.isDirichlet(l.Mesh())
	if err != nil {
		return nil, err
	}
	sides := assembly.Region{Edges: l.Mesh().BoundaryEdges()}
	return assembly.Linear(ctx, l, sides, func(v assembly.Value[F], at assembly.Site[F]) F {
		if dirichlet[at.Edge] {
			return 0
		}
		return p.Flux(at.Point, at.Normal) * v.U
	})
}
