package adapt_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/assembly/adapt"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

func TestExactSolutionHasNoResidual(t *testing.T) {
	prop.Check(t, noResidual[float32], noResidual[float64])
}

// noResidual takes u = sᵖ with s = (x + 2y)/4, and κ = 4 + x.
func noResidual[F mesh.Float](t *rapid.T) {
	p := rapid.IntRange(1, 4).Draw(t, "degree")
	l := must(assembly.NewLagrange(testmesh.Mesh[F](t, 3), p))
	derivative := func(order int, at mesh.Point[F]) F {
		factor := 1.0
		for k := range order {
			factor *= float64(p-k) / 4
		}
		return F(factor * math.Pow(float64(at.X+2*at.Y)/4, float64(max(0, p-order))))
	}
	u := assembly.NewFunction(l, must(assembly.Interpolate(l, func(at mesh.Point[F]) F { return derivative(0, at) })))
	squares := must(adapt.Estimate(t.Context(), u, adapt.Problem[F]{
		Kappa:  func(_ int32, at mesh.Point[F]) F { return 4 + at.X },
		Source: func(_ int32, at mesh.Point[F]) F { return -derivative(1, at) - 5*(4+at.X)*derivative(2, at) },
		Flux:   func(at, n mesh.Point[F]) F { return (4 + at.X) * derivative(1, at) * (n.X + 2*n.Y) },
	}))
	require.Less(t, math.Sqrt(floats.Sum(squares)), 1000*num.Eps[F]())
}

func TestEstimateByHand(t *testing.T) {
	m := must(mesh.New([]point{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}, [][3]int32{{0, 1, 2}, {0, 2, 3}}))
	bottom, _ := m.FindEdge(0, 1)
	u := assembly.NewFunction(must(assembly.NewLagrange(m, 1)), []float64{0, 1, 0, 0})
	byHand := problem{
		Kappa:     func(t int32, _ point) float64 { return 2 + 2*float64(t) },
		Source:    one[float64],
		Dirichlet: []int32{bottom},
	}
	// The flux is (2, -2) in the lower triangle and zero in the upper. The source
	// gives 1/κ, the diagonal 2·8/4 in all, and the right side 4/2.
	require.InDeltaSlice(t, []float64{0.5 + 2 + 2, 0.25 + 2}, must(adapt.Estimate(t.Context(), u, byHand)), 1e-13)

	u.Values[3] = math.NaN()
	_, err := adapt.Estimate(t.Context(), u, byHand)
	require.ErrorIs(t, err, assembly.ErrNotFinite)
}

func TestMarkIsMinimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		squares := rapid.SliceOf(rapid.SampledFrom([]float64{0, 1, 2, 3, 8, 50})).Draw(t, "squares")
		bulk := float64(rapid.IntRange(1, 8).Draw(t, "eighths")) / 8
		marked := must(adapt.Mark(squares, bulk))
		require.True(t, slices.IsSorted(marked))
		goal, sum, least := bulk*floats.Sum(squares), 0.0, math.Inf(1)
		for _, t := range marked {
			sum, least, squares[t] = sum+squares[t], min(least, squares[t]), 0
		}
		require.GreaterOrEqual(t, sum, goal)
		require.Less(t, sum-least, goal)
		require.LessOrEqual(t, slices.Max(append(squares, 0)), least)
	})
	for _, bad := range []float64{-1, math.NaN(), math.Inf(1)} {
		_, err := adapt.Mark([]float64{1, bad}, 0.5)
		require.ErrorIs(t, err, adapt.ErrInvalid)
		_, err = adapt.Mark([]float64{1}, bad)
		require.ErrorIs(t, err, adapt.ErrInvalid)
	}
}
