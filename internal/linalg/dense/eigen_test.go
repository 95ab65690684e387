package dense

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/testkit/prop"
)

func TestSymmetricEigenAgreesWithGonum(t *testing.T) {
	prop.Check(t, symmetricEigen[float32], symmetricEigen[float64])
}

// symmetricEigen draws matrices of any rank, so that eigenvalues repeat.
func symmetricEigen[F float32 | float64](t *rapid.T) {
	n, r := rapid.IntRange(1, 20).Draw(t, "n"), prop.Rand(t)
	a := mat.NewSymDense(n, nil)
	for range rapid.IntRange(0, 2*n).Draw(t, "rank") {
		v := mat.NewVecDense(n, nil)
		for i, x := range prop.Vector[F](r, n) {
			v.SetVec(i, float64(x)*float64(r.IntN(2)))
		}
		a.SymRankOne(a, float64(2*r.IntN(2)-1), v)
	}
	var want mat.EigenSym
	require.True(t, want.Factorize(a, false))
	values, rows := new(SymmetricEigen).Compute(mat.DenseCopyOf(a).RawMatrix().Data, n)
	require.InDeltaSlice(t, want.Values(nil), slices.Sorted(slices.Values(values)), 1e-12)

	vectors := mat.NewDense(n, n, rows)
	var product mat.Dense
	product.Product(vectors.T(), mat.NewDiagDense(n, values), vectors)
	require.True(t, mat.EqualApprox(a, &product, 1e-12))
	product.Mul(vectors, vectors.T())
	for i := range n {
		product.Set(i, i, product.At(i, i)-1)
	}
	require.Less(t, mat.Norm(&product, 1), 1e-13)
}
