package assembly_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

func divided[F mesh.Float](m *mesh.Mesh[F], parts int) *mesh.Mesh[F] {
	return must(nvb.Divide(ctx, m, func(int32) int { return parts }, nvb.Limits{}))
}

func TestOperatorAppliesTheFormOfGradients(t *testing.T) {
	prop.Check(t, operatorAppliesTheForm[float32], operatorAppliesTheForm[float64])
}

func operatorAppliesTheForm[F mesh.Float](t *rapid.T) {
	l := must(assembly.NewLumped(testmesh.Divided[F](t, 2, 4), rapid.IntRange(2, 4).Draw(t, "degree")))
	kappa := rapid.SampledFrom([]assembly.Coefficient[F]{
		func(int32, mesh.Point[F]) F { return 2 },
		func(t int32, _ mesh.Point[F]) F { return F(1 + t/20) },
		func(_ int32, p mesh.Point[F]) F { return 3 + p.X*p.Y },
	}).Draw(t, "κ")
	form := must(assembly.Bilinear(ctx, l, everywhere, func(u, v assembly.Value[F], at assembly.Site[F]) F {
		return kappa(at.Triangle, at.Point) * gradients(u, v, at)
	}))
	x, got := prop.Vector[F](prop.Rand(t), l.Dim()), make([]F, l.Dim())
	want := product(form, x)
	requireClose(t, want, product(must(assembly.Stiffness(ctx, l, kappa)), x), 3000)
	operator := must(assembly.NewOperator(ctx, l, kappa))
	for _, level := range simd.Levels() {
		restore := simd.Limit(level)
		operator.MulVec(got, x)
		restore()
		requireClose(t, want, got, 3000)
	}
	operator.MulVec(got, num.Filled(l.Dim(), F(0.7)))
	require.Equal(t, make([]F, l.Dim()), got)
}

func TestOperatorHasTheSameBitsOnAnyWorkers(t *testing.T) {
	m := divided(testmesh.Disk[float32](t, 6, 2), 9)
	l := must(assembly.NewLumped(m, 3))
	f := polynomial[float32]{3, []float64{0.3, 1, -0.5}}
	x, results := f.in(l).Values, make([][]float32, 2)
	for k, workers := range []int{1, 3} {
		prop.WithWorkers(workers, func() {
			results[k] = make([]float32, l.Dim())
			must(assembly.NewOperator(ctx, l, nil)).MulVec(results[k], x)
		})
	}
	require.True(t, slices.Equal(results[0], results[1]))
	norms := must(f.in(l).Error(ctx, nil, everywhere))
	require.InEpsilon(t, norms.H1Semi*norms.H1Semi, dot(x, results[0]), 1e-4)
}

