package tiled

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// A numberer gives each node its place. A part has a strip for the inside of each
// group, and one for the nodes of the skeleton that it is the first to touch.
type numberer[F mesh.Float] struct {
	*Matrix[F]
	lumped.Numbering
	regular []uint8
	place   []int32 // of each node
	// terms counts the tiles that have a loose node. At the first node of a run, it is
	// instead 1 more than where that lies among all runs.
	terms   []int32
	loosest [][]int32 // the loose nodes of each part
	partOf  []int32   // the part of each strip
}

func (a *Matrix[F]) number(ctx context.Context, u lumped.Numbering, regular []uint8) error {
	n := numberer[F]{Matrix: a, Numbering: u, regular: regular, place: num.Make[int32](u.Nodes), terms: num.Make[int32](u.Nodes), loosest: make([][]int32, len(a.parts))}
	a.layout.Starts = []int{0}
	for p := range a.parts {
		n.addStrips(p)
	}
	a.length, a.strips = a.layout.Len(), a.layout.Strips()
	err := parallel.For(ctx, len(a.parts), func(_, p int) error {
		n.placeLoose(&a.parts[p], n.loosest[p])
		for i := range a.parts[p].groups {
			n.placeInside(&a.parts[p].groups[i])
		}
		return nil
	})
	if err != nil {
		return err
	}
	for p := range a.parts {
		for i := range a.parts[p].groups {
			n.link(p, &a.parts[p].groups[i])
		}
		a.parts[p].pack()
	}
	if a.layout.Place = n.place; u.Components == 1 {
		return nil
	}
	a.layout.Place = num.Make[int32](u.Len())
	for node, place := range n.place {
		a.layout.Place[u.Unknown(int32(node), 0)], a.layout.Place[u.Unknown(int32(node), 1)] = place, place+int32(a.length)
	}
	for _, start := range a.layout.Starts[1:] {
		a.layout.Starts = append(a.layout.Starts, a.length+start)
	}
	return nil
}

// node returns node i of the pattern in a tile.
func (n *numberer[F]) node(g *group[F], t tile, i int) int32 {
	source, nodes := uint32(g.source[i]), uint32(n.nodes)
	return n.TriangleNodes(t.first + int32(source/nodes))[source%nodes]
}

func (n *numberer[F]) addStrip(p, length int) int {
	lanes := simd.Lanes[F]()
	length = (length + lanes - 1) / lanes * lanes
	n.layout.Starts, n.partOf = append(n.layout.Starts, n.layout.Len()+length), append(n.partOf, int32(p))
	n.widest = max(n.widest, length)
	return len(n.partOf) - 1
}

// addStrips makes the strips of a part, places its runs, and lists its loose nodes.
func (n *numberer[F]) addStrips(p int) {
	part, lanes := &n.parts[p], simd.Lanes[F]()
	for i := range part.groups {
		g := &part.groups[i]
		g.strip = n.addStrip(p, (len(g.source)-g.border)*lanes)
	}
	part.firstRun = n.runs
	for i := range part.groups {
		g := &part.groups[i]
		for lane, t := range g.tiles {
			for k := range 3 {
				if n.regular[t.first]&(1<<k) != 0 {
					n.addRun(part, g, lane, k)
				}
			}
		}
		n.addLoose(p, g)
		g.offset, n.loose = n.loose, n.loose+len(g.entries)
	}
	part.strip = n.addStrip(p, part.inRuns+len(n.loosest[p]))
}

// addLoose lists the entries of a group's border that are in no run, and leaves
// their nodes in its places.
func (n *numberer[F]) addLoose(p int, g *group[F]) {
	for i := range g.border {
		for lane, t := range g.tiles {
			if i >= 3 && n.regular[t.first]&(1<<((i-3)/g.run)) != 0 {
				continue
			}
			node := n.node(g, t, i)
			g.entries, g.places = append(g.entries, int32(i*simd.Lanes[F]()+lane)), append(g.places, node)
			if n.terms[node]++; n.terms[node] == 1 {
				n.loosest[p] = append(n.loosest[p], node)
			}
		}
	}
}

