package assembly_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

// elasticity is the form of plane strain with λ = 2 and μ = 1.
func elasticity[F mesh.Float](u, v []assembly.Value[F], _ assembly.Site[F]) F {
	return 2*(u[0].Dx+u[1].Dy)*(v[0].Dx+v[1].Dy) + 2*(u[0].Dx*v[0].Dx+u[1].Dy*v[1].Dy) + (u[0].Dy+u[1].Dx)*(v[0].Dy+v[1].Dx)
}

func TestElasticRates(t *testing.T) { prop.Both(t, elasticRates[float32], elasticRates[float64]) }

// The displacement (sin 2y + sin 2x, 0) has the body force (4 sin 2y + 16 sin 2x, 0).
func elasticRates[F mesh.Float](t *testing.T) {
	sin := func(x F) F { return F(math.Sin(2 * float64(x))) }
	cos := func(x F) F { return F(math.Cos(2 * float64(x))) }
	exact := func(p mesh.Point[F], c int) F { return F(1-c) * (sin(p.X) + sin(p.Y)) }
	for name, space := range map[string]func(n int) *assembly.Lagrange[F]{
		"straight": func(n int) *assembly.Lagrange[F] { return must(assembly.NewLagrange(square[F](n), 2)) },
		"curved":   func(n int) *assembly.Lagrange[F] { return must(assembly.NewLumped(testmesh.Disk[F](t, n, 3), 2)) },
	} {
		var errors, derivatives [2]float64
		for level := range 2 {
			l := space(4 << level)
			s := must(assembly.NewVectorSpace(l, 2))
			b := must(s.Linear(ctx, everywhere, func(v []assembly.Value[F], at assembly.Site[F]) F {
				return (4*sin(at.Point.Y) + 16*sin(at.Point.X)) * v[0].U
			}))
			u := s.Functions(must(assembly.Solve(ctx, must(s.Bilinear(ctx, everywhere, elasticity)), b, must(s.Dirichlet(l.Mesh().BoundaryEdges(), exact)))))
			distance := func(f assembly.Function[F], want func(mesh.Point[F]) F) float64 {
				return must(f.Error(ctx, func(p mesh.Point[F]) assembly.Value[F] { return assembly.Value[F]{U: want(p)} }, everywhere)).L2
			}
			for c := range u {
				errors[level] += distance(u[c], func(p mesh.Point[F]) F { return exact(p, c) })
			}
			divergence, curl, err := assembly.DivergenceAndCurl(ctx, u[0], u[1])
			require.NoError(t, err)
			derivatives[level] = distance(divergence, func(p mesh.Point[F]) F { return 2 * cos(p.X) }) +
				distance(curl, func(p mesh.Point[F]) F { return -2 * cos(p.Y) })
		}
		assert.Greater(t, math.Log2(errors[0]/errors[1]), 2.7, name)
		assert.Greater(t, math.Log2(derivatives[0]/derivatives[1]), 1.7, name)
	}
}

func TestUnsymmetricSystem(t *testing.T) {
	prop.Both(t, unsymmetricSystem[float32], unsymmetricSystem[float64])
}

// The equations u₀ + 2u₁ = x, u₁ + ∂u₂/∂y = 0 and u₂ = y have the solution (x + 2, −1, y).
func unsymmetricSystem[F mesh.Float](t *testing.T) {
	l := must(assembly.NewLagrange(square[F](2), 1))
	s := must(assembly.NewVectorSpace(l, 3))
	a := must(s.Bilinear(ctx, everywhere, func(u, v []assembly.Value[F], _ assembly.Site[F]) F {
		return (u[0].U+2*u[1].U)*v[0].U + (u[1].U+u[2].Dy)*v[1].U + u[2].U*v[2].U
	}))
	b := must(s.Linear(ctx, everywhere, func(v []assembly.Value[F], at assembly.Site[F]) F { return at.Point.X*v[0].U + at.Point.Y*v[2].U }))
	x := must(assembly.Solve(ctx, a, b, assembly.Dirichlet[F]{}))
	for i, p := range l.Nodes() {
		requireClose(t, []F{p.X + 2, -1, p.Y}, x[3*i:][:3], 200)
	}
	_, err := s.Dirichlet(nil, nil, 3)
	require.ErrorIs(t, err, assembly.ErrInvalid)
	_, err = assembly.NewVectorSpace(l, 0)
	require.ErrorIs(t, err, assembly.ErrInvalid)
}

func TestLooseSolidIsSingular(t *testing.T) { prop.Both(t, looseSolid[float32], looseSolid[float64]) }

// Fixing one component leaves a translation, and fixing one node a rotation.
func looseSolid[F mesh.Float](t *testing.T) {
	for cells := 3; cells < 14; cells += 2 {
		m := square[F](cells)
		s := must(assembly.NewVectorSpace(must(assembly.NewLagrange(m, 1+cells%3%2)), 2))
		a, left := must(s.Bilinear(ctx, everywhere, elasticity)), must(m.Select(1, "left"))
		b := must(s.Linear(ctx, everywhere, func(v []assembly.Value[F], _ assembly.Site[F]) F { return v[0].U + 2*v[1].U }))
		for k, fixed := range []assembly.Dirichlet[F]{
			must(s.Dirichlet(left, nil, 0)), must(s.Dirichlet(m.BoundaryEdges(), nil, 1)), {Nodes: []int32{0, 1}, Values: []F{0, 0}},
		} {
			_, err := assembly.Solve(ctx, a, b, fixed)
			require.ErrorIs(t, err, assembly.ErrSingular, "%d cells, case %d", cells, k)
		}
	}
}
