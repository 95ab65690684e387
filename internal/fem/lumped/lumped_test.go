package lumped_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

// A triangle is the matrices of one of any shape, for a scalar or a solid, uniform or not.
type triangle[F mesh.Float] struct {
	*lumped.Stiffness[F]
	mass *lumped.Mass[F]
}

func integrate[F mesh.Float](t *rapid.T, vertices []mesh.Point[F], degree int, solid bool, slope F) (c triangle[F]) {
	m, err := mesh.NewLabeled(vertices, [][3]int32{{0, 1, 2}})
	require.NoError(t, err)
	modulus := lumped.Coefficient[F]{At: func(_ int32, p mesh.Point[F]) F { return 4 + slope*p.Y }}
	if solid {
		c.Stiffness, err = lumped.NewElastic(context.Background(), m, degree, modulus, func(int32, mesh.Point[F]) F { return 1 })
	} else {
		c.Stiffness, err = lumped.NewStiffness(context.Background(), m, degree, modulus)
	}
	require.NoError(t, err)
	c.mass, err = lumped.NewMass(context.Background(), m, degree, modulus)
	require.NoError(t, err)
	return c
}

func drawVertices[F mesh.Float](t *rapid.T) []mesh.Point[F] {
	return []mesh.Point[F]{{}, {X: 1}, {X: F(rapid.Float64Range(-0.5, 1.5).Draw(t, "x")), Y: F(rapid.Float64Range(0.02, 1).Draw(t, "y"))}}
}

func dense[F mesh.Float](k *lumped.Stiffness[F]) *mat.Dense {
	a := mat.NewDense(k.Unknowns(), k.Unknowns(), nil)
	k.Matrix(a.RawMatrix().Data, 0)
	return a
}

func largest(t *rapid.T, stiffness, mass mat.Matrix) (most float64) {
	var quotient mat.Dense
	var eigen mat.Eigen
	require.NoError(t, quotient.Solve(mass, stiffness))
	require.True(t, eigen.Factorize(&quotient, mat.EigenNone))
	for _, value := range eigen.Values(nil) {
		most = max(most, real(value))
	}
	return most
}

func TestBoundsAndCaps(t *testing.T) { prop.Check(t, boundsAndCaps[float32], boundsAndCaps[float64]) }

func boundsAndCaps[F mesh.Float](t *rapid.T) {
	c := integrate(t, drawVertices[F](t), rapid.IntRange(2, 4).Draw(t, "degree"), rapid.Bool().Draw(t, "solid"), F(rapid.IntRange(0, 1).Draw(t, "slope")))
	nodes := make([]int32, len(c.Nodes))
	for a := range nodes {
		nodes[a] = int32(a)
	}
	u, bounds := lumped.Numbering{Nodes: len(nodes), Components: c.Components, TriangleNodes: func(int32) []int32 { return nodes }}, lumped.Largest(c.Stiffness, c.mass)
	order := u.AppendUnknowns(nil, 0)
	massUnder := func(limit float64) *mat.Dense {
		zones, err := lumped.NewZones(context.Background(), c.Stiffness, c.mass, bounds, limit)
		require.NoError(t, err)
		sparse, mass := lumped.Assemble(zones, c.mass.Sum(u), u, func(int32) float64 { return 1 }), mat.NewDense(len(order), len(order), nil)
		mass.Apply(func(i, j int, _ float64) float64 { return float64(sparse.At(int(order[i]), int(order[j]))) }, mass)
		return mass
	}
	plain := massUnder(math.Inf(1))
	exact := largest(t, dense(c.Stiffness), plain)
	require.GreaterOrEqual(t, bounds[0], exact*(1-1e-5))
	require.Less(t, bounds[0], 1.1*exact)

	limit := exact / rapid.Float64Range(1.2, 100).Draw(t, "excess")
	capped := massUnder(limit)
	require.LessOrEqual(t, largest(t, dense(c.Stiffness), capped), limit*(1+1e-3))
	require.InEpsilon(t, mat.Sum(plain), mat.Sum(capped), 1e4*num.Eps[F](), "constants keep their mass")
}

// For a real q, the stretched triangle is an ordinary one.
func TestLayerMovesTheVertices(t *testing.T) {
	prop.Check(t, movesVertices[float32], movesVertices[float64])
}

func movesVertices[F mesh.Float](t *rapid.T) {
	r, vertices, degree, solid := prop.Rand(t), drawVertices[F](t), rapid.IntRange(2, 4).Draw(t, "degree"), rapid.Bool().Draw(t, "solid")
	g, q := geometry.Tensor{{r.Float64(), r.Float64() - 0.5}, {r.Float64() - 0.5, r.Float64()}}, r.Float64()
	c := integrate(t, vertices, degree, solid, 0)
	require.NoError(t, c.Stretch(context.Background(), []geometry.Tensor{g}))
	got := dense(c.Stiffness)
	for power, term := range c.Layer.Terms {
		scaled := dense(term)
		scaled.Scale(math.Pow(q, float64(power+1))/(1+q*g.Trace()+q*q*g.Det()), scaled)
		got.Add(got, scaled)
	}
	moved := slices.Clone(vertices)
	for k, p := range vertices {
		moved[k] = mesh.Point[F]{X: p.X + F(q*g[0][0])*p.X + F(q*g[0][1])*p.Y, Y: p.Y + F(q*g[1][0])*p.X + F(q*g[1][1])*p.Y}
	}
	want := dense(integrate(t, moved, degree, solid, 0).Stiffness)
	got.Sub(got, want)
	require.Less(t, mat.Norm(got, 2), 1e3*num.Eps[F]()*mat.Norm(want, 2))
}
