package tiled

import (
	"slices"

	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
)

// placesOf stores in dst the places of a group's nodes in the first component, by
// node and lane.
func (a *Matrix[F]) placesOf(dst []int32, g *group[F]) {
	lanes := simd.Lanes[F]()
	for k, start := range g.runsFrom {
		for i := range g.run {
			place := start + int32(i)
			if start < 0 {
				place = ^start + int32(g.run-1-i)
			}
			dst[(3+k/lanes*g.run+i)*lanes+k%lanes] = place
		}
	}
	if g.entries == nil {
		copy(dst, g.places)
	}
	for k, entry := range g.entries {
		dst[entry] = g.places[k]
	}
	for entry := g.border * lanes; entry < len(g.source)*lanes; entry++ {
		dst[entry] = int32(a.layout.Starts[g.strip] + entry - g.border*lanes)
	}
}

// Rows implements [strips.Matrix].
func (a *Matrix[F]) Rows(places []int32) *csr.Matrix[float64] {
	row := make(map[int32]int32, len(places))
	wanted := make([]bool, a.layout.Len())
	for k, place := range places {
		row[place], wanted[place] = int32(k), true
	}
	var entries csr.Triplets[float64]
	var packed []F
	lanes, n := simd.Lanes[F](), a.nodes*a.components
	matrix, unknowns, inGroup := make([]float64, n*n), make([]int32, n), make([]int32, a.widest)
	for g := range a.eachGroup {
		a.placesOf(inGroup, g)
		for lane := range g.tiles {
			packed = packed[:0]
			for cell := range slices.Chunk(g.cells.Nodes, a.nodes) {
				for i := range unknowns {
					unknowns[i] = inGroup[int(cell[i%a.nodes])*lanes+lane] + int32(i/a.nodes*a.length)
				}
				for i, place := range unknowns {
					if !wanted[place] {
						continue
					}
					if len(packed) == 0 {
						for k := lane; k < len(g.matrix); k += lanes {
							packed = append(packed, g.matrix[k])
						}
						lumped.Unpack(matrix, packed, a.nodes, a.components)
					}
					for j, other := range unknowns {
						entries.Add(row[place], other, matrix[i*n+j])
					}
				}
			}
		}
	}
	return entries.Matrix(len(places), a.layout.Len())
}
