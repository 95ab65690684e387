package order

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
)

func graphOf[F num.Float](a *csr.Matrix[F]) Graph { return Graph{a.RowStart, a.Col} }

func natural(n int) []int32 { return csr.Complement(n, nil) }

func ordered(t require.TestingT, w *Workspace, g Graph) []int32 {
	order, err := w.Order(context.Background(), nil, g)
	require.NoError(t, err)
	require.True(t, slices.Equal(natural(g.size()), slices.Sorted(slices.Values(order))), "not a permutation")
	return order
}

// fill counts the entries below the diagonal of the Cholesky factor, by walking
// each row's subtree of the elimination tree.
func fill(g Graph, order []int32) int {
	step, parent, seen := make([]int, len(order)), num.Filled(len(order), none), num.Filled(len(order), none)
	for k, v := range order {
		step[v] = k
	}
	entries := 0
	for k, v := range order {
		for _, u := range g.neighbours(v) {
			for j := step[u]; j < k && seen[j] != k; j = parent[j] {
				seen[j] = k
				entries++
				if parent[j] == none {
					parent[j] = k
				}
			}
		}
	}
	return entries
}

func TestOrdersArePermutations(t *testing.T) {
	prop.Check(t, ordersArePermutations[float32], ordersArePermutations[float64])
}

func ordersArePermutations[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	var w Workspace
	n := r.IntN(300)
	symmetric := testmat.RandomSPD[F](r, n, r.IntN(6))
	ordered(t, &w, graphOf(symmetric))
	ordered(t, &w, graphOf(testmat.Saddle(symmetric, testmat.Random[F](r, 3, n, n))))
	ordered(t, &w, graphOf(testmat.Random[F](r, n, n, r.IntN(6))))
}

func TestTreesDoNotFill(t *testing.T) {
	prop.Check(t, treesDoNotFill[float32], treesDoNotFill[float64])
}

func treesDoNotFill[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	n := 1 + r.IntN(300)
	var edges csr.Matrix[F]
	edges.Reset(n)
	edges.EndRow()
	for v := 1; v < n; v++ {
		edges.Append(r.Int32N(int32(v)), 1)
		edges.EndRow()
	}
	g := graphOf(csr.Add(&edges, 1, edges.Transpose()))
	require.Equal(t, n-1, fill(g, ordered(t, new(Workspace), g)))
}

func TestHubGoesLast(t *testing.T) {
	grid := testmat.Laplacian[float64](30, 30)
	hub := csr.Matrix[float64]{Rows: 1, Cols: 900, RowStart: []int{0, 900}, Col: natural(900), Val: make([]float64, 900)}
	order := ordered(t, new(Workspace), graphOf(testmat.Saddle(grid, &hub)))
	assert.EqualValues(t, 900, order[900])
}

// The natural order of a k×k grid fills its band, of about k³ entries.
func TestGridFill(t *testing.T) {
	for side, gain := range map[int]float64{30: 2.5, 100: 4.5, 300: 9.5} {
		g := graphOf(testmat.Laplacian[float32](side, side))
		assert.Less(t, gain*float64(fill(g, ordered(t, new(Workspace), g))), float64(side*side*side), "side %d", side)
	}
}

func TestDissectionIsTheSameForAnyWorkers(t *testing.T) {
	for _, a := range []*csr.Matrix[float32]{
		testmat.GridLaplacian[float32](testmat.Grid{NX: 330, NY: 200, Triangles: true}),
		testmat.Laplacian[float32](dissectAbove+1, 1),
		testmat.Diagonal(make([]float32, dissectAbove+1)),
	} {
		want := ordered(t, &Workspace{Serial: true}, graphOf(a))
		for _, workers := range []int{1, 5} {
			prop.WithWorkers(workers, func() {
				assert.True(t, slices.Equal(want, ordered(t, new(Workspace), graphOf(a))))
			})
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, n := range []int{10, dissectAbove + 1} {
		_, err := new(Workspace).Order(ctx, nil, graphOf(testmat.Laplacian[float32](n, 1)))
		assert.ErrorIs(t, err, context.Canceled)
	}
}

func BenchmarkOrder(b *testing.B) {
	for _, side := range []int{20, 60, 170, 1000} {
		b.Run(fmt.Sprint(side*side), func(b *testing.B) {
			g := graphOf(testmat.GridLaplacian[float32](testmat.Grid{NX: side, NY: side, Triangles: true}))
			var w Workspace
			var order []int32
			var err error
			for b.Loop() {
				order, err = w.Order(b.Context(), order, g)
			}
			require.NoError(b, err)
			b.ReportMetric(float64(fill(g, order))/float64(len(order)), "entries/row")
		})
	}
}
