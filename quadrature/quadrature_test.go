package quadrature_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/quadrature"
)

func pow[F num.Float](x F, n int) float64 { return math.Pow(float64(x), float64(n)) }

func factorial(n int) float64 { return math.Gamma(float64(n + 1)) }

// checkMonomial compares with the exact mean of λ₁ⁱ λ₂ʲ λ₃ᵏ.
func checkMonomial[F num.Float](t require.TestingT, rule quadrature.TriangleRule[F], i, j, k int) {
	var mean float64
	for q, l := range rule.Points {
		mean += float64(rule.Weights[q]) * pow(l[0], i) * pow(l[1], j) * pow(l[2], k)
	}
	want := 2 * factorial(i) * factorial(j) * factorial(k) / factorial(i+j+k+2)
	require.InEpsilon(t, want, mean, 30*num.Eps[F](), "powers %d, %d, %d", i, j, k)
}

func TestEveryTriangleRule(t *testing.T) {
	prop.Both(t, everyTriangleRule[float32], everyTriangleRule[float64])
}

func everyTriangleRule[F num.Float](t *testing.T) {
	counts := []int{1, 3, 6, 6, 7, 12, 15, 16, 19, 25, 28, 33, 37, 42, 49, 55, 60, 67, 73, 79}
	for degree := 1; degree <= quadrature.MaxDegree; degree++ {
		rule, err := quadrature.Triangle[F](degree)
		require.NoError(t, err)
		require.Len(t, rule.Points, counts[degree-1])
		for q, l := range rule.Points {
			require.Positive(t, rule.Weights[q])
			require.GreaterOrEqual(t, slices.Min(l[:]), F(0))
			require.InDelta(t, 1, l[0]+l[1]+l[2], 2*num.Eps[F]())
		}
		for i := range degree + 1 {
			for j := range degree + 1 - i {
				checkMonomial(t, rule, i, j, degree-i-j)
			}
		}
	}
}

func TestTriangleIsExact(t *testing.T) {
	prop.Check(t, triangleIsExact[float32], triangleIsExact[float64])
}

func triangleIsExact[F num.Float](t *rapid.T) {
	degree := rapid.IntRange(1, quadrature.MaxDegree).Draw(t, "degree")
	i := rapid.IntRange(0, degree).Draw(t, "i")
	j := rapid.IntRange(0, degree-i).Draw(t, "j")
	k := rapid.IntRange(0, degree-i-j).Draw(t, "k")
	rule, err := quadrature.Triangle[F](degree)
	require.NoError(t, err)
	checkMonomial(t, rule, i, j, k)
	clear(rule.Weights) // must not reach the next caller
}

func TestIntervalIsExact(t *testing.T) {
	prop.Check(t, intervalIsExact[float32], intervalIsExact[float64])
}

func intervalIsExact[F num.Float](t *rapid.T) {
	degree := rapid.IntRange(1, 1000).Draw(t, "degree")
	rule, err := quadrature.Interval[F](degree)
	require.NoError(t, err)
	require.Len(t, slices.Compact(slices.Clone(rule.Points)), degree/2+1)
	require.True(t, slices.IsSorted(rule.Points))
	for _, power := range []int{0, degree / 2, degree} {
		var sum float64
		for q, x := range rule.Points {
			sum += float64(rule.Weights[q]) * pow(x, power)
		}
		require.InEpsilon(t, 1/float64(power+1), sum, float64(10+degree)*num.Eps[F]())
	}
}

func TestUnknownDegree(t *testing.T) {
	for _, degree := range []int{-1, 0, quadrature.MaxDegree + 1} {
		_, err := quadrature.Triangle[float64](degree)
		assert.ErrorIs(t, err, quadrature.ErrInvalid)
	}
	for _, degree := range []int{-1, 0, math.MaxInt} {
		_, err := quadrature.Interval[float64](degree)
		assert.ErrorIs(t, err, quadrature.ErrInvalid)
	}
}

func TestSimpsonIsExactForCubics(t *testing.T) {
	prop.Check(t, simpsonIsExact[float32], simpsonIsExact[float64])
}

func simpsonIsExact[F num.Float](t *rapid.T) {
	samples := make([]F, rapid.IntRange(3, 200).Draw(t, "samples"))
	c := prop.Vector[float64](prop.Rand(t), 4)
	spacing := 1 / float64(len(samples)-1)
	for i := range samples {
		x := float64(i) * spacing
		samples[i] = F(c[0] + x*(c[1]+x*(c[2]+x*c[3])))
	}
	require.InDelta(t, c[0]+c[1]/2+c[2]/3+c[3]/4, quadrature.Simpson(samples, F(spacing)), 20*num.Eps[F]())
}

func TestSimpsonOnFewSamples(t *testing.T) {
	assert.Zero(t, quadrature.Simpson[float64](nil, 1))
	assert.Zero(t, quadrature.Simpson([]float64{5}, 1))
	assert.Equal(t, 1.5, quadrature.Simpson([]float64{2, 4}, 0.5))
}

func TestSimpsonKeepsLongSumsAccurate(t *testing.T) {
	samples := num.Filled(1<<20+1, float32(0.1))
	assert.Equal(t, float32(0.1), quadrature.Simpson(samples, 0x1p-20))
}
