// Package tiled applies the stiffness of the lumped elements without assembling it.
//
// Triangles that were cut from one parent share a matrix, and form a tile. Tiles of
// equal size are grouped, one in each lane of a vector, and the nodes inside them
// are stored interleaved, so that the kernel works on whole vectors. The nodes on
// the borders of tiles are the skeleton. Those along a side lie in a run, which is
// moved whole, and only the loose rest are gathered one by one. A triangle that
// shares its matrix with no neighbour is a tile of its own.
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

// Elements is what a matrix is made of.
type Elements[F mesh.Float] struct {
	*lumped.Stiffness[F]
	Numbering lumped.Numbering
	// Mass may be nil, unless there is a layer. It tells how fast waves can spread.
	Mass *lumped.Mass[F]
	// Shown counts the unknowns before those that only the layer has.
	Shown int
	// Shift is the layer's α, and Springs are those of its [Inertia] by unknown.
	Shift   float64
	Springs map[int32]F
}

// A Matrix is a stiffness matrix by tiles, and a [strips.Matrix]. It is immutable.
// Its vectors hold one component after the other, each with the same strips.
type Matrix[F mesh.Float] struct {
	// Inertia is nil unless there is a layer.
	Inertia *Inertia[F]

	layout            strips.Layout
	nodes, components int // of a triangle
	length, strips    int // of a component
	parts             []part[F]
	runs, loose       int // the lengths of all runs, and of all groups' loose entries
	memory            int // the length of the layer's state
	widest            int // the most values of a group or a part's skeleton, in one component
	causal            bool
}

// A group is a tile for each lane. Lanes that are left over have a zero matrix.
type group[F mesh.Float] struct {
	*pattern
	tiles  []tile
	matrix []F // packed, by entry and lane
	strip  int // of the inner nodes, by node and lane

	// By side and lane, as simd.GatherRuns takes them: where the runs are in a vector,
	// and where their products go. Both are nil if no side is regular.
	runsFrom, runsTo []int32
	// The loose entries of the border, by node and lane, with their places. The entries
	// are nil if all are loose.
	entries, places []int32
	offset          int     // of their products among those of all groups
	owners          []int32 // the parts that have its border

	stretch *stretch[F] // nil outside the layer
	extent  extent
}

// A part is one worker's task: some groups, and a strip of the skeleton near them.
// That holds runs, and then loose nodes.
type part[F mesh.Float] struct {
	groups           []group[F]
	strip            int
	firstRun, inRuns int // where its runs start among all, and their length
	// Layer k says where the k-th term of each loose node's sum is among the groups' loose
	// products. The nodes descend by their number of terms, so later layers are shorter.
	layers [][]int32
}

// New returns the matrix of the elements. The error wraps [mesh.ErrTooLarge] or is
// that of ctx.
func New[F mesh.Float](ctx context.Context, e Elements[F]) (*Matrix[F], error) {
	if entries := e.Unknowns() * len(e.Mesh.Triangles()); entries > math.MaxInt32-1<<20 {
		return nil, fmt.Errorf("%w: the triangles have %d unknowns in all; lower the degree or coarsen the mesh", mesh.ErrTooLarge, entries)
	}
	a := &Matrix[F]{nodes: len(e.Nodes), components: e.Components, causal: e.Mass != nil}
	tiles := findTiles(e.Stiffness)
	a.cut(formGroups(e, tiles))
	err := parallel.All(func() error {
		return a.number(ctx, e.Numbering, regularSides(e.Mesh, tiles, e.Degree))
	}, func() error {
		return parallel.For(ctx, len(a.parts), func(_, p int) error {
			// The matrices lie one after the other, since the kernels fetch beyond each.
			size := e.PackedLen() * simd.Lanes[F]()
			matrices := simd.Aligned[F](size * len(a.parts[p].groups))
			for i := range a.parts[p].groups {
				g := &a.parts[p].groups[i]
				if g.matrix = interleave(matrices[i*size:][:size], e.Stiffness, g.tiles); a.causal {
					g.extent = extentOf(e, g.tiles)
				}
			}
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	if e.Layer != nil {
		a.addLayer(e)
	}
	return a, nil
}

// formGroups returns the groups in their order along the curve.
func formGroups[F mesh.Float](e Elements[F], tiles []tile) (groups []group[F]) {
	var patterns [MaxSide + 1]*pattern
	for len(tiles) > 0 {
		first, count := tiles[0], 1
		for count < min(len(tiles), simd.Lanes[F]()) && tiles[count].kind() == first.kind() {
			count++
		}
		if patterns[first.side] == nil {
			patterns[first.side] = newPattern(first, e.Degree, e.Numbering.TriangleNodes)
		}
		groups, tiles = append(groups, group[F]{pattern: patterns[first.side], tiles: tiles[:count]}), tiles[count:]
	}
	slices.SortStableFunc(groups, func(a, b group[F]) int { return cmp.Compare(a.tiles[0].key, b.tiles[0].key) })
	return groups
}

// work estimates the time of a group's product, in nodes of triangles.
func (g *group[F]) work() int {
	if g.tiles[0].stretched {
		return 2*len(g.cells.Nodes) + 2*g.border + 40
	}
	return len(g.cells.Nodes) + g.border + 20
}

// cut shares the groups out to parts of equal work. A part takes some microseconds at
// least, and its skeleton stays within the cache.
func (a *Matrix[F]) cut(groups []group[F]) {
	const leastWork, mostWork, ampleParts = 1200, 20_000, 24
	total := 0
	for i := range groups {
		total, a.widest = total+groups[i].work(), max(a.widest, len(groups[i].source)*simd.Lanes[F]())
	}
	count := max(1, min(total*a.components/leastWork, ampleParts), total/mostWork)
	if count > 1 {
		count += count % 2
	}
	for first, done, i := 0, 0, 0; i < len(groups); i++ {
		if done += groups[i].work(); done*count >= total*(len(a.parts)+1) {
			a.parts, first = append(a.parts, part[F]{groups: groups[first : i+1]}), i+1
		}
	}
}

// eachGroup yields the groups in their order.
func (a *Matrix[F]) eachGroup(yield func(*group[F]) bool) {
	for _, part := range a.parts {
		for i := range part.groups {
			if !yield(&part.groups[i]) {
				return
			}
		}
	}
}

// interleave stores the matrices of the tiles by entry and lane, and returns them.
func interleave[F mesh.Float](matrix []F, k *lumped.Stiffness[F], tiles []tile) []F {
	lanes, packed := simd.Lanes[F](), num.Make[float64](k.PackedLen())
	for lane, t := range tiles {
		k.Packed(packed, t.first, t.end())
		for i, v := range packed {
			matrix[i*lanes+lane] = F(v)
		}
	}
	return matrix
}

// Layout implements [strips.Matrix].
func (a *Matrix[F]) Layout() *strips.Layout { return &a.layout }

// A Handle hides a Matrix in a public type that embeds it.
type Handle[F mesh.Float] struct{ matrix strips.Matrix[F] }

func (h *Handle[F]) handle() *Handle[F] { return h }

// A Holder is a pointer to a type that embeds a [Handle].
type Holder[F mesh.Float] interface{ handle() *Handle[F] }

// Hold gives a holder its matrix.
func Hold[F mesh.Float](h Holder[F], a strips.Matrix[F]) { h.handle().matrix = a }

// Of returns the matrix of a holder, which is a *[Matrix].
func Of[F mesh.Float](h Holder[F]) strips.Matrix[F] { return h.handle().matrix }
