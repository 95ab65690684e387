package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
)

func TestLU(t *testing.T) { prop.Check(t, backwardStable[float32], backwardStable[float64]) }

// backwardStable solves systems with a zero diagonal, which need pivoting, and
// reuses one LU for them.
func backwardStable[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	var lu LU[F]
	for _, n := range []int{2 + r.IntN(100), rapid.IntRange(2, 40).Draw(t, "n")} {
		a, b := prop.Vector[F](r, n*n), prop.Vector[F](r, n)
		for i := range n {
			a[i*n+i] = 0
		}
		m := mat.NewDense(n, n, num.Convert[float64](a))
		eachLevel(func(level string) {
			require.NoError(t, lu.Factor(a, n))
			x := slices.Clone(b)
			lu.Solve(x)
			solution := mat.NewVecDense(n, num.Convert[float64](x))
			var residual mat.VecDense
			residual.MulVec(m, solution)
			residual.SubVec(&residual, mat.NewVecDense(n, num.Convert[float64](b)))
			require.LessOrEqual(t, residual.Norm(2), 4*num.Eps[F]()*m.Norm(2)*solution.Norm(2), level)
		})
	}
}

func TestLUOfOrderZeroAndOne(t *testing.T) {
	var lu LU[float64]
	require.NoError(t, lu.Factor(nil, 0))
	lu.Solve(nil)
	require.NoError(t, lu.Factor([]float64{-4}, 1))
	x := []float64{2}
	lu.Solve(x)
	require.Equal(t, []float64{-0.5}, x)
}

func TestLUReportsSingularity(t *testing.T) {
	var lu LU[float64]
	require.ErrorIs(t, lu.Factor([]float64{1, 2, 2, 4}, 2), ErrSingular)

	const n = luPanel + 3
	regular := prop.Vector[float64](rand.New(rand.NewPCG(1, 2)), n*n)
	eachLevel(func(level string) {
		for i := range regular {
			for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
				a := slices.Clone(regular)
				a[i] = bad
				require.ErrorIs(t, lu.Factor(a, n), ErrSingular, "%s: %v at %d", level, bad, i)
			}
		}
	})
}
