package corrector

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

// requireAMGAgrees returns the iterations for the two loads that are not zero.
func requireAMGAgrees[F mesh.Float](t require.TestingT, r *rand.Rand, kind blockPatch) int {
	if num.Single[F]() {
		kind.contrast = min(kind.contrast, 100)
	}
	p := buildBlockPatch[F](r, kind)
	eta, iterations, err := solveBlockPatch(context.Background(), new(AMG[F]), p)
	require.NoError(t, err, "%+v", kind)
	for k, load := range p.Loads[:2] {
		require.Less(t, testmat.RelativeError(eta[k], gonumCorrection(t, p, load)), 200*kind.contrast*num.Eps[F](), "%+v", kind)
	}
	require.Equal(t, make([]F, len(eta[2])), eta[2], "the zero load")
	return iterations
}

func TestAMGAgreesWithGonum(t *testing.T) {
	prop.Check(t, amgAgreesWithGonum[float32], amgAgreesWithGonum[float64])
}

func amgAgreesWithGonum[F mesh.Float](t *rapid.T) {
	r := prop.Rand(t)
	for _, kind := range []blockPatch{{}, {floating: true}, {unbound: true}} {
		kind.blocksX, kind.blocksY, kind.side = 1+r.IntN(4), 1+r.IntN(3), 2+r.IntN(3)
		kind.kappa, kind.contrast = []float64{1e-9, 1, 1e12}[r.IntN(3)], []float64{1, 1e6}[r.IntN(2)]
		requireAMGAgrees[F](t, r, kind)
	}
}

func TestAMGWithManyConstraints(t *testing.T) {
	prop.Both(t, amgWithManyConstraints[float32], amgWithManyConstraints[float64])
}

// At high contrast the coarse stiffness fails, and the solver must do without.
func amgWithManyConstraints[F mesh.Float](t *testing.T) {
	for _, floating := range []bool{false, true} {
		for contrast, kappa := range map[float64]float64{1: 1e12, 1e6: 1e-9} {
			kind := blockPatch{blocksX: 9, blocksY: 8, side: 2, kappa: kappa, contrast: contrast, floating: floating}
			assert.Less(t, requireAMGAgrees[F](t, rand.New(rand.NewPCG(1, 2)), kind), 200, "%+v", kind)
		}
	}
}

func TestAMGIterationsStayLevel(t *testing.T) {
	square, err := mesh.Rectangle(mesh.Point[float64]{}, mesh.Point[float64]{X: 1, Y: 1}, 2, 2)
	require.NoError(t, err)
	var first float64
	for splits := 2; splits <= 6; splits += 2 {
		b, err := nvb.Split(t.Context(), square, splits, nvb.Limits{})
		require.NoError(t, err)
		space, err := New(t.Context(), b, Settings[float64]{Corrector: &AMG[float64]{Tolerance: 1e-10}})
		require.NoError(t, err)
		bin := space.Stats().Bins[0]
		perLoad := float64(bin.Iterations) / float64(2*bin.Patches)
		t.Logf("%d fine vertices: %.1f iterations for each load", len(b.Fine().Vertices()), perLoad)
		if first == 0 {
			first = perLoad
		}
		assert.Less(t, perLoad, min(2*first, 22))
	}
}

func TestAMGIsSafeToShare(t *testing.T) {
	var solver AMG[float64]
	var wg sync.WaitGroup
	for i := range 4 {
		p := plainBlockPatch(i%2 == 0)
		want, _, err := solveBlockPatch(t.Context(), new(AMG[float64]), p)
		require.NoError(t, err)
		wg.Go(func() {
			for range 3 {
				got, _, err := solveBlockPatch(t.Context(), &solver, p)
				assert.NoError(t, err)
				assert.Equal(t, want, got)
			}
			assert.Equal(t, plainBlockPatch(i%2 == 0), p)
		})
	}
	wg.Wait()
}

func TestAMGSettingsAndFailures(t *testing.T) {
	p := plainBlockPatch(false)
	_, tight, err := solveBlockPatch(t.Context(), new(AMG[float64]), p)
	require.NoError(t, err)
	_, loose, err := solveBlockPatch(t.Context(), &AMG[float64]{Tolerance: 1e-3}, p)
	require.NoError(t, err)
	assert.Less(t, loose, tight/2)

	_, _, err = solveBlockPatch(t.Context(), &AMG[float64]{MaxIterations: 2}, p)
	var stalled *ConvergenceError
	require.ErrorAs(t, err, &stalled)
	assert.Equal(t, 2, stalled.Iterations)

	_, _, err = solveBlockPatch(t.Context(), &AMG[float64]{Tolerance: math.NaN()}, p)
	assert.ErrorContains(t, err, "Tolerance")

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err = solveBlockPatch(cancelled, new(AMG[float64]), p)
	assert.ErrorIs(t, err, context.Canceled)

	clear(raw(p.Stiffness).Val)
	_, _, err = solveBlockPatch(t.Context(), new(AMG[float64]), p)
	assert.ErrorIs(t, err, assembly.ErrSingular)
}

func BenchmarkAMGOnLShape(b *testing.B) {
	initial := mesh.LShape[float64]()
	corners, err := nvb.FindCorners(initial, initial.BoundaryEdges(), 1)
	require.NoError(b, err)
	graded, err := nvb.Threshold(b.Context(), initial, 1.0/32, corners, nvb.Limits{})
	require.NoError(b, err)
	s := Settings[float64]{
		Dirichlet: graded.Mesh.Coarse().BoundaryEdges(),
		Corrector: &DenseFallback[float64]{Corrector: &AMG[float64]{Tolerance: 1e-10}},
	}
	for b.Loop() {
		_, err := New(b.Context(), graded.Mesh, s)
		require.NoError(b, err)
	}
}
