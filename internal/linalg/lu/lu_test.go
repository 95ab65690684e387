package lu

import (
	"context"
	"fmt"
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

func indices(p []int) []int32 {
	q := make([]int32, len(p))
	for i, v := range p {
		q[i] = int32(v)
	}
	return q
}

// shuffled returns a regular unsymmetric matrix whose large entries are scattered.
func shuffled[F num.Float](r *rand.Rand, n int) *csr.Matrix[F] {
	perRow := r.IntN(5)
	a := csr.Add(testmat.Random[F](r, n, n, perRow), 1, testmat.Diagonal(num.Filled(n, F(perRow)+0.5)))
	return a.Submatrix(indices(r.Perm(n)), csr.Complement(n, nil))
}

func TestAgreesWithDenseSolve(t *testing.T) {
	prop.Check(t, agreesWithDenseSolve[float32], agreesWithDenseSolve[float64])
}

func agreesWithDenseSolve[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	var f Factor[F]
	for range 3 {
		a := shuffled[F](r, 1+r.IntN(100))
		b := prop.Vector[F](r, a.Rows)
		require.NoError(t, f.Compute(context.Background(), a))
		want, err := testmat.Solve(a, b)
		require.NoError(t, err)
		x, tolerance := solved(&f, b), 10/threshold*num.Eps[F]()
		require.Less(t, testmat.BackwardError(a, x, b), tolerance)
		require.Less(t, testmat.RelativeError(x, want), tolerance*mat.Cond(testmat.Dense(a), math.Inf(1)))
	}
}

func TestSingularMatrices(t *testing.T) {
	prop.Check(t, singularMatrices[float32], singularMatrices[float64])
}

func singularMatrices[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	n := 2 + r.IntN(60)
	a, all := shuffled[F](r, n), csr.Complement(n, nil)
	repeated := slices.Clone(all)
	repeated[r.IntN(n-1)] = int32(n - 1)
	kappa := math.Pow(10, 20*r.Float64()-9)
	neumann := testmat.Grid{NX: n / 2, NY: 1 + r.IntN(30), Neumann: true, Weight: func(x, y float64) float64 { return kappa * (2 + math.Sin(x*y)) }}
	for name, singular := range map[string]*csr.Matrix[F]{
		"repeated row":    a.Submatrix(repeated, all),
		"repeated column": a.Submatrix(repeated, all).Transpose(),
		"Neumann":         testmat.GridLaplacian[F](neumann),
		"zero":            testmat.Diagonal([]F{1, 0}),
		"NaN":             testmat.Diagonal([]F{1, F(math.NaN())}),
	} {
		require.ErrorIs(t, new(Factor[F]).Compute(context.Background(), singular), ErrSingular, name)
	}
}

// saddle constrains the means of a grid function over 16 overlapping squares.
func saddle[F num.Float](side int, kappa float64, neumann bool) *csr.Matrix[F] {
	a := testmat.GridLaplacian[F](testmat.Grid{NX: side, NY: side, Neumann: neumann, Weight: func(_, _ float64) float64 { return kappa }})
	var c csr.Matrix[F]
	c.Reset(a.Rows)
	for square := range 16 {
		for i := range a.Rows {
			dx, dy := 5*(i%side)/side-square%4, 5*(i/side)/side-square/4
			if dx >= 0 && dx < 2 && dy >= 0 && dy < 2 {
				c.Append(int32(i), 6/F(a.Rows))
			}
		}
		c.EndRow()
	}
	return testmat.Saddle(a, &c)
}

func TestSaddlePoint(t *testing.T) { prop.Both(t, saddlePoint[float32], saddlePoint[float64]) }

// The constraints may fill their own rows and columns, but nothing else.
func saddlePoint[F num.Float](t *testing.T) {
	const side = 40
	var f Factor[F]
	require.NoError(t, f.Compute(t.Context(), testmat.Laplacian[F](side, side)))
	limit := len(f.lower.Col) + 16*side*side
	for _, kappa := range []float64{1e-9, 1, 1e12} {
		for _, neumann := range []bool{false, true} {
			a := saddle[F](side, kappa, neumann)
			require.NoError(t, f.Compute(t.Context(), a))
			assert.Less(t, max(len(f.lower.Col), len(f.upper.Col)), limit)
			b := prop.Vector[F](rand.New(rand.NewPCG(1, 2)), a.Rows)
			clear(b[side*side:])
			x := solved(&f, b)
			top := a.Submatrix(csr.Complement(side*side, nil), csr.Complement(a.Rows, nil))
			assert.Less(t, testmat.BackwardError(top, x, b), 10/threshold*num.Eps[F]())
			size := float64(slices.Max(x[:side*side]))
			for i := side * side; i < a.Rows; i++ {
				assert.InDelta(t, 0, a.RowDot(i, x), 10/threshold*num.Eps[F]()*size)
			}
		}
	}
}

func TestEmptyMatrix(t *testing.T) {
	var f Factor[float64]
	require.NoError(t, f.Compute(t.Context(), new(csr.Matrix[float64])))
	assert.Empty(t, solved(&f, nil))
}

func TestNoAllocationAfterWarmUp(t *testing.T) {
	a := saddle[float64](20, 1, false)
	x := make([]float64, a.Rows)
	var f Factor[float64]
	var work []float64
	var err error
	assert.Zero(t, testing.AllocsPerRun(3, func() {
		err = f.Compute(context.Background(), a)
		f.Solve(x, &work)
	}))
	assert.NoError(t, err)
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, new(Factor[float64]).Compute(ctx, testmat.Laplacian[float64](9, 9)), context.Canceled)
}

func BenchmarkSaddlePoint(b *testing.B) {
	for _, side := range []int{20, 60, 170} {
		b.Run(fmt.Sprint(side*side), func(b *testing.B) {
			a := saddle[float64](side, 1, false)
			var f Factor[float64]
			for b.Loop() {
				require.NoError(b, f.Compute(b.Context(), a))
			}
		})
	}
}
