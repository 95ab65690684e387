package csr_test

import (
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
)

// random returns a matrix and its dense twin. The entries are small whole
// numbers, so that all arithmetic is exact.
func random[F num.Float](r *rand.Rand, rows, cols int) (*csr.Matrix[F], *mat.Dense) {
	a, d, density := new(csr.Matrix[F]), mat.NewDense(rows, cols, nil), r.Float64()
	a.Reset(cols)
	for i := range rows {
		for j := range cols {
			if r.Float64() < density {
				d.Set(i, j, float64(r.IntN(9)-4))
				a.Append(int32(j), F(d.At(i, j)))
			}
		}
		a.EndRow()
	}
	return a, d
}

func requireEqual[F num.Float](t require.TestingT, want mat.Matrix, a *csr.Matrix[F]) {
	require.NoError(t, a.Check())
	got := mat.NewDense(a.Rows, a.Cols, nil)
	got.Apply(func(i, j int, _ float64) float64 { return float64(a.At(i, j)) }, got)
	require.True(t, mat.Equal(want, got), "want\n%v\ngot\n%v", mat.Formatted(want), mat.Formatted(got))
}

func product[F num.Float](d mat.Matrix, x []F) []F {
	var y mat.VecDense
	y.MulVec(d, mat.NewVecDense(len(x), num.Convert[float64](x)))
	return num.Convert[F](y.RawVector().Data)
}

func TestAlgebra(t *testing.T) { prop.Check(t, algebra[float32], algebra[float64]) }

func algebra[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	rows, cols := 1+r.IntN(9), 1+r.IntN(9)
	a, da := random[F](r, rows, cols)
	b, db := random[F](r, rows, cols)
	c, dc := random[F](r, cols, 1+r.IntN(150))

	var scaled, sum, times mat.Dense
	scaled.Scale(-2, db)
	sum.Add(da, &scaled)
	times.Mul(da, dc)
	requireEqual(t, &scaled, b.Scaled(-2))
	requireEqual(t, &sum, csr.Add(a, -2, b))
	requireEqual(t, &times, csr.Mul(a, c))
	requireEqual(t, da.T(), a.Transpose())
	a.TransposeTo(c)
	requireEqual(t, da.T(), c)

	x, y := num.Convert[F](db.RawRowView(0)), num.Filled(rows, F(math.NaN()))
	a.MulVec(y, x)
	require.Equal(t, product(da, x), y)
	a.MulTransVec(x, y)
	require.Equal(t, product(da.T(), y), x)
	require.Equal(t, product(da, num.Filled(cols, F(1))), a.RowSums())
}

func TestSubmatrix(t *testing.T) { prop.Check(t, submatrix[float32], submatrix[float64]) }

func submatrix[F num.Float](t *rapid.T) {
	a, d := random[F](prop.Rand(t), 7, 9)
	rows := rapid.SliceOfN(rapid.Int32Range(0, 6), 1, 9).Draw(t, "rows")
	dropped := rapid.SliceOfN(rapid.Int32Range(0, 8), 0, 8).Draw(t, "dropped")
	cols := csr.Complement(9, dropped)
	for j := range int32(9) {
		require.NotEqual(t, slices.Contains(dropped, j), slices.Contains(cols, j))
	}
	want := mat.NewDense(len(rows), len(cols), nil)
	want.Apply(func(i, j int, _ float64) float64 { return d.At(int(rows[i]), int(cols[j])) }, want)
	requireEqual(t, want, a.Submatrix(rows, cols))
}

func TestAsymmetry(t *testing.T) { prop.Check(t, asymmetry[float32], asymmetry[float64]) }

func asymmetry[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	half, _ := random[F](r, 6, 6)
	symmetric := csr.Add(half, 1, half.Transpose())
	for i := range 6 {
		for j := range 6 {
			entry := &csr.Matrix[F]{Rows: 6, Cols: 6, RowStart: num.Filled(7, 1), Col: []int32{int32(j)}, Val: []F{1}}
			clear(entry.RowStart[:i+1])
			row, col, found := csr.Add(symmetric, 1, entry).Asymmetry(1e-6)
			if require.Equal(t, i != j, found); found {
				require.ElementsMatch(t, []int{i, j}, []int{row, col})
			}
		}
	}
}

func TestAccumulatorDropsSmallEntriesButNotNaN(t *testing.T) {
	sum := csr.NewAccumulator[float64](4)
	for j, v := range []float64{math.NaN(), -0.25, 0.25, -0.5} {
		sum.Add(int32(3-j), v)
	}
	sum.Add(1, 1)
	cols, vals := sum.Drain(nil, nil, 0.5)
	assert.Equal(t, []int32{0, 1, 3}, cols)
	assert.Equal(t, []float64{-0.5, 1.25}, vals[:2])
	sum.Add(2, 1)
	_, vals = sum.Drain(nil, nil, 0)
	assert.Equal(t, []float64{1}, vals)
}

func TestCheck(t *testing.T) {
	for message, spoil := range map[string]func(*csr.Matrix[float64]){
		"has 3 row starts":     func(a *csr.Matrix[float64]) { a.Rows = 3 },
		"do not ascend":        func(a *csr.Matrix[float64]) { a.RowStart[1] = 4 },
		"and 2 values":         func(a *csr.Matrix[float64]) { a.Val = a.Val[:2] },
		"row 0: column 0":      func(a *csr.Matrix[float64]) { a.Col[1] = 0 },
		"row 1: column 2":      func(a *csr.Matrix[float64]) { a.Col[2] = 2 },
		"row 1: column -1":     func(a *csr.Matrix[float64]) { a.Col[2] = -1 },
		"entry (0, 1) is +Inf": func(a *csr.Matrix[float64]) { a.Val[1] = math.Inf(1) },
	} {
		a := &csr.Matrix[float64]{Rows: 2, Cols: 2, RowStart: []int{0, 2, 3}, Col: []int32{0, 1, 1}, Val: []float64{1, 2, 3}}
		require.NoError(t, a.Check())
		require.Equal(t, []float64{1, 3}, a.Diagonal())
		spoil(a)
		assert.ErrorContains(t, a.Check(), message)
	}
}
