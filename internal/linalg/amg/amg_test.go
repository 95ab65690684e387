package amg_test

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/amg"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
)

func random[F num.Float](n int) []F { return prop.Vector[F](rand.New(rand.NewPCG(1, 1)), n) }

func preconditioner[F num.Float](t require.TestingT, a *csr.Matrix[F]) krylov.Operator[F] {
	var h amg.Hierarchy[F]
	var work amg.Work[F]
	require.NoError(t, h.Compute(context.Background(), a))
	return func(dst, b []F) { h.Cycle(dst, b, &work) }
}

// iterations returns how many steps CG takes to gain five digits.
func iterations[F num.Float](t *testing.T, a *csr.Matrix[F]) int {
	x, b := make([]F, a.Rows), make([]F, a.Rows)
	a.MulVec(b, random[F](a.Rows))
	cg := krylov.CG[F]{Settings: krylov.Settings{Tolerance: 1e-5}}
	count, err := cg.Solve(t.Context(), a.MulVec, preconditioner(t, a), x, b)
	require.NoError(t, err)
	require.Less(t, testmat.BackwardError(a, x, b), 1e-3)
	return count
}

// gradedStep returns M + A for a mesh graded geometrically toward a point. In
// the coordinates (log r, φ) its stiffness is a grid's and its mass is r².
func gradedStep[F num.Float](side int) *csr.Matrix[F] {
	a := testmat.GridLaplacian[F](testmat.Grid{NX: side, NY: side, Triangles: true, Neumann: true})
	mass := make([]F, a.Rows)
	for i := range mass {
		mass[i] = F(math.Pow(10, 4-25*float64(i/side)/float64(side)))
	}
	return csr.Add(a, 1, testmat.Diagonal(mass))
}

func TestIterationsStayLevel(t *testing.T) { prop.Both(t, stayLevel[float32], stayLevel[float64]) }

func stayLevel[F num.Float](t *testing.T) {
	contrast := 1e6
	if num.Single[F]() {
		contrast = 1e3
	}
	grids := map[string]testmat.Grid{
		"five points":  {},
		"seven points": {Triangles: true},
		"singular":     {Triangles: true, Neumann: true},
		"tiny":         {Weight: func(_, _ float64) float64 { return 1e-25 }},
		"huge":         {Weight: func(_, _ float64) float64 { return 1e25 }},
		"inclusions": {Weight: func(x, y float64) float64 {
			return math.Pow(contrast, float64(int(x/7)%2*(int(y/5)%2)))
		}},
		"stretched": {Weight: func(x, _ float64) float64 { return 1e-3 + math.Mod(x+1, 1) }},
	}
	for _, side := range []int{15, 150} {
		for name, g := range grids {
			g.NX, g.NY = side, side
			count := iterations(t, testmat.GridLaplacian[F](g))
			assert.LessOrEqual(t, count, 8, "%s, side %d", name, side)
		}
		assert.LessOrEqual(t, iterations(t, gradedStep[F](side)), 8, "graded, side %d", side)
	}
}

// Like a matrix of high degree, A + A² has entries of both signs.
func TestWideStencil(t *testing.T) {
	a := testmat.GridLaplacian[float64](testmat.Grid{NX: 60, NY: 60, Triangles: true})
	assert.LessOrEqual(t, iterations(t, csr.Add(a, 1, csr.Mul(a, a))), 15)
}

func TestCycleIsSymmetricAndPositive(t *testing.T) {
	prop.Check(t, symmetricAndPositive[float32], symmetricAndPositive[float64])
}

func symmetricAndPositive[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	a := testmat.GridLaplacian[F](testmat.Grid{
		NX: rapid.IntRange(2, 25).Draw(t, "nx"), NY: rapid.IntRange(1, 25).Draw(t, "ny"),
		Triangles: rapid.Bool().Draw(t, "triangles"), Neumann: rapid.Bool().Draw(t, "neumann"),
		Weight: func(x, y float64) float64 { return math.Exp(2 * math.Sin(x*y)) },
	})
	n := a.Rows
	if rapid.Bool().Draw(t, "mixed signs") {
		a = csr.Add(a, 1, testmat.RandomSPD[F](r, n, 5))
	}
	cycle := preconditioner(t, a)
	x, y, vx, vy := prop.Vector[F](r, n), prop.Vector[F](r, n), make([]F, n), make([]F, n)
	cycle(vx, x)
	cycle(vy, y)
	size := math.Sqrt(krylov.Dot(x, vx) * krylov.Dot(y, vy))
	require.Positive(t, krylov.Dot(x, vx))
	require.InDelta(t, krylov.Dot(y, vx), krylov.Dot(x, vy), 100*num.Eps[F]()*size)
	require.Less(t, krylov.Norm(vx), 1e4*krylov.Norm(x), "the null space is not amplified")

	// A cycle never increases the energy of an error.
	a.MulVec(y, x)
	cycle(vy, y)
	require.LessOrEqual(t, krylov.Dot(y, vy), (1+1e3*num.Eps[F]())*krylov.Dot(y, x))
}

func TestDiagonalMatricesAreInverted(t *testing.T) {
	x := []float64{1, 1, 1}
	preconditioner(t, testmat.Diagonal([]float64{2, 0, 8}))(x, x)
	assert.Equal(t, []float64{0.5, 0, 0.125}, x)
	assert.NotPanics(t, func() { preconditioner(t, testmat.Diagonal[float64](nil))(nil, nil) })
}

func TestStorageIsReused(t *testing.T) {
	large, small := testmat.Laplacian[float64](40, 40), testmat.Laplacian[float64](9, 9)
	var h amg.Hierarchy[float64]
	var work amg.Work[float64]
	b, got, want := random[float64](81), make([]float64, 81), make([]float64, 81)
	assert.Zero(t, testing.AllocsPerRun(3, func() {
		if h.Compute(t.Context(), large) == nil && h.Compute(t.Context(), small) == nil {
			h.Cycle(got, b, &work)
		}
	}))
	preconditioner(t, small)(want, b)
	assert.Equal(t, want, got)
}

func TestCallersShareAHierarchy(t *testing.T) {
	a := testmat.Laplacian[float64](40, 40)
	var h amg.Hierarchy[float64]
	require.NoError(t, h.Compute(t.Context(), a))
	b, want := random[float64](a.Rows), make([]float64, a.Rows)
	h.Cycle(want, b, new(amg.Work[float64]))
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			got := make([]float64, a.Rows)
			h.Cycle(got, b, new(amg.Work[float64]))
			assert.Equal(t, want, got)
		})
	}
	wg.Wait()
}

func TestFailures(t *testing.T) {
	var h amg.Hierarchy[float64]
	for _, bad := range []float64{-1, math.NaN(), math.Inf(1)} {
		assert.ErrorIs(t, h.Compute(t.Context(), testmat.Diagonal([]float64{1, bad})), amg.ErrMatrix)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, h.Compute(ctx, testmat.Laplacian[float64](3, 3)), context.Canceled)
}

func BenchmarkCompute(b *testing.B) {
	a := testmat.GridLaplacian[float64](testmat.Grid{NX: 40, NY: 40, Triangles: true})
	var h amg.Hierarchy[float64]
	for b.Loop() {
		require.NoError(b, h.Compute(b.Context(), a))
	}
}

func BenchmarkCycle(b *testing.B) {
	a := testmat.GridLaplacian[float64](testmat.Grid{NX: 40, NY: 40, Triangles: true})
	cycle, x, rhs := preconditioner(b, a), make([]float64, a.Rows), random[float64](a.Rows)
	for b.Loop() {
		cycle(x, rhs)
	}
}
