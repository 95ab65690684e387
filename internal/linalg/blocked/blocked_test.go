package blocked_test

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
)

func TestProduct(t *testing.T) { prop.Check(t, product[float32], product[float64]) }

// product takes the layout from one matrix and applies another, with any number of chunks.
func product[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	shape := rapid.SampledFrom([][2]int{{1, 1}, {3, 1}, {5, 2}, {7, 9}, {41, 27}, {301, 31}}).Draw(t, "shape")
	grid := testmat.Laplacian[F](shape[0], shape[1])
	l, n := blocked.NewLayout(grid), grid.Rows
	require.Equal(t, n > 9000, l.Chunks() > 2)
	for p, i := range l.Order {
		require.True(t, int(l.Place[i]) == p)
	}
	team := parallel.NewTeam(l.Chunks())
	defer team.Close()
	multiplier := blocked.NewMultiplier[F](l, team)

	scattered := testmat.Random[F](r, n, n, 2) // has empty rows and no diagonal
	scattered = csr.Add(scattered, 1, scattered.Transpose())
	square := csr.Mul(grid, grid).Scaled(1.0 / 16)
	mixed, wide := csr.Add(square, 1, scattered), csr.Mul(square, square).Scaled(1.0/16) // rows around, and past, the longest in slices
	for _, a := range []*csr.Matrix[F]{grid, scattered, mixed, wide} {
		m, err := blocked.New(t.Context(), a, l)
		require.NoError(t, err)
		x, want, got := prop.Vector[F](r, n), make([]F, n), prop.Vector[F](r, n)
		a.MulVec(want, x)
		arranged := prop.Vector[F](r, l.Len())
		multiplier.Mul(arranged, m, blocked.Arranged(l, x))
		for i, place := range l.Place {
			got[i] = arranged[place]
		}
		for i := range got {
			require.True(t, float64(num.Abs(got[i]-want[i])) < 50*num.Eps[F](), "row %d", i)
		}
		require.True(t, slices.Equal(blocked.Arranged(l, got), sweepAll(t, m, blocked.Arranged(l, x))))
		many := [][]F{make([]F, l.Len()), make([]F, l.Len())}
		for c := range l.Chunks() {
			m.SweepMany(many, [][]F{make([]F, l.Len()), blocked.Arranged(l, x)}, c)
		}
		require.True(t, slices.Equal(blocked.Arranged(l, got), many[1]))
	}
}

// sweepAll returns the product as each strip of it is when Sweep reports it. The
// strips are then cleared, and must stay so.
func sweepAll[F num.Float](t *rapid.T, m *blocked.Matrix[F], x []F) (product []F) {
	y := make([]F, m.Len())
	for c := range m.Chunks() {
		m.Sweep(y, x, c, func(lo, hi int) {
			require.Equal(t, len(product), lo)
			product = append(product, y[lo:hi]...)
			clear(y[lo:hi])
		})
		require.False(t, slices.ContainsFunc(y, func(v F) bool { return v != 0 }), "chunk %d wrote outside its open rows", c)
	}
	return product
}

func TestNewIsCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a := testmat.Laplacian[float64](3, 3)
	_, err := blocked.New(ctx, a, blocked.NewLayout(a))
	require.ErrorIs(t, err, context.Canceled)
}
