package tiled

import (
	"cmp"
	"slices"

	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/mesh"
)

// MaxSide is the most triangles along the side of a tile, beyond which a group of tiles
// would outgrow the processor's first cache.
const MaxSide = 8

// A tile is side² consecutive triangles with one matrix that together form a triangle.
// They come row by row from its first vertex, as nvb.Divide lists them. Those that point
// the other way are turned by half a turn, which leaves a matrix as it is.
type tile struct {
	first, side int32
	key         uint32 // its place along a curve that fills the plane
	stretched   bool   // it lies in the layer
}

func (t tile) end() int32 { return t.first + t.side*t.side }

// kind is the same for tiles that can share a group.
func (t tile) kind() int32 {
	if t.stretched {
		return MaxSide + t.side
	}
	return t.side
}

// along returns triangle i of those on side k of the tile, counter-clockwise. That
// is its own side k too.
func (t tile) along(k int, i int32) int32 {
	switch k {
	case 0:
		return t.first + (t.side-1)*(t.side-1) + 2*i
	case 1:
		return t.first + (t.side-i)*(t.side-i) - 1
	}
	return t.first + i*i
}

// findTiles cuts the triangles into tiles, each as large as it can be. They ascend by
// kind and then along the curve.
func findTiles[F mesh.Float](k *lumped.Stiffness[F]) (tiles []tile) {
	m := k.Mesh
	lo, hi := m.Bounds()
	width, height := hi.Sub(lo)
	cells := (1<<16 - 1) / max(width, height)
	for first := int32(0); int(first) < len(m.Triangles()); first = tiles[len(tiles)-1].end() {
		t, like := tile{first: first, side: 1, stretched: k.Layer != nil && first >= k.Layer.First}, k.Alike(first)
		for t.side < MaxSide && hasNextRow(m.Triangles(), t, &like) {
			t.side++
		}
		x, y := m.Centroid((t.first + t.end()) / 2).Sub(lo)
		t.key = hilbert(uint32(x*cells), uint32(y*cells))
		tiles = append(tiles, t)
	}
	slices.SortFunc(tiles, func(a, b tile) int {
		if a.kind() != b.kind() {
			return int(a.kind() - b.kind())
		}
		return cmp.Compare(uint64(a.key)<<32|uint64(a.first), uint64(b.key)<<32|uint64(b.first))
	})
	return tiles
}

// hasNextRow reports whether the triangles after t continue it by one row.
func hasNextRow[F mesh.Float](triangles [][3]int32, t tile, like *lumped.Likeness[F]) bool {
	row, length := t.end(), 2*t.side+1
	if int(row+length) > len(triangles) {
		return false
	}
	for j := int32(0); j < length; j++ {
		if !like.Holds(row + j) {
			return false
		}
		if j%2 == 1 {
			z, left, right, above := triangles[row+j], triangles[row+j-1], triangles[row+j+1], triangles[row+j-length+1]
			if z != [3]int32{left[2], right[0], left[0]} || right[1] != left[2] || above[1] != z[2] || above[2] != z[1] {
				return false
			}
		}
	}
	return true
}

// hilbert returns the place of a cell of a 2¹⁶ by 2¹⁶ grid along Hilbert's curve, to the
// first twelve halvings.
func hilbert(x, y uint32) (key uint32) {
	for bit := 15; bit >= 4; bit-- {
		right, up := x>>bit&1, y>>bit&1
		key = key<<2 | (3*right ^ up)
		mirror := -(right &^ up)
		swap := (x ^ y) & (up - 1)
		x, y = x^swap^mirror, y^swap^mirror
	}
	return key
}
