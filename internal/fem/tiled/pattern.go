package tiled

import (
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// A pattern numbers the nodes that all tiles of one side have in the same places.
// Those on the border come first: the three corners, and then a run for each side,
// counter-clockwise. The others belong to the tile alone.
type pattern struct {
	cells       simd.Cells
	source      []int32 // for each node, an index into cells that has it
	run, border int
}

func newPattern(t tile, degree int, nodes func(int32) []int32) *pattern {
	n, run := len(nodes(t.first)), int(t.side)*degree-1
	p, number := &pattern{cells: simd.Cells{Nodes: make([]int32, int(t.side*t.side)*n), Each: n}, run: run, border: 3 + 3*run}, map[int32]int32{}
	visit := func(triangle int32, a int) int32 {
		node := nodes(triangle)[a]
		if _, seen := number[node]; !seen {
			number[node], p.source = int32(len(p.source)), append(p.source, (triangle-t.first)*int32(n)+int32(a))
		}
		return number[node]
	}
	for k := range 3 {
		visit(t.along(k, 0), corner.After[k])
	}
	for k := range 3 {
		for i := range t.side {
			visit(t.along(k, i), corner.After[k])
			for a := range degree - 1 {
				visit(t.along(k, i), 3+k*(degree-1)+a)
			}
		}
	}
	for i := range p.cells.Nodes {
		p.cells.Nodes[i] = visit(t.first+int32(i/n), i%n)
	}
	return p
}

// regularSides returns for the first triangle of each tile a bit for each side
// whose run can be moved whole. It is long enough, and shared with no other tile
// but one of the same size.
func regularSides[F mesh.Float](m *mesh.Mesh[F], tiles []tile, degree int) []uint8 {
	owner, regular := make([]int32, len(m.Triangles())), make([]uint8, len(m.Triangles()))
	for i, t := range tiles {
		for s := t.first; s < t.end(); s++ {
			owner[s] = int32(i)
		}
	}
	for _, t := range tiles {
		for k := 0; k < 3 && int(t.side)*degree-1 >= simd.ShortestRun; k++ {
			first := m.Neighbors(t.along(k, 0))[k]
			holds := first < 0 || tiles[owner[first]].side == t.side
			for i := int32(1); holds && i < t.side; i++ {
				if other := m.Neighbors(t.along(k, i))[k]; first >= 0 {
					holds = other >= 0 && owner[other] == owner[first]
				} else { // Another region may touch the boundary at a vertex.
					holds = other < 0 && len(m.TrianglesAround(m.Triangles()[t.along(k, i)][corner.After[k]])) == 3
				}
			}
			if holds {
				regular[t.first] |= 1 << k
			}
		}
	}
	return regular
}
