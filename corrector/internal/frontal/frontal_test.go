package frontal_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/corrector/internal/frontal"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
)

// randomBlock returns a diagonally dominant block on a share of the variables, and
// adds it to sum where they are kept.
func randomBlock[F num.Float](r *rand.Rand, w *frontal.Workspace[F], share float64, keep, negative []bool, sum *mat.Dense) frontal.Block[F] {
	for v := range int32(len(keep)) {
		if r.Float64() < share {
			w.Include(v)
		}
	}
	f := w.Open(0)
	for k, u := range f.Vars {
		for _, v := range f.Vars[:k+1] {
			value := F(r.Float64() - 0.5)
			if u == v {
				if value = F(len(keep)); negative[u] {
					value = -value
				}
			}
			w.Add(&f, u, v, value)
			if i, j := int(u), int(v); keep[u] && keep[v] {
				sum.Set(i, j, sum.At(i, j)+float64(value))
				sum.Set(j, i, sum.At(i, j))
			}
		}
	}
	return f.Block
}

func TestElimination(t *testing.T) { prop.Check(t, elimination[float32], elimination[float64]) }

// elimination factors a sum of blocks in two fronts, and solves for the last variable set to 1.
func elimination[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	n := 2 + r.IntN(70)
	last, dropped := int32(n-1), rapid.SampledFrom([]float64{0, 0.03, 0.4}).Draw(t, "dropped")
	keep, negative, sum := make([]bool, n), make([]bool, n), mat.NewDense(n, n, nil)
	for v := range n {
		keep[v], negative[v] = v == 0 || v == n-1 || r.Float64() >= dropped, r.IntN(4) == 0
	}
	var w frontal.Workspace[F]
	w.Reserve(n)
	mark := w.Mark()
	var blocks []frontal.Block[F]
	for _, share := range []float64{0.3, 1, 0, 0.95} {
		blocks = append(blocks, randomBlock(r, &w, share, keep, negative, sum))
	}

	first := w.Sum(blocks, keep, r.Int32N(last+1))
	require.NoError(t, w.Eliminate(t.Context(), &first, negative))
	factor, clone := first.Factor(), first.Schur().Clone()
	retained := w.Retain(mark, first.Schur())
	require.Equal(t, clone.Vars, retained.Vars)
	require.Equal(t, clone.At(len(clone.Vars)-1, 0), retained.At(0, len(clone.Vars)-1))
	second := w.Sum([]frontal.Block[F]{retained}, nil, last)
	require.NoError(t, w.Eliminate(t.Context(), &second, negative))
	x := make([]F, n)
	x[last] = 1
	w.BackSolve(&second, x)
	w.BackSolve(&factor, x)

	for v := range n {
		if !keep[v] {
			sum.Set(v, v, 1)
		}
	}
	var inverse mat.Dense
	require.NoError(t, inverse.Inverse(sum))
	schur := 1 / inverse.At(n-1, n-1)
	inverse.Scale(schur, &inverse)
	require.InEpsilon(t, schur, second.Schur().At(0, 0), 50*num.Eps[F]())
	require.Less(t, testmat.RelativeError(x[:last], inverse.RawRowView(n - 1)[:last]), 50*num.Eps[F]())

	w.Release(mark)
	require.Equal(t, mark, w.Mark())
}

func TestPivotOfTheWrongSign(t *testing.T) {
	var w frontal.Workspace[float64]
	w.Reserve(1)
	for pivot, negative := range map[float64][]bool{-1: nil, 0: nil, -2: {false}, 1: {true}} {
		w.Include(0)
		f := w.Open(1)
		w.Add(&f, 0, 0, pivot)
		require.ErrorIs(t, w.Eliminate(t.Context(), &f, negative), frontal.ErrPivot, "pivot %v", pivot)
	}
}
