package corrector

import (
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// A skeleton numbers the unknowns that remain when the insides of the active
// triangles are eliminated: the fine vertices on coarse edges and corners, and a
// multiplier ν for each coarse vertex.
//
// The numbering is the order of elimination of every patch. An unknown belongs
// to the smallest node of the tree that has all its triangles, nodes come in
// postorder, and within a node the multipliers come last. So ν_z follows every
// vertex of the hat of z. As I Bᵀ is the identity, each leading block is then
// invertible: vertices have positive pivots and multipliers negative ones, with
// no pivoting.
//
// After the movable unknowns come the load columns, and then the held unknowns.
type skeleton struct {
	unknown    []int32 // of each fine vertex on the skeleton
	multiplier []int32 // of each coarse vertex
	vertex     []int32 // of each unknown, or -1

	limit        []int32 // of each node: one past its last unknown
	firstLoad    int32
	isMultiplier []bool
	isMovable    []bool
}

// A patch has a load column for each of two hats, and one for pinning it.
const (
	pinLoad = 2
	loads   = 3
)

func newSkeleton[F mesh.Float](l *layout[F]) *skeleton {
	held := l.tree.Root() + 1
	// An entry is an unknown's rank, which is its node and then its kind, above its vertex.
	var entries []uint64
	add := func(node, kind int32, vertices ...int32) {
		for _, v := range vertices {
			entries = append(entries, uint64(2*node+kind)<<32|uint64(v))
		}
	}
	owner := func(movable bool, triangles ...int32) int32 {
		if !movable {
			return held
		}
		first, last := l.place[triangles[0]], l.place[triangles[0]]
		for _, t := range triangles[1:] {
			if t >= 0 {
				first, last = min(first, l.place[t]), max(last, l.place[t])
			}
		}
		return l.tree.Spanning(first, last)
	}
	seen := make([]bool, len(l.movable))
	for _, t := range l.order {
		for _, e := range l.coarse.TriangleEdges(t) {
			if sides := l.coarse.EdgeTriangles(e); sides[0] == t && len(l.onEdge(e)) > 0 {
				add(owner(!l.fixedEdge[e], sides[:]...), 0, l.onEdge(e)...)
			}
		}
		for _, z := range l.coarse.Triangles()[t] {
			if !seen[z] {
				seen[z] = true
				node := owner(l.movable[z], l.coarse.TrianglesAround(z)...)
				add(node, 0, z)
				add(node, 1, z)
			}
		}
	}
	return number(entries, held, len(l.fine.Vertices()), len(l.movable))
}

// number sorts the entries by rank and otherwise keeps their order, which keeps
// the vertices of an edge together.
func number(entries []uint64, held int32, fine, coarse int) *skeleton {
	next := make([]int32, 2*held+3)
	for _, entry := range entries {
		next[entry>>32+1]++
	}
	s := &skeleton{unknown: make([]int32, fine), multiplier: make([]int32, coarse), limit: make([]int32, held)}
	for rank := range 2*held + 2 {
		if rank == 2*held {
			s.firstLoad = next[rank]
			next[rank] += loads
		}
		next[rank+1] += next[rank]
	}
	n := len(entries) + loads
	s.vertex, s.isMultiplier = num.Filled(n, int32(-1)), make([]bool, n)
	s.isMovable = slices.Concat(num.Filled(int(s.firstLoad), true), make([]bool, n-int(s.firstLoad)))
	for _, entry := range entries {
		rank, v := entry>>32, int32(uint32(entry))
		u := next[rank]
		next[rank]++
		if rank%2 == 1 {
			s.multiplier[v], s.isMultiplier[u] = u, true
		} else {
			s.unknown[v], s.vertex[u] = u, v
		}
	}
	for node := range s.limit {
		s.limit[node] = next[2*node+1]
	}
	return s
}
