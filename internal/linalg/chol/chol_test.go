package chol

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
)

func solved[F num.Float](f *Factor[F], b []F) []F {
	x := slices.Clone(b)
	f.Solve(x, new([]F))
	return x
}

func randomVector[F num.Float](n int) []F { return prop.Vector[F](rand.New(rand.NewPCG(1, 2)), n) }

// scaled returns S A S for the diagonal matrix S.
func scaled[F num.Float](a *csr.Matrix[F], s []F) *csr.Matrix[F] {
	return csr.Mul(testmat.Diagonal(s), csr.Mul(a, testmat.Diagonal(s)))
}

func TestAgreesWithDenseSolve(t *testing.T) {
	prop.Check(t, agreesWithDenseSolve[float32], agreesWithDenseSolve[float64])
}

func agreesWithDenseSolve[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	var f Factor[F]
	for range 3 {
		a := testmat.RandomSPD[F](r, r.IntN(150), r.IntN(5))
		b := prop.Vector[F](r, a.Rows)
		require.NoError(t, f.Compute(context.Background(), a, Settings{}))
		want, err := testmat.Solve(a, b)
		require.NoError(t, err)
		x := solved(&f, b)
		require.Less(t, testmat.BackwardError(a, x, b), 8*num.Eps[F]())
		require.Less(t, testmat.RelativeError(x, want), 50*num.Eps[F]())
		require.Zero(t, f.Negative())
	}
}

func TestInverse(t *testing.T) { prop.Both(t, inverts[float32], inverts[float64]) }

func inverts[F num.Float](t *testing.T) {
	for side, limbs := range map[int]int{9: 0, 45: 4, 80: 8} {
		a := testmat.GridLaplacian[float64](testmat.Grid{NX: side, NY: side, Triangles: true})
		a = csr.Add(a, 1, testmat.Diagonal(num.Filled(a.Rows, 1.0)))
		var f Factor[float64]
		require.NoError(t, f.Compute(t.Context(), a, Settings{}))
		inverse, b := Invert[F](&f), randomVector[float64](a.Rows)
		require.Equal(t, limbs, inverse.Limbs())
		x, got := make([]F, len(b)), make([]float64, len(b))
		for k, row := range inverse.Order {
			x[k] = F(b[row])
		}
		inverse.Solve(x, inverse.NewWork())
		for k, row := range inverse.Order {
			got[row] = float64(x[k])
		}
		require.Less(t, testmat.BackwardError(a, got, b), 8*num.Eps[F]())
	}
}

func TestScalingChangesNothing(t *testing.T) {
	prop.Check(t, scalingChangesNothing[float32], scalingChangesNothing[float64])
}

// Powers of two scale exactly; the diagonal spans 26 decades.
func scalingChangesNothing[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	a := testmat.RandomSPD[F](r, 1+r.IntN(100), 2)
	b, s := prop.Vector[F](r, a.Rows), make([]F, a.Rows)
	var f Factor[F]
	require.NoError(t, f.Compute(context.Background(), a, Settings{}))
	want := solved(&f, b)
	for i := range s {
		s[i] = F(math.Ldexp(1, -r.IntN(44)))
		b[i], want[i] = b[i]*s[i], want[i]/s[i]
	}
	require.NoError(t, f.Compute(context.Background(), scaled(a, s), Settings{}))
	require.Equal(t, want, solved(&f, b))
}

func TestNeumannIsSingular(t *testing.T) {
	prop.Check(t, neumannIsSingular[float32], neumannIsSingular[float64])
}

func neumannIsSingular[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	kappa, contrast := math.Pow(10, 20*r.Float64()-9), math.Pow(100, float64(r.IntN(2)))
	g := testmat.Grid{NX: 1 + r.IntN(50), NY: 1 + r.IntN(50), Triangles: r.IntN(2) == 0, Neumann: true}
	g.Weight = func(x, y float64) float64 { return kappa * math.Pow(contrast, math.Sin(x*y)) }
	var f Factor[F]
	s := Settings{Indefinite: r.IntN(2) == 0}
	require.ErrorIs(t, f.Compute(context.Background(), testmat.GridLaplacian[F](g), s), ErrSingular)
	g.Neumann = false
	require.NoError(t, f.Compute(context.Background(), testmat.GridLaplacian[F](g), s))
}

func TestInertia(t *testing.T) { prop.Check(t, inertia[float32], inertia[float64]) }

