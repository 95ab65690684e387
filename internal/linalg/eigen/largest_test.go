package eigen_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/eigen"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
)

// largest also returns the number of products with a.
func largest[F num.Float](t require.TestingT, a, w *csr.Matrix[F]) (float64, int) {
	scale := w.Diagonal()
	for i, v := range scale {
		scale[i] = num.Sqrt(v)
	}
	products := 0
	apply := func(dst, x []F) { products++; a.MulVec(dst, x) }
	bound, err := eigen.Largest(context.Background(), a.Rows, apply, w.MulVec, scale)
	require.NoError(t, err)
	return bound, products
}

func requireTight(t require.TestingT, want, bound float64) {
	require.GreaterOrEqual(t, bound, want)
	require.LessOrEqual(t, bound, 1.01*want)
}

// scaled returns S A S for the diagonal S.
func scaled[F num.Float](a *csr.Matrix[F], s []F) *csr.Matrix[F] {
	return csr.Mul(testmat.Diagonal(s), csr.Mul(a, testmat.Diagonal(s)))
}

func TestLargestMatchesDense(t *testing.T) {
	prop.Check(t, largestMatchesDense[float32], largestMatchesDense[float64])
}

func largestMatchesDense[F num.Float](t *rapid.T) {
	r, n := prop.Rand(t), rapid.IntRange(1, 60).Draw(t, "n")
	a, w := testmat.RandomSPD[F](r, n, 3), testmat.RandomSPD[F](r, n, 2)
	s := num.Filled(n, F(1))
	for i := 1; i < n; i++ {
		s[i] = F(math.Pow(10, 12*r.Float64()))
		if r.IntN(5) == 0 {
			s[i] = 0
		}
	}
	w = scaled(w, s)
	if rapid.Bool().Draw(t, "balanced") {
		for i, v := range s {
			s[i] = 1 / max(v, 1)
		}
		a = scaled(a, s)
	}
	// With A = UᵀU, the eigenvalues are those of U W Uᵀ.
	var factor mat.Cholesky
	require.True(t, factor.Factorize(testmat.Symmetric(a)))
	var product mat.Dense
	product.Product(factor.RawU(), testmat.Dense(w), factor.RawU().T())
	var dense mat.EigenSym
	require.True(t, dense.Factorize(mat.NewSymDense(n, product.RawMatrix().Data), false))

	bound, _ := largest(t, a, w)
	requireTight(t, dense.Values(nil)[n-1], bound)
}

func TestLargestOfLaplacianIsCheap(t *testing.T) {
	a := testmat.Laplacian[float32](150, 150)
	bound, products := largest(t, a, testmat.Diagonal(num.Filled(a.Rows, float32(1))))
	requireTight(t, 4+4*math.Cos(math.Pi/151), bound)
	assert.LessOrEqual(t, products, 60)
}

func TestLargestFindsOneRowInAMillion(t *testing.T) {
	const n = 1 << 20
	a, w := make([]float32, n), make([]float32, n)
	for i := range a {
		w[i] = float32(math.Pow10(i % 21))
		a[i] = float32(i) / n / w[i]
	}
	a[20] = 1.012 / w[20]
	bound, products := largest(t, testmat.Diagonal(a), testmat.Diagonal(w))
	requireTight(t, 1.012, bound)
	assert.LessOrEqual(t, products, 65)
}

func TestLargestOfNothingIsZero(t *testing.T) {
	zero, one := testmat.Diagonal(make([]float64, 3)), testmat.Diagonal(num.Filled(3, 1.0))
	empty := testmat.Diagonal[float64](nil)
	for _, pair := range [][2]*csr.Matrix[float64]{{zero, one}, {one, zero}, {empty, empty}} {
		bound, _ := largest(t, pair[0], pair[1])
		assert.Zero(t, bound)
	}
}

func TestLargestFailures(t *testing.T) {
	ones := num.Filled(2, 1.0)
	one := testmat.Diagonal(ones).MulVec
	_, err := eigen.Largest(t.Context(), 2, testmat.Diagonal([]float64{1, math.NaN()}).MulVec, one, ones)
	assert.ErrorIs(t, err, eigen.ErrMatrix)
	_, err = eigen.Largest(t.Context(), 2, one, testmat.Diagonal([]float64{-1, -1}).MulVec, ones)
	assert.ErrorIs(t, err, eigen.ErrMatrix)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = eigen.Largest(ctx, 2, one, one, ones)
	assert.ErrorIs(t, err, context.Canceled)
}
