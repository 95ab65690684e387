package corrector

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/corrector/internal/frontal"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
	"github.com/swell/swell/mesh"
)

func factoringSolvers[F mesh.Float]() map[string]Corrector[F] {
	return map[string]Corrector[F]{
		"LU":    new(LU[F]),
		"Schur": new(Schur[F]),
		"dense": &DenseFallback[F]{Threshold: math.MaxInt},
	}
}

// blockPatch is a patch problem on a grid whose constraints are means over
// square blocks. A checkerboard of stiffer inclusions is finer than the blocks.
type blockPatch struct {
	blocksX, blocksY, side int
	kappa, contrast        float64
	floating, unbound      bool
}

func (b blockPatch) weight(x, y float64) float64 {
	if math.Sin(1.3*x)*math.Sin(0.9*y) > 0.2 {
		return b.kappa * b.contrast
	}
	return b.kappa
}

func buildBlockPatch[F mesh.Float](r *rand.Rand, b blockPatch) *Patch[F] {
	nx := b.blocksX * b.side
	a := testmat.GridLaplacian[F](testmat.Grid{NX: nx, NY: b.blocksY * b.side, Triangles: true, Neumann: b.floating, Weight: b.weight})
	coarseGrid := testmat.Grid{NX: b.blocksX, NY: b.blocksY, Neumann: b.floating, Weight: func(_, _ float64) float64 { return b.kappa * b.contrast }}
	if b.unbound {
		coarseGrid.NX = 0
	}
	coarse, constraint := testmat.GridLaplacian[F](coarseGrid), new(csr.Matrix[F])
	constraint.Reset(a.Rows)
	for block := range coarse.Rows {
		for i := range a.Rows {
			if i%nx/b.side+i/nx/b.side*b.blocksX == block {
				constraint.Append(int32(i), 1/F(b.side*b.side))
			}
		}
		constraint.EndRow()
	}
	loads := [][]F{make([]F, a.Rows), make([]F, a.Rows), make([]F, a.Rows)}
	for _, load := range loads[:2] {
		a.MulVec(load, prop.Vector[F](r, a.Rows))
	}
	return &Patch[F]{Stiffness: public(a), Constraint: public(constraint), CoarseStiffness: public(coarse), Loads: loads, Floating: b.floating}
}

func solveBlockPatch[F mesh.Float](ctx context.Context, c Corrector[F], p *Patch[F]) ([][]F, int, error) {
	eta := make([][]F, len(p.Loads))
	for k := range eta {
		eta[k] = num.Filled(len(p.Loads[k]), F(math.NaN()))
	}
	iterations, err := c.Solve(ctx, p, eta)
	return eta, iterations, err
}

// gonumCorrection solves for one load, with the constraints scaled to match A.
func gonumCorrection[F mesh.Float](t require.TestingT, p *Patch[F], load []F) []float64 {
	a, constraint := raw(p.Stiffness), *raw(p.Constraint)
	_, exponent := math.Frexp(float64(slices.Max(a.Val)))
	constraint.Val = slices.Clone(constraint.Val)
	for k := range constraint.Val {
		constraint.Val[k] *= F(math.Ldexp(1, exponent))
	}
	x, err := testmat.Solve(testmat.Saddle(a, &constraint), append(slices.Clone(load), make([]F, constraint.Rows)...))
	require.NoError(t, err)
	return x[:a.Rows]
}

func TestSolversAgreeWithGonum(t *testing.T) {
	prop.Check(t, solversAgreeWithGonum[float32], solversAgreeWithGonum[float64])
}

