package assembly_test

import (
	"math"
	"testing"

	"github.com/james-bowman/sparse"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

// drawCSR returns a matrix of small integers with unsorted and repeated columns.
func drawCSR(t *rapid.T, rows, cols int) (*sparse.CSR, *mat.Dense) {
	r, dense := prop.Rand(t), mat.NewDense(rows, cols, nil)
	starts, indices, values := []int{0}, []int{}, []float64{}
	for i := range rows {
		for range r.IntN(7) {
			j, v := r.IntN(cols), float64(r.IntN(9)-4)
			indices, values = append(indices, j), append(values, v)
			dense.Set(i, j, dense.At(i, j)+v)
		}
		starts = append(starts, len(values))
	}
	return sparse.NewCSR(rows, cols, starts, indices, values), dense
}

func TestMatrixAgainstDense(t *testing.T) {
	prop.Check(t, againstDense[float32], againstDense[float64])
}

func againstDense[F mesh.Float](t *rapid.T) {
	rows, cols := rapid.IntRange(1, 6).Draw(t, "rows"), rapid.IntRange(1, 6).Draw(t, "cols")
	s, dense := drawCSR(t, rows, cols)
	a := must(assembly.FromCSR[F](s))
	require.True(t, mat.Equal(dense, a))
	require.True(t, mat.Equal(dense.T(), a.T()))
	require.True(t, mat.Equal(dense, a.CSR()))
	require.Equal(t, a, must(assembly.FromCSR[F](a.CSR())))
	require.Equal(t, product(a, num.Filled(cols, F(1))), a.RowSums())

	s, other := drawCSR(t, rows, cols)
	other.Sub(dense, other)
	require.True(t, mat.Equal(other, a.Add(-1, must(assembly.FromCSR[F](s)))))
}

func TestBrokenCSR(t *testing.T) {
	for _, s := range []*sparse.CSR{
		sparse.NewCSR(1, 2, []int{0, 1}, []int{2}, []float64{1}),
		sparse.NewCSR(1, 2, []int{0, 2}, []int{0}, []float64{1}),
		sparse.NewCSR(2, 2, []int{0, 1}, []int{0}, []float64{1}),
		sparse.NewCSR(1, 2, []int{0, 1}, []int{0}, []float64{math.NaN()}),
		sparse.NewCSR(1, 2, []int{0, 1}, []int{0}, []float64{1e300}),
	} {
		_, err := assembly.FromCSR[float32](s)
		require.ErrorIs(t, err, assembly.ErrInvalid)
	}
}
