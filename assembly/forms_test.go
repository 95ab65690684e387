package assembly_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

// patchy is constant on some triangles and varies on the others.
func patchy[F mesh.Float](t int32, p mesh.Point[F]) F {
	return F(1+t%3) + F(t%2)*p.X*p.X
}

func TestMatricesMatchTheirForms(t *testing.T) {
	prop.Check(t, matricesMatchForms[float32], matricesMatchForms[float64])
}

func matricesMatchForms[F mesh.Float](t *rapid.T) {
	l := drawSpace[F](t)
	c, weight := assembly.Coefficient[F](nil), func(assembly.Site[F]) F { return 1 }
	if rapid.Bool().Draw(t, "coefficient") {
		c, weight = patchy, func(at assembly.Site[F]) F { return patchy(at.Triangle, at.Point) }
	}
	all := assembly.Region{Degree: 2 * l.Degree()}
	for i := range l.Mesh().Triangles() {
		all.Triangles = append(all.Triangles, int32(i))
	}
	check := func(a *assembly.Matrix[F], kernel func(u, v assembly.Value[F], at assembly.Site[F]) F) {
		want := must(assembly.Bilinear(ctx, l, all, kernel))
		require.Equal(t, want.RowStart, a.RowStart)
		require.Equal(t, want.Col, a.Col)
		requireClose(t, want.Val, a.Val, 20)
		require.Equal(t, a.Val, (*csr.Matrix[F])(a).Transpose().Val, "exact symmetry")
	}
	check(must(assembly.Stiffness(ctx, l, c)), func(u, v assembly.Value[F], at assembly.Site[F]) F {
		return weight(at) * gradients(u, v, at)
	})
	check(must(assembly.Mass(ctx, l, c)), func(u, v assembly.Value[F], at assembly.Site[F]) F {
		return weight(at) * u.U * v.U
	})
}

func TestExactIntegralsOnTheSquare(t *testing.T) {
	m := square[float64](3)
	for degree := 1; degree <= 4; degree++ {
		l, p := must(assembly.NewLagrange(m, degree)), float64(degree)
		x := must(assembly.Interpolate(l, func(at mesh.Point[float64]) float64 { return math.Pow(at.X, p) }))
		y := must(assembly.Interpolate(l, func(at mesh.Point[float64]) float64 { return at.Y }))
		kappa := func(_ int32, at mesh.Point[float64]) float64 { return at.Y * at.Y }
		require.InDelta(t, p*p/(2*p-1)/3, dot(x, product(must(assembly.Stiffness(ctx, l, kappa)), x)), 1e-13)
		require.InDelta(t, 1/(2*p+1), dot(x, product(must(assembly.Mass(ctx, l, nil)), x)), 1e-14)
		require.InDelta(t, 1/(p+1)/3, dot(x, must(assembly.Load(ctx, l, kappa, everywhere))), 1e-14)

		convection := must(assembly.Bilinear(ctx, l, everywhere, func(u, v assembly.Value[float64], _ assembly.Site[float64]) float64 {
			return u.Dx * v.U
		}))
		require.InDelta(t, 0.5, dot(y, product(convection, x)), 1e-14, "rows belong to test functions")

		top := assembly.Region{Edges: must(m.Select(1, "top"))}
		require.InDelta(t, 1/(p+1), dot(x, must(assembly.Load(ctx, l, nil, top))), 1e-14)
		norms := must(assembly.NewFunction(l, x).Error(ctx, nil, top))
		require.InDelta(t, 1/(2*p+1)+p*p/(2*p-1), norms.H1*norms.H1, 1e-13)
	}
}

func TestStiffnessUsesTheMeans(t *testing.T) {
	l := must(assembly.NewLagrange(square[float32](4), 1))
	means := must(assembly.Means(ctx, l.Mesh(), patchy))
	constant := func(t int32, _ mesh.Point[float32]) float32 { return means[t] }
	require.Equal(t, means, must(assembly.Means(ctx, l.Mesh(), constant)))
	require.Equal(t, must(assembly.Stiffness(ctx, l, constant)), must(assembly.Stiffness(ctx, l, patchy)))
	require.Equal(t, num.Filled(32, float32(1)), must(assembly.Means(ctx, l.Mesh(), nil)))
}

func TestLoadsAgree(t *testing.T) { prop.Check(t, loadsAgree[float32], loadsAgree[float64]) }

func loadsAgree[F mesh.Float](t *rapid.T) {
	l, f := drawSpace[F](t), drawPolynomial[F](t, 3)
	r := rapid.SampledFrom([]assembly.Region{
		{}, {Triangles: []int32{0}, Degree: 5}, {Edges: l.Mesh().BoundaryEdges()}, {Edges: []int32{}}, {Triangles: []int32{}},
	}).Draw(t, "region")
	want := must(assembly.Linear(ctx, l, r, func(v assembly.Value[F], at assembly.Site[F]) F { return f.at(at.Point) * v.U }))
	requireClose(t, want, must(assembly.Load(ctx, l, func(_ int32, p mesh.Point[F]) F { return f.at(p) }, r)), 5)

	sampler := must(assembly.NewSampler(ctx, l, r))
	require.NoError(t, (*csr.Matrix[F])(sampler.Weights).Check())
	var samples []F
	for _, p := range sampler.Points {
		samples = append(samples, f.at(p))
	}
	requireClose(t, want, product(sampler.Weights, samples), 5)
}

func TestFormsOnEdgesStaySmall(t *testing.T) {
	l := must(assembly.NewLagrange(square[float64](5), 2))
	require.Len(t, must(assembly.Bilinear(ctx, l, assembly.Region{Edges: []int32{7}}, gradients)).Val, 6*6)
	empty := must(assembly.Bilinear(ctx, l, assembly.Region{Edges: []int32{}}, gradients))
	require.True(t, mat.Equal(mat.NewDense(l.Dim(), l.Dim(), nil), empty))
}
