package cluster_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/linalg/cluster"
	"github.com/swell/swell/internal/testkit/testmat"
)

func requirePermutation(t *testing.T, order []int32, n int) {
	require.Len(t, order, n)
	for v, p := range cluster.Inverse(order, n) {
		require.True(t, p >= 0 && int(order[p]) == v, "vertex %d", v)
	}
}

// The graphs are directed, with loops and several components.
func TestGroupsPlaceEveryVertexOnce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 200 {
		a := testmat.Random[float32](r, n, n, min(n, r.IntN(4)))
		requirePermutation(t, cluster.Groups(cluster.Graph{Start: a.RowStart, Adjacent: a.Col}, 1+r.IntN(9)), n)
	}
}

// A group of four in a triangular grid has 3 links inside if it is a path, and 5 at best.
func TestGroupsAreCompact(t *testing.T) {
	a := testmat.GridLaplacian[float32](testmat.Grid{NX: 40, NY: 30, Triangles: true})
	place := cluster.Inverse(cluster.Groups(cluster.Graph{Start: a.RowStart, Adjacent: a.Col}, 4), a.Rows)
	inside := 0
	for i := range a.Rows {
		cols, _ := a.Row(i)
		for _, j := range cols {
			if int(j) > i && place[i]/4 == place[j]/4 {
				inside++
			}
		}
	}
	require.Greater(t, inside, 4*a.Rows/4)
}

func TestTree(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 100; n++ {
		var links []cluster.Link
		for range r.IntN(3 * n) {
			if a, b := r.IntN(n), r.IntN(n); a != b {
				links = append(links, cluster.Link{A: int32(a), B: int32(b), Length: float32(1 + r.IntN(9))})
			}
		}
		tree := cluster.NewTree(n, links)
		requirePermutation(t, tree.Order, n)
		require.Len(t, tree.Nodes, 2*n-1)
		require.Equal(t, int32(n), tree.Nodes[tree.Root()].Hi-tree.Nodes[tree.Root()].Lo)
		for i, node := range tree.Nodes {
			if node.Left < 0 {
				require.Equal(t, node.Lo+1, node.Hi)
				continue
			}
			left, right := tree.Nodes[node.Left], tree.Nodes[node.Right]
			require.True(t, node.Left < node.Right && int(node.Right) == i-1, "postorder")
			require.True(t, node.Lo == left.Lo && left.Hi == right.Lo && right.Hi == node.Hi, "children tile their parent")
		}
		for first := range int32(n) {
			last := first + r.Int32N(int32(n)-first)
			smallest := slices.IndexFunc(tree.Nodes, func(node cluster.Node) bool { return node.Lo <= first && last < node.Hi })
			require.Equal(t, int32(smallest), tree.Spanning(first, last))
		}
	}
}

func TestTreeJoinsLongBordersFirst(t *testing.T) {
	tree := cluster.NewTree(4, []cluster.Link{{A: 0, B: 1, Length: 1}, {A: 1, B: 2, Length: 5}, {A: 2, B: 3, Length: 1}, {A: 3, B: 0, Length: 3}})
	require.ElementsMatch(t, []int32{1, 2}, tree.Order[:2])
	require.Equal(t, int32(2), tree.Nodes[tree.Spanning(0, 1)].Hi)
}
