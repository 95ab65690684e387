package assembly_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
)

type (
	point = mesh.Point[float64]
	value = assembly.Value[float64]
	site  = assembly.Site[float64]
)

func failure[T any](_ T, err error) error { return err }

// overRegion returns the errors of everything that integrates f over r.
func overRegion(ctx context.Context, r assembly.Region, f func(point) float64) []error {
	l := must(assembly.NewLagrange(square[float64](2), 2))
	u := assembly.NewFunction(l, make([]float64, l.Dim()))
	return []error{
		failure(assembly.Load(ctx, l, func(_ int32, p point) float64 { return f(p) }, r)),
		failure(assembly.Linear(ctx, l, r, func(_ value, at site) float64 { return f(at.Point) })),
		failure(assembly.Bilinear(ctx, l, r, func(_, _ value, at site) float64 { return f(at.Point) })),
		failure(u.Integral(ctx, r, func(_ value, at site) float64 { return f(at.Point) })),
		failure(u.JumpIntegral(ctx, r, func(_, _ value, at site) float64 { return f(at.Point) })),
		failure(u.Error(ctx, func(p point) value { return value{Dy: f(p)} }, r)),
	}
}

// overMesh returns the errors of everything that takes f as a material.
func overMesh(ctx context.Context, f func(point) float64) (errs []error) {
	m, c := square[float64](2), func(_ int32, p point) float64 { return f(p) }
	for degree := 1; degree <= 2; degree++ {
		l := must(assembly.NewLagrange(m, degree))
		errs = append(errs, failure(assembly.Stiffness(ctx, l, c)), failure(assembly.Mass(ctx, l, c)))
	}
	return append(errs, failure(assembly.Means(ctx, m, c)))
}

func height(p point) float64 { return p.Y }

func TestBadRegions(t *testing.T) {
	for _, r := range []assembly.Region{
		{Triangles: []int32{}, Edges: []int32{}}, {Triangles: []int32{8}}, {Edges: []int32{-1}}, {Degree: -1}, {Degree: 5000},
	} {
		for _, err := range overRegion(ctx, r, height) {
			require.ErrorIs(t, err, assembly.ErrInvalid)
		}
	}
}

func TestCallbacksThatAreNotFinite(t *testing.T) {
	l := must(assembly.NewLagrange(square[float64](2), 1))
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		f := func(p point) float64 { return map[bool]float64{true: bad}[p.X > 0.5] }
		for _, err := range append(overRegion(ctx, everywhere, f), overMesh(ctx, f)...) {
			require.ErrorIs(t, err, assembly.ErrNotFinite)
			require.ErrorContains(t, err, "in triangle")
		}
		require.ErrorIs(t, failure(assembly.Interpolate(l, f)), assembly.ErrNotFinite)
		require.ErrorIs(t, failure(l.Dirichlet(l.Mesh().BoundaryEdges(), f)), assembly.ErrNotFinite)
	}
	huge := func(int32, point) float64 { return math.MaxFloat64 }
	require.ErrorIs(t, failure(assembly.Stiffness(ctx, l, huge)), assembly.ErrNotFinite)
}

func TestCancellation(t *testing.T) {
	l := must(assembly.NewLagrange(square[float64](2), 1))
	a, x := must(assembly.Mass(ctx, l, nil)), make([]float64, l.Dim())
	ctx, cancel := context.WithCancel(ctx)
	cancel()
	errs := append(overRegion(ctx, everywhere, height), overMesh(ctx, height)...)
	for _, err := range append(errs,
		failure(assembly.NewSampler(ctx, l, everywhere)),
		failure(assembly.NewFunction(l, x).At(ctx, l.Nodes())),
		failure(assembly.Solve(ctx, a, x, assembly.Dirichlet[float64]{})),
	) {
		require.ErrorIs(t, err, context.Canceled)
	}
}

func TestBadArguments(t *testing.T) {
	m := square[float64](1)
	require.ErrorIs(t, failure(assembly.NewLagrange(m, 0)), assembly.ErrInvalid)
	require.ErrorIs(t, failure(assembly.NewLagrange(m, 5)), assembly.ErrInvalid)

	l := must(assembly.NewLagrange(m, 1))
	a, x := must(assembly.Mass(ctx, l, nil)), make([]float64, 4)
	for _, outside := range []point{{X: 2}, {X: math.NaN()}} {
		points := []point{{}, outside}
		for _, err := range []error{failure(assembly.Probe(l, points)), failure(assembly.NewFunction(l, x).At(ctx, points))} {
			require.ErrorIs(t, err, mesh.ErrOutside)
			require.ErrorContains(t, err, "point 1")
		}
	}
	require.ErrorIs(t, failure(l.Dirichlet([]int32{5}, nil)), assembly.ErrInvalid)
	require.Panics(t, func() { assembly.NewFunction(l, x[1:]) })

	solve := func(b []float64, node int32, v float64) error {
		return failure(assembly.Solve(ctx, a, b, assembly.Dirichlet[float64]{Nodes: []int32{node}, Values: []float64{v}}))
	}
	require.ErrorIs(t, solve(x, 4, 0), assembly.ErrInvalid)
	require.ErrorIs(t, solve(x, 0, math.NaN()), assembly.ErrNotFinite)
	require.ErrorIs(t, solve([]float64{0, math.Inf(1), 0, 0}, 0, 0), assembly.ErrNotFinite)
	require.ErrorIs(t, solve([]float64{0, math.MaxFloat64, 0, 0}, 0, 0), assembly.ErrNotFinite)
	a.Val[0] = math.NaN()
	require.ErrorIs(t, solve(x, 0, 0), assembly.ErrInvalid)
}
