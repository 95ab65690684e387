package dense

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/internal/testkit/prop"
)

const guard = 1000.5

func eachLevel(check func(level string)) {
	for _, level := range simd.Levels() {
		func() {
			defer simd.Limit(level)()
			check(level)
		}()
	}
}

// front returns a well-conditioned indefinite matrix, with NaN below the
// diagonal and guards between the rows.
func front[F num.Float](r *rand.Rand, n, stride int) []F {
	a := num.Filled[F](max(0, (n-1)*stride+n), guard)
	for i := range n {
		copy(a[i*stride:], num.Filled(i, F(math.NaN())))
		copy(a[i*stride+i:], prop.Vector[F](r, n-i))
		a[i*stride+i] = F(1-2*r.IntN(2)) * (4*num.Sqrt(F(n)) + F(r.Float64()))
	}
	return a
}

// split returns U and D of the partial factorization UᵀDU that a holds.
func split[F num.Float](a []F, n, stride, pivots int) (u *mat.Dense, d *mat.SymDense) {
	u, d = mat.NewDense(n, n, nil), mat.NewSymDense(n, nil)
	for i := range n {
		u.Set(i, i, 1)
		for j := i; j < n; j++ {
			if v := float64(a[i*stride+j]); i < pivots && j > i {
				u.Set(i, j, v)
			} else {
				d.SetSym(i, j, v)
			}
		}
	}
	return u, d
}

// checkLDL multiplies the factors back together, which determines them.
func checkLDL[F num.Float](t require.TestingT, r *rand.Rand, n, stride, pivots int) {
	original := front[F](r, n, stride)
	_, want := split(original, n, stride, 0)
	eachLevel(func(level string) {
		a, work := slices.Clone(original), num.Filled(r.IntN(2)*3*n*n, F(math.NaN()))
		LDL(a, n, stride, pivots, &work)
		u, d := split(a, n, stride, pivots)
		var residual mat.Dense
		residual.Product(u.T(), mat.DenseCopyOf(d), u)
		residual.Sub(&residual, want)
		require.LessOrEqual(t, residual.Norm(2), 8*num.Eps[F]()*want.Norm(2), level)
		for i := range n - 1 {
			require.True(t, slices.Equal(original[i*stride+n:(i+1)*stride], a[i*stride+n:(i+1)*stride]), level)
		}
	})
}

func TestLDL(t *testing.T) { prop.Check(t, smallLDL[float32], smallLDL[float64]) }

func smallLDL[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	for _, n := range []int{rapid.IntRange(1, 9).Draw(t, "n"), 10 + r.IntN(80)} {
		checkLDL[F](t, r, n, n+r.IntN(3), r.IntN(n+1))
		checkLDL[F](t, r, n, n, n)
	}
}

func TestLargeLDL(t *testing.T) { prop.Both(t, largeLDL[float32], largeLDL[float64]) }

func largeLDL[F num.Float](t *testing.T) {
	const n = smallOrder + 3
	for _, pivots := range []int{3, panelDepth + 6, n - 1, n} {
		checkLDL[F](t, rand.New(rand.NewPCG(1, 2)), n, n+pivots%2, pivots)
	}
}

func TestLDLParallel(t *testing.T) { prop.Both(t, sameInParallel[float32], sameInParallel[float64]) }

func sameInParallel[F num.Float](t *testing.T) {
	for _, n := range []int{50, 611} {
		var work []F
		original := front[F](rand.New(rand.NewPCG(1, 2)), n, n)
		want := slices.Clone(original)
		LDL(want, n, n, n/2, &work)
		for _, workers := range []int{1, 2, 5} {
			a := slices.Clone(original)
			prop.WithWorkers(workers, func() { require.NoError(t, LDLParallel(t.Context(), a, n, n, n/2, &work)) })
			for i := range n {
				require.True(t, slices.Equal(want[i*n+i:i*n+n], a[i*n+i:i*n+n]), "row %d", i)
			}
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		require.ErrorIs(t, LDLParallel(ctx, original, n, n, n/2, &work), context.Canceled)
	}
}

func TestZeroPivotStaysOnDiagonal(t *testing.T) {
	a := []float64{0, 1, 0, 2}
	LDL(a, 2, 2, 2, new([]float64))
	require.Zero(t, a[0])
	require.False(t, num.Finite(a[3]))
}

func TestSubstitute(t *testing.T) { prop.Check(t, substitute[float32], substitute[float64]) }

func substitute[F num.Float](t *rapid.T) {
	r, n := prop.Rand(t), rapid.IntRange(1, 90).Draw(t, "n")
	for _, pivots := range []int{r.IntN(n + 1), n} {
		stride := n + r.IntN(3)
		a, b := front[F](r, n, stride), prop.Vector[F](r, n)
		LDL(a, n, stride, pivots, new([]F))
		u, _ := split(a, n, stride, pivots)
		check := func(solve func([]F, int, int, int, []F), m mat.Matrix) {
			var want mat.VecDense
			require.NoError(t, want.SolveVec(m, mat.NewVecDense(n, num.Convert[float64](b))))
			eachLevel(func(level string) {
				x := append(slices.Clone(b), guard)
				solve(a, n, stride, pivots, x)
				distance := floats.Distance(want.RawVector().Data, num.Convert[float64](x[:n]), 2)
				require.LessOrEqual(t, distance, 8*num.Eps[F]()*want.Norm(2), level)
				require.Equal(t, F(guard), x[n], level)
			})
		}
		check(BackSubstitute[F], u)
		check(ForwardSubstitute[F], u.T())
	}
}

func TestSteadyStateDoesNotAllocate(t *testing.T) {
	for _, n := range []int{30, smallOrder + 1} {
		r := rand.New(rand.NewPCG(1, 2))
		a, general, x := front[float64](r, n, n), prop.Vector[float64](r, n*n), make([]float64, n)
		var work []float64
		var lu LU[float64]
		require.Zero(t, testing.AllocsPerRun(2, func() {
			LDL(a, n, n, 10, &work)
			if err := lu.Factor(general, n); err != nil {
				t.Error(err)
			}
			lu.Solve(x)
		}))
	}
}