// addRun places the run on side k, unless the tile across it has, which has it the
// other way round.
func (n *numberer[F]) addRun(part *part[F], g *group[F], lane, k int) {
	lanes, t, first := simd.Lanes[F](), g.tiles[lane], 3+k*g.run
	if g.runsFrom == nil {
		g.runsFrom, g.runsTo = make([]int32, 3*lanes), make([]int32, 3*lanes)
	}
	if last := n.node(g, t, first+g.run-1); n.terms[last] > 0 {
		g.runsFrom[k*lanes+lane], g.runsTo[k*lanes+lane] = ^n.place[last], -n.terms[last]
		return
	}
	start := int32(n.layout.Len() + part.inRuns)
	for i := range g.run {
		n.place[n.node(g, t, first+i)] = start + int32(i)
	}
	g.runsFrom[k*lanes+lane], g.runsTo[k*lanes+lane] = start, int32(n.runs+1)
	n.terms[n.node(g, t, first)] = int32(n.runs + 1)
	n.runs, part.inRuns = n.runs+g.run, part.inRuns+g.run
}

// placeLoose sorts a part's loose nodes by their number of terms, and makes its layers.
func (n *numberer[F]) placeLoose(p *part[F], loose []int32) {
	var lengths []int32 // of each layer
	for _, node := range loose {
		for k := range int(n.terms[node]) {
			if k == len(lengths) {
				lengths = append(lengths, 0)
			}
			lengths[k]++
		}
	}
	for _, length := range lengths {
		p.layers = append(p.layers, make([]int32, length))
	}
	// The nodes with k terms follow those that reach into layer k.
	next, start := slices.Concat(lengths, []int32{0}), int32(n.layout.Starts[p.strip]+p.inRuns)
	for _, node := range loose {
		n.place[node] = start + next[n.terms[node]]
		next[n.terms[node]]++
	}
}

func (n *numberer[F]) placeInside(g *group[F]) {
	start := n.layout.Starts[g.strip] - g.border*simd.Lanes[F]()
	for lane, t := range g.tiles {
		for i := g.border; i < len(g.source); i++ {
			n.place[n.node(g, t, i)] = int32(start + i*simd.Lanes[F]() + lane)
		}
	}
}

// link turns a group's loose nodes into places, and tells the layers of them. The
// products on runs go to one array for those that are read forward, to a second for
// the others, and to the part's own waste for sides that have no run.
func (n *numberer[F]) link(p int, g *group[F]) {
	var owner *part[F]
	find := func(place int32) {
		if owner == nil || int(place) < n.layout.Starts[owner.strip] || int(place) >= n.layout.Starts[owner.strip+1] {
			strip, _ := n.layout.Find(place)
			if owner = &n.parts[n.partOf[strip]]; !slices.Contains(g.owners, n.partOf[strip]) {
				g.owners = append(g.owners, n.partOf[strip])
			}
		}
	}
	for k, node := range g.places {
		find(n.place[node])
		n.terms[node]--
		owner.layers[n.terms[node]][int(n.place[node])-n.layout.Starts[owner.strip]-owner.inRuns] = int32(g.offset + k)
		g.places[k] = n.place[node]
	}
	for k, to := range g.runsTo {
		switch {
		case to > 0:
			g.runsTo[k] = to - 1
			find(g.runsFrom[k])
		case to < 0:
			g.runsTo[k] = ^(int32(n.runs) - to - 1)
			find(^g.runsFrom[k])
		default:
			g.runsTo[k] = int32(2*n.runs + p*longestRun)
		}
	}
}

// pack moves the indices of a part's groups into one array, in the order in which a
// product reads them.
func (p *part[F]) pack() {
	total := 0
	for i := range p.groups {
		g := &p.groups[i]
		if len(g.entries) == g.border*simd.Lanes[F]() {
			g.entries = nil
		}
		total += len(g.runsFrom) + len(g.places) + len(g.entries) + len(g.runsTo)
	}
	all := make([]int32, 0, total)
	for i := range p.groups {
		for _, indices := range [...]*[]int32{&p.groups[i].runsFrom, &p.groups[i].places, &p.groups[i].entries, &p.groups[i].runsTo} {
			if *indices != nil {
				all = append(all, *indices...)
				*indices = all[len(all)-len(*indices):]
			}
		}
	}
}

// longestRun exceeds the length of any run, as the degree is at most 4.
const longestRun = 4 * MaxSide
