package order

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// cliques returns the graph that joins all vertices within each element.
func cliques(n int, elements [][]int32) Graph {
	lists := make([][]int32, n)
	for _, element := range elements {
		for _, v := range element {
			lists[v] = append(lists[v], element...)
		}
	}
	g := Graph{Start: []int{0}}
	for _, list := range lists {
		slices.Sort(list)
		g.Adjacent = append(g.Adjacent, slices.Compact(list)...)
		g.Start = append(g.Start, len(g.Adjacent))
	}
	return g
}

func TestCondensedOrderTakesInteriorsFirstAndTwinsTogether(t *testing.T) {
	// Three elements in a ring share the pairs of 0 to 5. Vertex 10 is alone.
	g := cliques(11, [][]int32{{0, 3, 1, 4, 6, 9}, {1, 4, 2, 5, 7}, {2, 5, 0, 3, 8}})
	order, err := new(Workspace).OrderCondensed(t.Context(), nil, g)
	require.NoError(t, err)
	assert.ElementsMatch(t, []int32{6, 7, 8, 9, 10}, order[:5])
	assert.ElementsMatch(t, [][]int32{{0, 3}, {1, 4}, {2, 5}}, slices.Collect(slices.Chunk(order[5:], 2)))
}

func TestCondensedOrderWithNothingLeft(t *testing.T) {
	for _, n := range []int{0, 3} {
		order, err := new(Workspace).OrderCondensed(t.Context(), nil, cliques(n, nil))
		require.NoError(t, err)
		assert.Equal(t, n, len(order))
	}
}
