// Package cluster gathers the vertices of a graph into compact groups, for
// blocked storage and for elimination orders.
package cluster

import "github.com/swell/swell/internal/base/num"

// A Graph lists the neighbours of vertex i in Adjacent[Start[i]:Start[i+1]].
type Graph struct {
	Start    []int
	Adjacent []int32
}

func (g Graph) neighbors(v int32) []int32 { return g.Adjacent[g.Start[v]:g.Start[v+1]] }

// Induced returns the graph on the given vertices, numbered by their place in that list.
func (g Graph) Induced(vertices []int32) Graph {
	place, part := Inverse(vertices, len(g.Start)-1), Graph{Start: make([]int, len(vertices)+1)}
	for k, v := range vertices {
		for _, w := range g.neighbors(v) {
			if place[w] >= 0 {
				part.Adjacent = append(part.Adjacent, place[w])
			}
		}
		part.Start[k+1] = len(part.Adjacent)
	}
	return part
}

// Groups returns an order of the vertices in which each run of the given size is
// a compact group, and the groups sweep across the graph as a narrow front.
func Groups(g Graph, size int) []int32 {
	const placed = -1
	n := len(g.Start) - 1
	order := make([]int32, 0, n)
	links := make([]int32, n) // from each vertex to the group being grown
	var candidates []int32
	for _, seed := range sweep(g) {
		for v := seed; links[v] != placed; {
			order, links[v] = append(order, v), placed
			if len(order)%size == 0 {
				break
			}
			for _, w := range g.neighbors(v) {
				if links[w] == 0 {
					candidates = append(candidates, w)
				}
				if links[w] != placed {
					links[w]++
				}
			}
			for _, w := range candidates {
				if links[w] > links[v] {
					v = w
				}
			}
		}
		for _, w := range candidates {
			links[w] = min(links[w], 0)
		}
		candidates = candidates[:0]
	}
	return order
}

// sweep returns the vertices in breadth-first order from a far end of each
// component.
func sweep(g Graph) []int32 {
	n := len(g.Start) - 1
	order, visits := make([]int32, 0, n), make([]uint8, n)
	search := func(from int32, pass uint8) []int32 {
		found := order
		found = append(found, from)
		visits[from] = pass
		for k := len(order); k < len(found); k++ {
			for _, w := range g.neighbors(found[k]) {
				if visits[w] < pass {
					found, visits[w] = append(found, w), pass
				}
			}
		}
		return found
	}
	for v := range int32(n) {
		// The far end may not lead back to v if the graph is not symmetric.
		for visits[v] < 2 {
			found := search(v, 1)
			order = search(found[len(found)-1], 2)
		}
	}
	return order
}

// Inverse returns the place of each vertex in an order.
func Inverse(order []int32, n int) []int32 {
	place := num.Filled(n, int32(-1))
	for k, v := range order {
		place[v] = int32(k)
	}
	return place
}