// The solution of −Δu + u = f on the disk has the normal derivative that the load gives it.
func TestLumpedElementsKeepTheirRateOnCurves(t *testing.T) {
	type value = assembly.Value[float64]
	exact := func(p mesh.Point[float64]) value {
		sin, cos := math.Sincos(2*p.X + p.Y)
		return value{U: sin, Dx: 2 * cos, Dy: cos}
	}
	for degree := 2; degree <= 4; degree++ {
		var errors []float64
		for _, parts := range []int{2, 4} {
			l := must(assembly.NewLumped(divided(testmesh.Disk[float64](t, 2, 7), parts), degree))
			a := must(assembly.Stiffness(ctx, l, nil)).Add(1, must(assembly.LumpedMass(ctx, l, nil)))
			b := must(assembly.Load(ctx, l, func(_ int32, p mesh.Point[float64]) float64 { return 6 * exact(p).U }, everywhere))
			flux := must(assembly.Linear(ctx, l, assembly.Region{Edges: l.Mesh().BoundaryEdges()}, func(v value, at assembly.Site[float64]) float64 {
				require.InDelta(t, 0, at.Normal.Distance(at.Point), 1e-8)
				return v.U * (exact(at.Point).Dx*at.Point.X + exact(at.Point).Dy*at.Point.Y)
			}))
			simd.Axpy(b, 1, flux)
			u := assembly.NewFunction(l, must(assembly.Solve(ctx, a, b, assembly.Dirichlet[float64]{})))
			errors = append(errors, must(u.Error(ctx, exact, everywhere)).L2)

			bulge := mesh.Point[float64]{X: 0.99999 * math.Cos(0.06), Y: 0.99999 * math.Sin(0.06)}
			got := must(u.At(ctx, []mesh.Point[float64]{bulge}))[0]
			require.InDelta(t, exact(bulge).U, got.U, 10*errors[len(errors)-1])
			require.InDelta(t, exact(bulge).Dx, got.Dx, 500*errors[len(errors)-1])
			_, err := u.At(ctx, []mesh.Point[float64]{{X: 1.001 * bulge.X, Y: 1.001 * bulge.Y}})
			require.ErrorIs(t, err, mesh.ErrOutside)
			require.InDelta(t, math.Pi, dot(num.Filled(l.Dim(), 1.0), must(assembly.Mass(ctx, l, nil)).RowSums()), 1e-9)
			require.Len(t, must(l.NodalMesh()).Vertices(), l.Dim())
		}
		require.InDelta(t, degree+1, math.Log2(errors[0]/errors[1]), 0.2, "degree %d", degree)
	}
}

func TestEquallySpacedElementsIgnoreCurves(t *testing.T) {
	l := must(assembly.NewLagrange(testmesh.Disk[float64](t, 1, 2), 3))
	require.InDelta(t, 1.5*math.Sqrt(3), dot(num.Filled(l.Dim(), 1.0), must(assembly.Mass(ctx, l, nil)).RowSums()), 1e-13)
}

func TestLumpedMassCountsFineDetailAndStaysPositive(t *testing.T) {
	l := must(assembly.NewLumped(square[float64](2), 4))
	for _, contrast := range []float64{0.5, 1000} {
		rho := func(_ int32, p mesh.Point[float64]) float64 {
			return 1 + contrast*math.Exp(-((p.X-0.3)*(p.X-0.3)+(p.Y-0.6)*(p.Y-0.6))/0.03/0.03)
		}
		masses := must(assembly.LumpedMass(ctx, l, rho)).Val
		require.InEpsilon(t, 1+contrast*math.Pi*0.03*0.03, dot(masses, num.Filled(len(masses), 1.0)), 1e-4)
		for i, uniform := range must(assembly.LumpedMass(ctx, l, nil)).Val {
			require.Greater(t, masses[i], 0.333*uniform)
		}
	}
}

func TestLumpedElementsRefuseBadInput(t *testing.T) {
	m := square[float64](1)
	_, err := assembly.NewLumped(m, 1)
	require.ErrorIs(t, err, assembly.ErrInvalid)
	_, err = assembly.NewOperator(ctx, must(assembly.NewLagrange(m, 2)), nil)
	require.ErrorContains(t, err, "NewLumped")
	_, err = assembly.LumpedMass(ctx, must(assembly.NewLumped(m, 2)), func(int32, mesh.Point[float64]) float64 { return -1 })
	require.ErrorIs(t, err, assembly.ErrInvalid)
	_, err = assembly.LumpedMass(ctx, must(assembly.NewLumped(m, 2)), func(int32, mesh.Point[float64]) float64 { return math.NaN() })
	require.ErrorIs(t, err, assembly.ErrNotFinite)

	bottom := must(m.Select(1, "bottom"))[0]
	_, err = assembly.NewLumped(must(m.WithCurves([]mesh.Curve{{Edge: bottom, Offsets: []mesh.Point[float64]{{Y: 0.4}}}})), 2)
	require.ErrorIs(t, err, mesh.ErrInvalid)
	require.ErrorContains(t, err, "triangle 0")
}