func inertia[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	a := testmat.RandomSPD[F](r, 2+r.IntN(40), 2)
	var eigen mat.EigenSym
	require.True(t, eigen.Factorize(testmat.Symmetric(a), false))
	values, below := eigen.Values(nil), 1+r.IntN(min(a.Rows-1, 6))
	shifted := csr.Add(a, F(-(values[below-1]+values[below])/2), testmat.Diagonal(num.Filled[F](a.Rows, 1)))
	var f Factor[F]
	require.ErrorIs(t, f.Compute(context.Background(), shifted, Settings{}), ErrNotPositive)
	require.NoError(t, f.Compute(context.Background(), shifted, Settings{Indefinite: true}))
	require.Equal(t, below, f.Negative())
	b := prop.Vector[F](r, a.Rows)
	require.Less(t, testmat.BackwardError(shifted, solved(&f, b), b), 1000*num.Eps[F]())
}

func TestErrorsNameTheRow(t *testing.T) {
	for bad, want := range map[float64]error{0: ErrSingular, -1: ErrNotPositive, math.NaN(): ErrSingular, math.Inf(1): ErrSingular} {
		err := new(Factor[float64]).Compute(t.Context(), testmat.Diagonal([]float64{1, 2, bad, 4}), Settings{})
		assert.ErrorIs(t, err, want)
		assert.ErrorContains(t, err, "row 2 ")
	}
}

func TestZerosStoredOnOneSide(t *testing.T) {
	prop.Check(t, zerosStoredOnOneSide[float32], zerosStoredOnOneSide[float64])
}

func zerosStoredOnOneSide[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	n := r.IntN(200)
	a := csr.Add(testmat.RandomSPD[F](r, n, r.IntN(3)), 0, testmat.Random[F](r, n, n, 2))
	var f Factor[F]
	require.NoError(t, f.Compute(context.Background(), a, Settings{}))
	b := prop.Vector[F](r, n)
	require.Less(t, testmat.BackwardError(a, solved(&f, b), b), 8*num.Eps[F]())
}

func TestEmptyMatrix(t *testing.T) {
	var f Factor[float64]
	require.NoError(t, f.Compute(t.Context(), new(csr.Matrix[float64]), Settings{}))
	assert.Empty(t, solved(&f, nil))
	assert.Zero(t, f.Negative())
}

func TestSameBitsForAnyWorkers(t *testing.T) {
	prop.Both(t, sameBitsForAnyWorkers[float32], sameBitsForAnyWorkers[float64])
}

func sameBitsForAnyWorkers[F num.Float](t *testing.T) {
	a := testmat.GridLaplacian[F](testmat.Grid{NX: 330, NY: 310, Triangles: true})
	b := randomVector[F](a.Rows)
	var f Factor[F]
	require.NoError(t, f.Compute(t.Context(), a, Settings{Serial: true}))
	want := solved(&f, b)
	assert.Less(t, testmat.BackwardError(a, want, b), 2*math.Sqrt(float64(f.widest))*num.Eps[F](), "the longest sums have f.widest terms")
	for _, workers := range []int{1, 7} {
		prop.WithWorkers(workers, func() {
			require.NoError(t, f.Compute(t.Context(), a, Settings{}))
			require.Greater(t, min(len(f.branches), len(f.chunks)), 1)
			assert.True(t, slices.Equal(want, solved(&f, b)), "%d workers", workers)
		})
	}
}

func TestLargeNeumannIsSingular(t *testing.T) {
	g := testmat.Grid{NX: 260, NY: 200, Neumann: true, Weight: func(_, _ float64) float64 { return 0.1 }}
	assert.ErrorIs(t, new(Factor[float32]).Compute(t.Context(), testmat.GridLaplacian[float32](g), Settings{}), ErrSingular)
	assert.ErrorIs(t, new(Factor[float64]).Compute(t.Context(), testmat.GridLaplacian[float64](g), Settings{}), ErrSingular)
}

func TestNoAllocationAfterWarmUp(t *testing.T) {
	a := testmat.Laplacian[float64](40, 30)
	x := randomVector[float64](a.Rows)
	var f Factor[float64]
	var work []float64
	var err error
	assert.Zero(t, testing.AllocsPerRun(3, func() {
		err = f.Compute(context.Background(), a, Settings{Serial: true})
		f.Solve(x, &work)
	}))
	assert.NoError(t, err)
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, new(Factor[float64]).Compute(ctx, testmat.Laplacian[float64](9, 9), Settings{}), context.Canceled)
}
