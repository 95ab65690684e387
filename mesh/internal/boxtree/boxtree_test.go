package boxtree_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh/internal/boxtree"
)

func visited(tree *boxtree.Tree, p [2]float64) (items []int32) {
	tree.Visit(p[0], p[1], func(item int32) { items = append(items, item) })
	slices.Sort(items)
	return items
}

func TestVisit(t *testing.T) { prop.Check(t, visit[float32], visit[float64]) }

// The boxes crowd toward the origin over many scales, and some repeat.
func visit[F num.Float](t *rapid.T) {
	r, scales := prop.Rand(t), rapid.SampledFrom([]int{1, 100}).Draw(t, "scales")
	boxes := make([]boxtree.Box, rapid.IntRange(1, 200).Draw(t, "boxes"))
	for i := range boxes {
		x, scale := num.Convert[float64](prop.Vector[F](r, 3)), math.Ldexp(1, -r.IntN(scales))
		lo, width := [2]float64{scale * x[0], scale * x[1]}, scale*max(0, x[2])
		boxes[i] = boxtree.Box{Lo: lo, Hi: [2]float64{lo[0] + width, lo[1] + width}}
		if r.IntN(3) == 0 {
			boxes[i] = boxes[0]
		}
	}
	tree := boxtree.New(len(boxes), func(i int32) boxtree.Box { return boxes[i] })
	for _, b := range boxes {
		for _, p := range [][2]float64{b.Lo, b.Hi} {
			items := visited(tree, p)
			require.Len(t, slices.Compact(slices.Clone(items)), len(items))
			for i, other := range boxes {
				_, found := slices.BinarySearch(items, int32(i))
				require.True(t, found || !other.Holds(p[0], p[1]))
			}
		}
	}
}

func TestVisitLeavesOutMostBoxes(t *testing.T) {
	const side = 100
	cell := func(i int32) boxtree.Box {
		x, y := float64(i%side), float64(i/side)
		return boxtree.Box{Lo: [2]float64{x, y}, Hi: [2]float64{x + 1, y + 1}}
	}
	tree := boxtree.New(side*side, cell)
	for i := range int32(side * side) {
		require.LessOrEqual(t, len(visited(tree, cell(i).Lo)), 16)
	}
	assert.Empty(t, visited(tree, [2]float64{math.NaN(), 1}))
}
