package krylov_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
)

type solver[F num.Float] interface {
	Solve(ctx context.Context, a, precondition krylov.Operator[F], x, b []F) (int, error)
}

func solvers[F num.Float](s krylov.Settings) map[string]solver[F] {
	return map[string]solver[F]{"CG": &krylov.CG[F]{Settings: s}, "GMRES": &krylov.GMRES[F]{Settings: s}}
}

func jacobi[F num.Float](a *csr.Matrix[F]) krylov.Operator[F] {
	d := a.Diagonal()
	return func(dst, x []F) {
		for i := range d {
			dst[i] = x[i] / d[i]
		}
	}
}

func random[F num.Float](n int) []F { return prop.Vector[F](rand.New(rand.NewPCG(1, 1)), n) }

func TestMatchesDenseAtAnyScale(t *testing.T) {
	prop.Check(t, matchesDense[float32], matchesDense[float64])
}

func matchesDense[F num.Float](t *rapid.T) {
	r, n := prop.Rand(t), rapid.IntRange(1, 60).Draw(t, "n")
	reach := 200
	if num.Single[F]() {
		reach = 25
	}
	matrixScale := rapid.IntRange(-reach, reach).Draw(t, "matrix scale")
	rhsScale := rapid.IntRange(max(-reach, matrixScale-reach), min(reach, matrixScale+reach)).Draw(t, "rhs scale")
	a, b := testmat.RandomSPD[F](r, n, 3), prop.Vector[F](r, n)
	krylov.Scale(a.Val, math.Pow10(matrixScale), a.Val)
	krylov.Scale(b, math.Pow10(rhsScale), b)
	want, err := testmat.Solve(a, b)
	require.NoError(t, err)
	guess := prop.Vector[F](r, n)
	for name, s := range solvers[F](krylov.Settings{}) {
		for _, precondition := range []krylov.Operator[F]{nil, jacobi(a)} {
			x := slices.Clone(guess)
			_, err := s.Solve(context.Background(), a.MulVec, precondition, x, b)
			require.NoError(t, err, name)
			require.Less(t, testmat.RelativeError(x, want), 300*num.Eps[F](), name)
		}
	}
}

func TestGMRESRestartsOnUnsymmetricMatrices(t *testing.T) {
	prop.Check(t, unsymmetric[float32], unsymmetric[float64])
}

func unsymmetric[F num.Float](t *rapid.T) {
	r, n := prop.Rand(t), rapid.IntRange(1, 60).Draw(t, "n")
	a := csr.Add(testmat.Random[F](r, n, n, 3), 1, testmat.Diagonal(num.Filled(n, F(4))))
	x, b := make([]F, n), prop.Vector[F](r, n)
	g := krylov.GMRES[F]{Restart: rapid.IntRange(1, 20).Draw(t, "restart")}
	_, err := g.Solve(context.Background(), a.MulVec, nil, x, b)
	require.NoError(t, err)
	require.Less(t, testmat.BackwardError(a, x, b), 50*num.Eps[F]())
}

func TestReachesRoundingLevel(t *testing.T) {
	prop.Both(t, roundingLevel[float32], roundingLevel[float64])
}

// The true residual of this system cannot come near the tolerance.
func roundingLevel[F num.Float](t *testing.T) {
	a := testmat.Laplacian[F](40, 40)
	b := num.Filled(a.Rows, F(1))
	for name, s := range solvers[F](krylov.Settings{}) {
		x := make([]F, a.Rows)
		_, err := s.Solve(t.Context(), a.MulVec, nil, x, b)
		require.NoError(t, err, name)
		assert.Less(t, testmat.BackwardError(a, x, b), 30*num.Eps[F](), name)
	}
}

func TestCGCountsSmallRows(t *testing.T) { prop.Both(t, smallRows[float32], smallRows[float64]) }

func smallRows[F num.Float](t *testing.T) {
	const n = 50
	a, b := testmat.RandomSPD[F](rand.New(rand.NewPCG(1, 1)), n, 3), random[F](n)
	want, err := testmat.Solve(a, b)
	require.NoError(t, err)
	s := make([]F, n)
	for i := range s {
		s[i] = F(math.Ldexp(1, -i))
		b[i] *= s[i]
	}
	a = csr.Mul(testmat.Diagonal(s), csr.Mul(a, testmat.Diagonal(s)))
	x := make([]F, n)
	_, err = new(krylov.CG[F]).Solve(t.Context(), a.MulVec, jacobi(a), x, b)
	require.NoError(t, err)
	for i := range x {
		x[i] *= s[i]
	}
	assert.Less(t, testmat.RelativeError(x, want), 100*num.Eps[F]())
}

func TestTrivialSolves(t *testing.T) {
	a := testmat.Laplacian[float32](5, 5)
	for name, s := range solvers[float32](krylov.Settings{Tolerance: 1e-4}) {
		x, b := random[float32](25), make([]float32, 25)
		solve := func() int {
			iterations, err := s.Solve(t.Context(), a.MulVec, nil, x, b)
			require.NoError(t, err, name)
			return iterations
		}
		a.MulVec(b, x)
		assert.Zero(t, solve(), "%s from the solution", name)
		clear(b)
		assert.Zero(t, solve(), "%s without a right-hand side", name)
		assert.Equal(t, b, x, name)
		b[12] = 1e-42
		solve()
		assert.InEpsilon(t, 0.442e-42, x[12], 0.01, "%s on subnormal data", name)
	}
}

func TestFailures(t *testing.T) {
	a, b := testmat.Laplacian[float64](10, 10), random[float64](100)
	var failure *krylov.ConvergenceError
	for name, s := range solvers[float64](krylov.Settings{MaxIterations: 3}) {
		_, err := s.Solve(t.Context(), a.MulVec, nil, make([]float64, 100), b)
		require.ErrorAs(t, err, &failure, name)
		assert.Equal(t, 3, failure.Iterations, name)
		assert.InDelta(t, 0.5, failure.Residual, 0.49, name)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	singular := testmat.GridLaplacian[float64](testmat.Grid{NX: 10, NY: 10, Neumann: true})
	for name, s := range solvers[float64](krylov.Settings{}) {
		solve := func(ctx context.Context, a krylov.Operator[float64], b []float64) error {
			_, err := s.Solve(ctx, a, nil, make([]float64, 100), b)
			return err
		}
		assert.ErrorIs(t, solve(cancelled, a.MulVec, b), context.Canceled, name)
		assert.ErrorAs(t, solve(t.Context(), singular.MulVec, b), &failure, name)
		assert.ErrorAs(t, solve(t.Context(), func(dst, _ []float64) { clear(dst) }, b), &failure, name)
		for _, bad := range []float64{math.NaN(), math.Inf(1)} {
			assert.ErrorContains(t, solve(t.Context(), a.MulVec, num.Filled(100, bad)), "not finite", name)
			assert.ErrorContains(t, solve(t.Context(), func(dst, _ []float64) { dst[0] = bad }, b), "not finite", name)
		}
	}
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	a, b, x := testmat.Laplacian[float64](10, 10), random[float64](100), make([]float64, 100)
	apply, precondition := a.MulVec, jacobi(a)
	for name, s := range solvers[float64](krylov.Settings{}) {
		var err error
		assert.Zero(t, testing.AllocsPerRun(3, func() {
			clear(x)
			_, err = s.Solve(t.Context(), apply, precondition, x, b)
		}), name)
		assert.NoError(t, err, name)
	}
}
