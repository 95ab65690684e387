// Package boxtree finds the boxes that hold a point, however unevenly they are
// sized and spread.
package boxtree

const leafSize = 4

// A Box is a rectangle with sides along the axes.
type Box struct{ Lo, Hi [2]float64 }

// Holds reports whether (x, y) lies in b or on its border.
func (b Box) Holds(x, y float64) bool {
	return b.Lo[0] <= x && x <= b.Hi[0] && b.Lo[1] <= y && y <= b.Hi[1]
}

func (b *Box) cover(other Box) {
	for axis := range 2 {
		if other.Lo[axis] < b.Lo[axis] {
			b.Lo[axis] = other.Lo[axis]
		}
		if other.Hi[axis] > b.Hi[axis] {
			b.Hi[axis] = other.Hi[axis]
		}
	}
}

// A Tree is a hierarchy of bounding boxes over numbered items.
type Tree struct {
	nodes []node // in preorder
	items []int32
}

type node struct {
	Box
	skip   int32 // the first node that is not below this one
	lo, hi int32 // a leaf's items
}

type entry struct {
	centre [2]float64
	item   int32
}

// New returns the tree of n > 0 items.
func New(n int, box func(item int32) Box) *Tree {
	entries := make([]entry, n)
	for i := range entries {
		b := box(int32(i))
		entries[i] = entry{[2]float64{b.Lo[0] + b.Hi[0], b.Lo[1] + b.Hi[1]}, int32(i)}
	}
	t := &Tree{nodes: make([]node, 0, 3*n/leafSize+1), items: make([]int32, 0, n)}
	t.add(entries, box)
	return t
}

// add appends the subtree of entries and returns its box.
func (t *Tree) add(entries []entry, box func(int32) Box) Box {
	index := len(t.nodes)
	t.nodes = append(t.nodes, node{})
	var n node
	if len(entries) > leafSize {
		half := split(entries)
		n.Box = t.add(entries[:half], box)
		n.cover(t.add(entries[half:], box))
	} else {
		n.Box, n.lo = box(entries[0].item), int32(len(t.items))
		for _, e := range entries {
			n.cover(box(e.item))
			t.items = append(t.items, e.item)
		}
		n.hi = int32(len(t.items))
	}
	n.skip = int32(len(t.nodes))
	t.nodes[index] = n
	return n.Box
}

// split partitions entries at the mean of their centres along the axis where
// these spread most, and returns the size of the first part.
func split(entries []entry) int {
	span := Box{entries[0].centre, entries[0].centre}
	var sum [2]float64
	for _, e := range entries {
		span.cover(Box{e.centre, e.centre})
		sum[0] += e.centre[0]
		sum[1] += e.centre[1]
	}
	axis := 0
	if span.Hi[1]-span.Lo[1] > span.Hi[0]-span.Lo[0] {
		axis = 1
	}
	mean, below := sum[axis]/float64(len(entries)), 0
	for i, e := range entries {
		if e.centre[axis] < mean {
			entries[i], entries[below] = entries[below], e
			below++
		}
	}
	if below == 0 || below == len(entries) {
		return len(entries) / 2
	}
	return below
}

// Visit calls visit for every item whose box holds (x, y), and for a few more.
func (t *Tree) Visit(x, y float64, visit func(item int32)) {
	for i := int32(0); int(i) < len(t.nodes); {
		n := &t.nodes[i]
		if !n.Holds(x, y) {
			i = n.skip
			continue
		}
		for _, item := range t.items[n.lo:n.hi] {
			visit(item)
		}
		i++
	}
}
