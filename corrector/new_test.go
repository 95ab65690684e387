package corrector_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/swell/swell/corrector"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

type solverFunc[F mesh.Float] func(context.Context, *corrector.Patch[F], [][]F) (int, error)

func (f solverFunc[F]) Solve(ctx context.Context, p *corrector.Patch[F], eta [][]F) (int, error) {
	return f(ctx, p, eta)
}

func splitLShape(t *testing.T) *mesh.Biscale[float64] {
	coarse, err := nvb.Split(t.Context(), mesh.LShape[float64](), 1, nvb.Limits{})
	require.NoError(t, err)
	b, err := nvb.Split(t.Context(), coarse.Fine(), 1, nvb.Limits{})
	require.NoError(t, err)
	return b
}

func TestOwnCorrectorPlugsIn(t *testing.T) {
	b := splitLShape(t)
	s := corrector.Settings[float64]{Dirichlet: b.Coarse().BoundaryEdges()[:2], Corrector: gonumSolver{}}
	space, err := corrector.New(t.Context(), b, s)
	require.NoError(t, err)
	s.Oversampling = new(corrector.DefaultOversampling)
	assert.Less(t, largestGap(denseOf(t, space.Basis()), newOracle(t, b, s).basis(t)), basisTolerance[float64]())
	assert.Same(t, b, space.Mesh())
	assert.Same(t, b.Coarse(), space.Coarse().Mesh())
	assert.Same(t, b.Fine(), space.Fine().Mesh())
}

func TestPatchesAndStats(t *testing.T) {
	prop.Check(t, patchesAndStats[float32], patchesAndStats[float64])
}

// patchesAndStats checks what a Corrector is promised, and that Stats count its calls.
func patchesAndStats[F mesh.Float](t *rapid.T) {
	b := testmesh.Biscale[F](t, 4, 5)
	s := drawSettings(t, b, 0, 1, 100)
	direct, err := corrector.New(t.Context(), b, s)
	require.NoError(t, err)

	var mu sync.Mutex
	var sizes []int
	s.Corrector = solverFunc[F](func(_ context.Context, p *corrector.Patch[F], eta [][]F) (int, error) {
		mu.Lock()
		defer mu.Unlock()
		checkPatch(t, p, eta)
		sizes = append(sizes, p.Stiffness.Rows)
		return 7, nil
	})
	space, err := corrector.New(t.Context(), b, s)
	require.NoError(t, err)

	for iterations, stats := range map[int]corrector.Stats{0: direct.Stats(), 7: space.Stats()} {
		require.Equal(t, len(sizes), stats.Solved)
		require.Equal(t, len(b.Coarse().Triangles()), stats.Solved+stats.Skipped)
		upper, patches := 0, 0
		for _, bin := range stats.Bins {
			require.GreaterOrEqual(t, bin.Lower, upper)
			require.Len(t, slices.DeleteFunc(slices.Clone(sizes), func(n int) bool { return n < bin.Lower || n >= bin.Upper }), bin.Patches)
			require.Equal(t, iterations*bin.Patches, bin.Iterations)
			upper, patches = bin.Upper, patches+bin.Patches
		}
		require.Equal(t, stats.Solved, patches)
	}
}

func checkPatch[F mesh.Float](t assert.TestingT, p *corrector.Patch[F], eta [][]F) {
	n, m := p.Stiffness.Rows, p.Constraint.Rows
	assert.Greater(t, n, m)
	assert.Equal(t, []int{n, n, m, m, len(eta)}, []int{p.Stiffness.Cols, p.Constraint.Cols, p.CoarseStiffness.Rows, p.CoarseStiffness.Cols, len(p.Loads)})
	tolerance := 1000 * num.Eps[F]()
	isZero := func(x []F) bool { return floats.Norm(num.Convert[float64](x), math.Inf(1)) < tolerance }
	assert.Equal(t, p.Floating, isZero(p.Stiffness.RowSums()))
	assert.True(t, !p.Floating || isZero(p.CoarseStiffness.RowSums()))
	for k, load := range p.Loads {
		assert.Equal(t, []int{n, n}, []int{len(load), len(eta[k])})
		assert.True(t, !p.Floating || math.Abs(floats.Sum(num.Convert[float64](load))) < tolerance)
	}
}

