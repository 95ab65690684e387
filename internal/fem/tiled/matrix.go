// Package tiled applies the stiffness of the lumped elements without assembling it.
//
// Triangles that were cut from one parent share a matrix, and form a tile. Tiles of equal
// size are grouped, one in each lane of a vector, and the nodes inside them are stored
// interleaved, so that the kernel works on whole vectors. Only the nodes on the borders of
// tiles, the skeleton, are gathered one by one. A triangle without its like is a tile of
// its own.
package tiled

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// A Matrix is a stiffness matrix by tiles, and a [strips.Matrix]. It is immutable.
type Matrix[F mesh.Float] struct {
	layout  strips.Layout
	nodes   int // of a triangle
	parts   []part[F]
	borders int // the length of all groups' borders
	widest  int // the most values of a group or a part's skeleton
}

// A group is a tile for each lane. Lanes that are left over have a zero matrix.
type group[F mesh.Float] struct {
	*pattern
	tiles  []tile
	matrix []F     // packed, by entry and lane
	places []int32 // of the border, by node and lane
	strip  int     // of the inner nodes, by node and lane
	offset int     // of the products on its border among those of all groups
}

// A part is one worker's task: some groups, and a strip of the skeleton near them.
type part[F mesh.Float] struct {
	groups []group[F]
	strip  int
	// Layer k says where the k-th term of each node's sum is among the products on the
	// borders. The nodes descend by their number of terms, so later layers are shorter.
	layers [][]int32
}

// New returns the matrix of k, for a space of the given dimension whose triangles have the
// given nodes. The error wraps [mesh.ErrTooLarge] or is that of ctx.
func New[F mesh.Float](ctx context.Context, k *lumped.Stiffness[F], dim int, nodes func(t int32) []int32) (*Matrix[F], error) {
	if entries := len(k.Nodes) * len(k.Mesh.Triangles()); entries > math.MaxInt32-1<<20 {
		return nil, fmt.Errorf("%w: the triangles have %d nodes in all; lower the degree or coarsen the mesh", mesh.ErrTooLarge, entries)
	}
	a := &Matrix[F]{nodes: len(k.Nodes), layout: strips.Layout{Place: num.Make[int32](dim), Starts: []int{0}}}
	a.cut(formGroups(k, nodes))
	err := parallel.For(ctx, len(a.parts), func(_, p int) error {
		for g := range a.parts[p].groups {
			a.parts[p].groups[g].fill(k, nodes)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	a.number(ctx, nodes)
	return a, ctx.Err()
}

// formGroups returns the groups in their order along the curve.
func formGroups[F mesh.Float](k *lumped.Stiffness[F], nodes func(int32) []int32) (groups []group[F]) {
	var patterns [MaxSide + 1]*pattern
	for tiles := findTiles(k); len(tiles) > 0; {
		side, count := tiles[0].side, 1
		for count < min(len(tiles), simd.Lanes[F]()) && tiles[count].side == side {
			count++
		}
		if patterns[side] == nil {
			patterns[side] = newPattern(k, tiles[0], nodes)
		}
		groups, tiles = append(groups, group[F]{pattern: patterns[side], tiles: tiles[:count]}), tiles[count:]
	}
	slices.SortStableFunc(groups, func(a, b group[F]) int { return cmp.Compare(a.tiles[0].key, b.tiles[0].key) })
	return groups
}

// work estimates the time of a group's product, in nodes of triangles.
func (g *group[F]) work() int { return len(g.cells) + 3*g.border }

// cut shares the groups out to parts of equal work. A part takes some microseconds at
// least, and its skeleton stays within the cache.
func (a *Matrix[F]) cut(groups []group[F]) {
	const leastWork, mostWork, ampleParts = 1500, 20_000, 16
	total := 0
	for i := range groups {
		g := &groups[i]
		total, g.offset = total+g.work(), a.borders
		a.borders, a.widest = a.borders+g.border*simd.Lanes[F](), max(a.widest, len(g.source)*simd.Lanes[F]())
	}
	count := max(1, min(total/leastWork, ampleParts), total/mostWork)
	if count > 1 {
		count += count % 2
	}
	for first, done, i := 0, 0, 0; i < len(groups); i++ {
		if done += groups[i].work(); done*count >= total*(len(a.parts)+1) {
			a.parts, first = append(a.parts, part[F]{groups: groups[first : i+1]}), i+1
		}
	}
}

// fill computes the group's matrices, and notes the nodes of its border in places.
func (g *group[F]) fill(k *lumped.Stiffness[F], nodes func(int32) []int32) {
	lanes, n := simd.Lanes[F](), int32(len(k.Nodes))
	packed := make([]float64, lumped.PackedLen(int(n)))
	g.matrix, g.places = simd.Aligned[F](len(packed)*lanes), make([]int32, g.border*lanes)
	for lane, t := range g.tiles {
		k.Packed(packed, t.first, t.end())
		for i, v := range packed {
			g.matrix[i*lanes+lane] = F(v)
		}
		for i, source := range g.source[:g.border] {
			g.places[i*lanes+lane] = nodes(t.first + source/n)[source%n]
		}
	}
}

// Layout implements [strips.Matrix].
func (a *Matrix[F]) Layout() *strips.Layout { return &a.layout }

// A Handle hides a Matrix in a public type that embeds it.
type Handle[F mesh.Float] struct{ matrix *Matrix[F] }

func (h *Handle[F]) handle() *Handle[F] { return h }

// A Holder is a pointer to a type that embeds a [Handle].
type Holder[F mesh.Float] interface{ handle() *Handle[F] }

// Build is [New] for the matrix of a holder.
func Build[F mesh.Float](ctx context.Context, h Holder[F], k *lumped.Stiffness[F], dim int, nodes func(t int32) []int32) (err error) {
	h.handle().matrix, err = New(ctx, k, dim, nodes)
	return err
}

// Of returns the matrix of a holder.
func Of[F mesh.Float](h Holder[F]) *Matrix[F] { return h.handle().matrix }
