package assembly_test

import (
	"math"
	"testing"

	"github.com/james-bowman/sparse"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

func TestConvergenceRates(t *testing.T) {
	exact := func(p mesh.Point[float64]) assembly.Value[float64] {
		sin, cos := math.Sincos(3*p.X + 2*p.Y)
		return assembly.Value[float64]{U: sin, Dx: 3 * cos, Dy: 2 * cos}
	}
	kappa := func(_ int32, p mesh.Point[float64]) float64 { return math.Exp(p.X) }
	source := func(t int32, p mesh.Point[float64]) float64 { return kappa(t, p) * (13*exact(p).U - exact(p).Dx) }
	errorOn := func(cells, degree int) assembly.Norms {
		l := must(assembly.NewLagrange(square[float64](cells), degree))
		fixed := must(l.Dirichlet(l.Mesh().BoundaryEdges(), func(p mesh.Point[float64]) float64 { return exact(p).U }))
		x := must(assembly.Solve(ctx, must(assembly.Stiffness(ctx, l, kappa)), must(assembly.Load(ctx, l, source, everywhere)), fixed))
		return must(assembly.NewFunction(l, x).Error(ctx, exact, everywhere))
	}
	for degree := 1; degree <= 4; degree++ {
		coarse, fine := errorOn(10, degree), errorOn(20, degree)
		h1, l2 := math.Log2(coarse.H1/fine.H1), math.Log2(coarse.L2/fine.L2)
		t.Logf("degree %d: rate %.3f in H1, %.3f in L2", degree, h1, l2)
		require.InDelta(t, degree, h1, 0.05)
		require.InDelta(t, degree+1, l2, 0.05)
	}
}

func TestSolveFindsAKnownSolution(t *testing.T) {
	prop.Check(t, knownSolution[float32], knownSolution[float64])
}

func knownSolution[F mesh.Float](t *rapid.T) {
	l, drift := drawSpace[F](t), F(rapid.IntRange(0, 1).Draw(t, "drift"))
	sign := F(rapid.SampledFrom([]int{1, -1}).Draw(t, "sign"))
	a := must(assembly.Bilinear(ctx, l, everywhere, func(u, v assembly.Value[F], _ assembly.Site[F]) F {
		return sign*0.3*u.Dx*v.Dx + sign*0.7*u.Dy*v.Dy + drift*u.Dx*v.U
	}))
	f := drawPolynomial[F](t, 2)
	want := f.in(l).Values
	requireClose(t, want, must(assembly.Solve(ctx, a, product(a, want), must(l.Dirichlet(l.Mesh().BoundaryEdges(), f.at)))), 200)
}

func TestSingularSystems(t *testing.T) { prop.Check(t, singular[float32], singular[float64]) }

func singular[F mesh.Float](t *rapid.T) {
	l := drawSpace[F](t)
	_, err := assembly.Solve(ctx, must(assembly.Stiffness(ctx, l, patchy)), make([]F, l.Dim()), assembly.Dirichlet[F]{})
	require.ErrorIs(t, err, assembly.ErrSingular)
	require.ErrorContains(t, err, "fix a value")
}

func TestLoosePartIsSingular(t *testing.T) {
	vertices := []mesh.Point[float64]{{}, {X: 1}, {Y: 1}, {X: 3}, {X: 4.1}, {X: 3.3, Y: 0.7}}
	l := must(assembly.NewLagrange(must(mesh.New(vertices, [][3]int32{{0, 1, 2}, {3, 4, 5}})), 3))
	_, err := assembly.Solve(ctx, must(assembly.Stiffness(ctx, l, nil)), make([]float64, l.Dim()), must(l.Dirichlet([]int32{0}, nil)))
	require.ErrorIs(t, err, assembly.ErrSingular)
}

func TestSolveExchangesRows(t *testing.T) {
	a := must(assembly.FromCSR[float64](sparse.NewCSR(2, 2, []int{0, 1, 2}, []int{1, 0}, []float64{2, 2})))
	require.Equal(t, []float64{3, 1}, must(assembly.Solve(ctx, a, []float64{2, 6}, assembly.Dirichlet[float64]{})))
}