func TestFailingCorrectorIsNamed(t *testing.T) {
	// Without oversampling, only the one refined triangle has a patch to solve.
	const refined int32 = 1
	m, err := mesh.NewLabeled([]mesh.Point[float64]{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}, [][3]int32{{0, 1, 2}, {0, 2, 3}})
	require.NoError(t, err)
	r, err := nvb.Refine(t.Context(), m, []int32{refined}, nvb.Limits{})
	require.NoError(t, err)
	failure := func(solve solverFunc[float64]) error {
		space, err := corrector.New(t.Context(), r.Mesh, corrector.Settings[float64]{Oversampling: new(0), Corrector: solve})
		assert.Nil(t, space)
		var patch *corrector.PatchError
		require.ErrorAs(t, err, &patch)
		assert.Equal(t, refined, patch.Triangle)
		assert.ErrorContains(t, err, fmt.Sprint("triangle ", refined))
		return err
	}

	stalled := &corrector.ConvergenceError{Iterations: 9, Residual: 0.125}
	err = failure(func(context.Context, *corrector.Patch[float64], [][]float64) (int, error) { return 9, stalled })
	assert.ErrorIs(t, err, stalled)
	assert.ErrorContains(t, err, "0.125")

	for hat, bad := range []float64{math.NaN(), math.Inf(-1)} {
		assert.ErrorContains(t, failure(func(_ context.Context, _ *corrector.Patch[float64], eta [][]float64) (int, error) {
			eta[hat][0] = bad
			return 0, nil
		}), "not finite")
	}
}

func TestFailureIsTheSameOnAnyNumberOfWorkers(t *testing.T) {
	b := splitLShape(t)
	var messages []string
	for _, workers := range []int{1, 2, 7} {
		prop.WithWorkers(workers, func() {
			_, err := corrector.New(t.Context(), b, corrector.Settings[float64]{Corrector: &corrector.Schur[float64]{MaxIterations: 1}})
			var stalled *corrector.ConvergenceError
			require.ErrorAs(t, err, &stalled)
			assert.Greater(t, stalled.Residual, 1e-6)
			messages = append(messages, err.Error())
		})
	}
	assert.Len(t, slices.Compact(messages), 1)
}

// Here and below, synctest fails a test that leaves a goroutine blocked.
func TestCorrectorPanicReachesTheCaller(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := splitLShape(t)
		broken := solverFunc[float64](func(context.Context, *corrector.Patch[float64], [][]float64) (int, error) { panic("broken") })
		assert.PanicsWithValue(t, "broken", func() { _, _ = corrector.New(t.Context(), b, corrector.Settings[float64]{Corrector: broken}) })
	})
}

func TestCancellation(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := splitLShape(t)
		ctx, cancel := context.WithCancel(t.Context())
		var calls atomic.Int32
		interrupted := solverFunc[float64](func(ctx context.Context, _ *corrector.Patch[float64], _ [][]float64) (int, error) {
			calls.Add(1)
			cancel()
			return 0, ctx.Err()
		})
		prop.WithWorkers(3, func() {
			_, err := corrector.New(ctx, b, corrector.Settings[float64]{Corrector: interrupted})
			assert.Equal(t, context.Canceled, err)
			assert.LessOrEqual(t, calls.Load(), int32(3))
		})
		for name, solver := range allSolvers[float64]() {
			_, err := corrector.New(ctx, b, corrector.Settings[float64]{Corrector: solver})
			assert.ErrorIs(t, err, context.Canceled, name)
		}
	})
}

func TestProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := manyBatches[float32](t)
		reports := []int{0}
		s := corrector.Settings[float32]{Oversampling: new(0), Progress: func(done, total int) {
			assert.Equal(t, len(b.Coarse().Triangles()), total)
			assert.Greater(t, done, reports[len(reports)-1])
			reports = append(reports, done)
		}}
		_, err := corrector.New(t.Context(), b, s)
		require.NoError(t, err)
		assert.Greater(t, len(reports), 2, "the mesh takes several batches")
		assert.Equal(t, len(b.Coarse().Triangles()), reports[len(reports)-1])

		ctx, cancel := context.WithCancel(t.Context())
		s.Progress = func(int, int) { cancel() }
		_, err = corrector.New(ctx, b, s)
		assert.ErrorIs(t, err, context.Canceled)
	})
}

func TestBadSettings(t *testing.T) {
	b := splitLShape(t)
	kappa := func(bad float64) []float64 {
		values := num.Filled(len(b.Fine().Triangles()), 1.0)
		values[5] = bad
		return values
	}
	edges := int32(len(b.Coarse().Edges()))
	for message, s := range map[string]corrector.Settings[float64]{
		"oversampling is -1":       {Oversampling: new(-1)},
		"edge -1":                  {Dirichlet: []int32{0, -1}},
		fmt.Sprint("edge ", edges): {Dirichlet: []int32{edges}},
		"2 values":                 {Kappa: []float64{1, 1}},
		"0 values":                 {Kappa: []float64{}},
		"0 on fine triangle 5":     {Kappa: kappa(0)},
		"-1 on fine triangle 5":    {Kappa: kappa(-1)},
		"NaN on fine triangle 5":   {Kappa: kappa(math.NaN())},
		"+Inf on fine triangle 5":  {Kappa: kappa(math.Inf(1))},
	} {
		_, err := corrector.New(t.Context(), b, s)
		assert.ErrorIs(t, err, corrector.ErrInvalid, message)
		assert.ErrorContains(t, err, message)
	}
}
