package cluster

import (
	"slices"
)

// A Link joins two items, or two clusters, along a border of some length.
type Link struct {
	A, B   int32
	Length float32
}

// A Node is a cluster: the items at places Lo to Hi-1 of the tree's order.
type Node struct {
	Lo, Hi      int32
	Left, Right int32 // -1 in a leaf
}

// A Tree is a binary hierarchy of compact clusters.
type Tree struct {
	Nodes []Node  // in postorder
	Order []int32 // the item at each place
}

// NewTree joins n > 0 items pairwise, level by level, first those that share the
// most of their borders. Long borders thus end up deep in the tree, and the
// sides with the longer ones come first in its order.
func NewTree(n int, links []Link) *Tree {
	type pair struct {
		children [2]int32
		longest  float32
	}
	pairs := make([]pair, n, 2*n)
	live := make([]int32, n)
	for i := range live {
		live[i], pairs[i].children = int32(i), [2]int32{-1, -1}
	}
	for _, l := range links {
		pairs[l.A].longest, pairs[l.B].longest = max(pairs[l.A].longest, l.Length), max(pairs[l.B].longest, l.Length)
	}
	for len(live) > 1 {
		mate := match(len(live), links)
		joined := make([]int32, len(live))
		var next []int32
		for i, j := range mate {
			if int(j) < i {
				joined[i] = joined[j]
				continue
			}
			a, b := live[i], live[j]
			if pairs[b].longest > pairs[a].longest {
				a, b = b, a
			}
			if a != b {
				pairs = append(pairs, pair{[2]int32{a, b}, pairs[a].longest})
				a = int32(len(pairs) - 1)
			}
			joined[i], next = int32(len(next)), append(next, a)
		}
		live, links = next, contract(links, joined, len(next))
	}

	t := &Tree{Nodes: make([]Node, 0, len(pairs)), Order: make([]int32, 0, n)}
	var walk func(p int32) int32
	walk = func(p int32) int32 {
		node := Node{Lo: int32(len(t.Order)), Left: -1, Right: -1}
		if c := pairs[p].children; c[0] >= 0 {
			node.Left, node.Right = walk(c[0]), walk(c[1])
		} else {
			t.Order = append(t.Order, p)
		}
		node.Hi = int32(len(t.Order))
		t.Nodes = append(t.Nodes, node)
		return int32(len(t.Nodes) - 1)
	}
	walk(live[0])
	return t
}

// Root returns the node that holds every item.
func (t *Tree) Root() int32 { return int32(len(t.Nodes) - 1) }

// Spanning returns the smallest node that holds the places first ≤ last.
func (t *Tree) Spanning(first, last int32) int32 {
	for i := t.Root(); ; {
		switch node := &t.Nodes[i]; {
		case node.Left < 0:
			return i
		case last < t.Nodes[node.Left].Hi:
			i = node.Left
		case first >= t.Nodes[node.Left].Hi:
			i = node.Right
		default:
			return i
		}
	}
}

// match returns the partner of each of n clusters, which may be itself.
func match(n int, links []Link) []int32 {
	mate := make([]int32, n)
	for i := range mate {
		mate[i] = int32(i)
		if len(links) == 0 && i^1 < n {
			mate[i] ^= 1
		}
	}
	border := make([]float32, n)
	for _, l := range links {
		border[l.A] += l.Length
		border[l.B] += l.Length
	}
	// A key is the link's share of both borders, in 256 steps, above its index.
	keys := make([]uint64, len(links))
	for k, l := range links {
		share := l.Length / border[l.A] * l.Length / border[l.B]
		keys[k] = uint64((1-share)*255)<<32 | uint64(k)
	}
	slices.Sort(keys)
	for _, key := range keys {
		if l := links[uint32(key)]; mate[l.A] == l.A && mate[l.B] == l.B {
			mate[l.A], mate[l.B] = l.B, l.A
		}
	}
	return mate
}

// contract returns the links between the n clusters that the old ones joined.
func contract(links []Link, joined []int32, n int) []Link {
	next := make([]int32, n+1)
	for k, l := range links {
		a, b := joined[l.A], joined[l.B]
		links[k] = Link{min(a, b), max(a, b), l.Length}
		next[min(a, b)+1]++
	}
	for a := range n {
		next[a+1] += next[a]
	}
	sorted := make([]Link, len(links))
	for _, l := range links {
		sorted[next[l.A]] = l
		next[l.A]++
	}
	merged, latest := links[:0], make([]int32, n) // one past the last link made toward each cluster
	for _, l := range sorted {
		if k := latest[l.B]; k > 0 && merged[k-1].A == l.A {
			merged[k-1].Length += l.Length
		} else if l.A != l.B {
			merged = append(merged, l)
			latest[l.B] = int32(len(merged))
		}
	}
	return merged
}