func solversAgreeWithGonum[F mesh.Float](t *rapid.T) {
	r, solvers := prop.Rand(t), factoringSolvers[F]()
	for _, kind := range []blockPatch{{}, {floating: true}, {unbound: true}} {
		kind.blocksX, kind.blocksY, kind.side = 1+r.IntN(4), 1+r.IntN(3), 2+r.IntN(3)
		kind.kappa, kind.contrast = []float64{1e-9, 1, 1e12}[r.IntN(3)], []float64{1, 1e6}[r.IntN(2)]
		if num.Single[F]() {
			kind.contrast = min(kind.contrast, 100)
		}
		p := buildBlockPatch[F](r, kind)
		want := [][]float64{gonumCorrection(t, p, p.Loads[0]), gonumCorrection(t, p, p.Loads[1])}
		tolerance := 200 * kind.contrast * num.Eps[F]()
		for name, solver := range solvers {
			eta, _, err := solveBlockPatch(context.Background(), solver, p)
			require.NoError(t, err, "%s on %+v", name, kind)
			for k := range want {
				require.Less(t, testmat.RelativeError(eta[k], want[k]), tolerance, "%s on %+v", name, kind)
			}
			require.Equal(t, make([]F, len(eta[2])), eta[2], "%s on the zero load", name)
		}
	}
}

func plainBlockPatch(floating bool) *Patch[float64] {
	return buildBlockPatch[float64](rand.New(rand.NewPCG(1, 2)), blockPatch{blocksX: 5, blocksY: 4, side: 3, kappa: 1, contrast: 1, floating: floating})
}

func TestSolversAreSafeToShare(t *testing.T) {
	for name, solver := range factoringSolvers[float64]() {
		var wg sync.WaitGroup
		for i := range 4 {
			p := plainBlockPatch(i%2 == 0)
			want, _, err := solveBlockPatch(t.Context(), factoringSolvers[float64]()[name], p)
			require.NoError(t, err)
			wg.Go(func() {
				for range 3 {
					got, _, err := solveBlockPatch(t.Context(), solver, p)
					assert.NoError(t, err)
					assert.Equal(t, want, got, name)
				}
				assert.Equal(t, plainBlockPatch(i%2 == 0), p, "%s changed the patch", name)
			})
		}
		wg.Wait()
	}
}

func TestSolversReportFailure(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, solver := range factoringSolvers[float64]() {
		p := plainBlockPatch(false)
		_, _, err := solveBlockPatch(cancelled, solver, p)
		assert.ErrorIs(t, err, context.Canceled, name)
		assert.NotErrorIs(t, err, assembly.ErrSingular, name)

		clear(raw(p.Stiffness).Val)
		_, _, err = solveBlockPatch(t.Context(), solver, p)
		assert.ErrorIs(t, err, assembly.ErrSingular, name)
	}
}

func TestPivotFailureIsSingular(t *testing.T) {
	assert.ErrorIs(t, patchError(t.Context(), 0, frontal.ErrPivot), assembly.ErrSingular)
}

func TestSchurSettings(t *testing.T) {
	p := plainBlockPatch(false)
	_, tight, err := solveBlockPatch(t.Context(), new(Schur[float64]), p)
	require.NoError(t, err)
	_, loose, err := solveBlockPatch(t.Context(), &Schur[float64]{Tolerance: 1e-3}, p)
	require.NoError(t, err)
	assert.Less(t, loose, tight/2)

	_, _, err = solveBlockPatch(t.Context(), &Schur[float64]{MaxIterations: 2}, p)
	var stalled *ConvergenceError
	require.ErrorAs(t, err, &stalled)
	assert.Equal(t, 2, stalled.Iterations)

	_, _, err = solveBlockPatch(t.Context(), &Schur[float64]{Tolerance: math.NaN()}, p)
	assert.ErrorContains(t, err, "Tolerance")
	assert.ErrorIs(t, err, ErrInvalid)
	_, _, err = solveBlockPatch(t.Context(), &AMG[float64]{MaxIterations: -1}, p)
	assert.ErrorIs(t, err, ErrInvalid)
}

// Only the iterative solver behind the fallback counts iterations.
func TestDenseFallbackThreshold(t *testing.T) {
	p := plainBlockPatch(false) // 200 unknowns
	for threshold, passedOn := range map[int]bool{0: false, 201: false, 200: true} {
		for _, large := range []Corrector[float64]{nil, new(Schur[float64])} {
			_, iterations, err := solveBlockPatch(t.Context(), &DenseFallback[float64]{Corrector: large, Threshold: threshold}, p)
			require.NoError(t, err)
			assert.Equal(t, passedOn, iterations > 0, "threshold %d", threshold)
		}
	}
}
