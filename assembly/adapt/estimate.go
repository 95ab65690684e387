package adapt

import (
	"context"
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// grain is the number of triangles that a worker takes at a time.
const grain = 512

// Estimate returns for each triangle T the squared residual indicator of u, the
// Galerkin solution of degree p of the problem:
//
//	η² = (d/p)²/κ ‖f + div σ‖² on T + Σ (d/p)/κ ‖r‖² on its edges.
//
// Here σ is the flux κ∇u, projected onto the polynomials of degree p on each
// triangle, d is the diameter of the triangle or edge, and κ is the mean on the
// triangle or the larger mean beside the edge. The residual r is the jump of σ·n,
// whose term two triangles share, or its misfit with the Flux on the boundary.
// Dirichlet edges have no term, so the error of interpolating their data is not seen.
//
// The root of the sum follows the error ‖√κ ∇(u - exact)‖ up to a factor that
// depends on the shapes of the triangles but not on their size.
//
// The error wraps [ErrInvalid] or [assembly.ErrNotFinite], or is that of ctx.
func Estimate[F mesh.Float](ctx context.Context, u assembly.Function[F], problem Problem[F]) ([]float64, error) {
	e, err := newEstimator(u, problem)
	if err != nil {
		return nil, err
	}
	squares := make([]float64, len(e.kappa))
	// The edge terms need the traces that the triangle terms leave on both sides.
	for _, term := range []func(t int32) (float64, error){e.triangleTerm, e.edgeTerms} {
		err := parallel.Ranges(ctx, len(squares), grain, func(_, lo, hi int) error {
			for t := lo; t < hi; t++ {
				square, err := term(int32(t))
				if err != nil {
					return err
				}
				if squares[t] += square; !num.Finite(squares[t]) {
					return fmt.Errorf("%w: the solution, the source or the flux in triangle %d, around %v",
						assembly.ErrNotFinite, t, e.mesh.Centroid(int32(t)))
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return squares, nil
}

type estimator[F mesh.Float] struct {
	Problem[F]
	u         assembly.Function[F]
	mesh      *mesh.Mesh[F]
	dirichlet []bool

	inside     element.Table
	sides      [3]element.Table
	projection [][]float64

	kappa  []float64 // the mean on each triangle
	traces []float64 // σ·n at the points of each side of each triangle
}

func newEstimator[F mesh.Float](u assembly.Function[F], problem Problem[F]) (e *estimator[F], err error) {
	if len(u.Values) != u.Space.Dim() {
		panic("adapt: the values of the function do not fit its space")
	}
	e = &estimator[F]{Problem: problem, u: u, mesh: u.Space.Mesh()}
	if e.dirichlet, err = problem.isDirichlet(e.mesh); err != nil {
		return nil, err
	}
	reference := geometry.ElementOf[F](u.Space)
	if e.inside, err = reference.Inside(2*reference.FullDegree + 2); err != nil {
		return nil, err
	}
	if e.sides, err = reference.Sides(2*reference.FullDegree + 2); err != nil {
		return nil, err
	}
	e.kappa = make([]float64, len(e.mesh.Triangles()))
	e.traces = make([]float64, 3*len(e.kappa)*len(e.sides[0]))
	e.projection, err = e.inside.Projection()
	return e, err
}

// trace returns σ·n on side k of triangle t, for the normal out of t.
func (e *estimator[F]) trace(t int32, k int) []float64 {
	n := len(e.sides[k])
	return e.traces[(3*int(t)+k)*n:][:n]
}

// triangleTerm returns (d/p)²/κ ‖f + div σ‖², and records κ and the traces of t.
func (e *estimator[F]) triangleTerm(t int32) (float64, error) {
	var f flux[F]
	f.PlaceIn(e.u.Space, t)
	if err := e.project(&f, t); err != nil {
		return 0, err
	}
	for k, side := range e.sides {
		for q := range side {
			f.Offset(side[q].Xi, side[q].Eta)
			nx, ny, _ := f.Side(k)
			sx, sy := f.at(&side[q])
			e.trace(t, k)[q] = sx.U*nx + sy.U*ny
		}
	}
	var mean float64
	for q := range e.inside {
		s := &e.inside[q]
		point := f.Point(s.Xi, s.Eta)
		residual := f.divergence(s)
		if e.Source != nil {
			residual += float64(e.Source(t, point))
		}
		mean += s.Weight * residual * residual
	}
	size := e.mesh.Diameter(t) / float64(e.u.Space.Degree())
	return size * size / e.kappa[t] * mean * e.mesh.Area(t), nil
}

// project sets f to the projection of κ∇u on triangle t, and records the mean of κ.
func (e *estimator[F]) project(f *flux[F], t int32) error {
	nodes := e.u.Space.TriangleNodes(t)
	for q := range e.inside {
		s, kappa := &e.inside[q], 1.0
		if point := f.Point(s.Xi, s.Eta); e.Kappa != nil {
			kappa = float64(e.Kappa(t, point))
		}
		if !num.Finite(kappa) {
			return fmt.Errorf("%w: κ is %v at %v", assembly.ErrNotFinite, kappa, f.Point(s.Xi, s.Eta))
		}
		if kappa <= 0 {
			return fmt.Errorf("%w: κ is %v at %v; it must be positive", ErrInvalid, kappa, f.Point(s.Xi, s.Eta))
		}
		e.kappa[t] += s.Weight * kappa
		dx, dy := f.Gradient(element.Combine(e.u.Values, nodes, s.Shapes))
		for a, weight := range e.projection[q] {
			f.x[a] += weight * kappa * dx
			f.y[a] += weight * kappa * dy
		}
	}
	return nil
}

// edgeTerms returns the share of triangle t in the terms of its edges.
func (e *estimator[F]) edgeTerms(t int32) (sum float64, _ error) {
	var g geometry.Triangle[F]
	g.PlaceIn(e.u.Space, t)
	neighbors := e.mesh.Neighbors(t)
	for k, edge := range e.mesh.TriangleEdges(t) {
		_, _, length := g.Side(k)
		scale := length * length / float64(e.u.Space.Degree())
		switch other := neighbors[k]; {
		case e.dirichlet[edge]:
		case other < 0:
			sum += scale / e.kappa[t] * e.misfit(&g, t, k)
		default:
			across := e.trace(other, corner.Of(e.mesh.TriangleEdges(other), edge))
			sum += scale / max(e.kappa[t], e.kappa[other]) * e.jump(t, k, across) / 2
		}
	}
	return sum, nil
}

// jump returns the mean square of the jump of σ·n on side k of triangle t.
func (e *estimator[F]) jump(t int32, k int, across []float64) (mean float64) {
	for q, outflow := range e.trace(t, k) {
		r := outflow + across[len(across)-1-q]
		mean += e.sides[k][q].Weight * r * r
	}
	return mean
}

// misfit returns the mean square of σ·n - h on side k of triangle t.
func (e *estimator[F]) misfit(g *geometry.Triangle[F], t int32, k int) (mean float64) {
	for q, r := range e.trace(t, k) {
		s := &e.sides[k][q]
		if e.Flux != nil {
			point := g.Point(s.Xi, s.Eta)
			nx, ny, _ := g.Side(k)
			r -= float64(e.Flux(point, mesh.Point[F]{X: F(nx), Y: F(ny)}))
		}
		mean += s.Weight * r * r
	}
	return mean
}
