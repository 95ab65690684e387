package order

import (
	"context"

	"github.com/swell/swell/internal/base/num"
)

// OrderCondensed is Order for the graph of elements of a high degree, whose
// vertices list themselves. Vertices with the same neighbours, such as the nodes
// inside one edge, are ordered as one. Those whose neighbours are all joined, such
// as the nodes inside a triangle, cause no fill and go first. What is left to
// order is a small fraction of the graph.
func (w *Workspace) OrderCondensed(ctx context.Context, dst []int32, g Graph) ([]int32, error) {
	n := g.size()
	first, next := groupTwins(&g)
	dst = num.Resize(dst, n)[:0]
	appendGroup := func(v int32) {
		for ; v != none; v = next[v] {
			dst = append(dst, v)
		}
	}
	var kept []int32
	position, mark := num.Filled(n, int32(none)), num.Filled(n, int32(none))
	for v := range int32(n) {
		switch {
		case !first[v]:
		case simplicial(&g, v, first, mark):
			appendGroup(v)
		default:
			position[v], kept = int32(len(kept)), append(kept, v)
		}
	}
	rest := Graph{Start: make([]int, 1, len(kept)+1)}
	for _, v := range kept {
		for _, u := range g.neighbours(v) {
			if position[u] != none {
				rest.Adjacent = append(rest.Adjacent, position[u])
			}
		}
		rest.Start = append(rest.Start, len(rest.Adjacent))
	}
	order, err := w.Order(ctx, nil, rest)
	if err != nil {
		return dst, err
	}
	for _, k := range order {
		appendGroup(kept[k])
	}
	return dst, nil
}

// groupTwins links the adjacent vertices that have the same neighbours into lists,
// and tells which vertices start one. It compares hashes, since a rare mistake
// harms only the quality of the order.
func groupTwins(g *Graph) (first []bool, next []int32) {
	n := g.size()
	hashes := make([]uint64, n)
	for v := range hashes {
		for _, u := range g.neighbours(int32(v)) {
			h := uint64(u+1) * 0x9e3779b97f4a7c15
			hashes[v] += (h ^ h>>29) * h
		}
	}
	first, next = num.Filled(n, true), num.Filled(n, int32(none))
	for v := range int32(n) {
		if !first[v] {
			continue
		}
		last := v
		for _, u := range g.neighbours(v) {
			if u > v && hashes[u] == hashes[v] && first[u] {
				first[u], next[last], last = false, u, u
			}
		}
	}
	return first, next
}

// simplicial reports whether the neighbours of v are all joined to one another.
// It looks at the first of each group of twins, and leaves v in mark.
func simplicial(g *Graph, v int32, first []bool, mark []int32) bool {
	own := g.neighbours(v)
	for _, u := range own {
		if len(g.neighbours(u)) < len(own) {
			return false
		}
		mark[u] = v
	}
	for _, u := range own {
		if u == v || !first[u] {
			continue
		}
		shared := 0
		for _, t := range g.neighbours(u) {
			shared += count(mark[t] == v)
		}
		if shared < len(own) {
			return false
		}
	}
	return true
}
