package tiled

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/simd"
)

// number gives each node its place. A part has a strip for the inside of each group, and
// one for the nodes of the skeleton that it is the first to touch.
func (a *Matrix[F]) number(ctx context.Context, nodes func(int32) []int32) {
	lanes, terms := simd.Lanes[F](), num.Make[int32](len(a.layout.Place))
	skeletons := make([][]int32, len(a.parts))
	addStrip := func(length int) int {
		starts := a.layout.Starts
		a.layout.Starts, a.widest = append(starts, starts[len(starts)-1]+length), max(a.widest, length)
		return len(starts) - 1
	}
	for p := range a.parts {
		part := &a.parts[p]
		for i := range part.groups {
			g := &part.groups[i]
			g.strip = addStrip((len(g.source) - g.border) * lanes)
			g.eachOnBorder(func(entry int) {
				node := g.places[entry]
				if terms[node]++; terms[node] == 1 {
					skeletons[p] = append(skeletons[p], node)
				}
			})
		}
		part.strip = addStrip((len(skeletons[p]) + lanes - 1) / lanes * lanes)
	}
	err := parallel.For(ctx, len(a.parts), func(_, p int) error {
		a.placeSkeleton(&a.parts[p], skeletons[p], terms)
		for i := range a.parts[p].groups {
			a.placeInside(&a.parts[p].groups[i], nodes)
		}
		return nil
	})
	if err == nil {
		a.link(skeletons, terms)
	}
}

// eachOnBorder visits the entries of places that belong to a tile, tile by tile.
func (g *group[F]) eachOnBorder(visit func(entry int)) {
	for lane := range g.tiles {
		for i := range g.border {
			visit(i*simd.Lanes[F]() + lane)
		}
	}
}

// placeSkeleton sorts a part's nodes by their number of terms, and makes its layers.
func (a *Matrix[F]) placeSkeleton(p *part[F], skeleton, terms []int32) {
	var lengths []int32 // of each layer
	for _, node := range skeleton {
		for k := range int(terms[node]) {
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
	next, start := append(lengths, 0), int32(a.layout.Starts[p.strip]) //nolint:gocritic // lengths is not used again
	for _, node := range skeleton {
		a.layout.Place[node] = start + next[terms[node]]
		next[terms[node]]++
	}
}

func (a *Matrix[F]) placeInside(g *group[F], nodes func(int32) []int32) {
	start, n := a.layout.Starts[g.strip], int32(a.nodes)
	for lane, t := range g.tiles {
		for i, source := range g.source[g.border:] {
			a.layout.Place[nodes(t.first + source/n)[source%n]] = int32(start + i*simd.Lanes[F]() + lane)
		}
	}
}

// link turns the nodes on the groups' borders into places, and fills the layers.
func (a *Matrix[F]) link(skeletons [][]int32, terms []int32) {
	owner := num.Make[int32](len(terms))
	for p, skeleton := range skeletons {
		for _, node := range skeleton {
			owner[node] = int32(p)
		}
	}
	for p := range a.parts {
		for i := range a.parts[p].groups {
			g := &a.parts[p].groups[i]
			g.eachOnBorder(func(entry int) {
				node := g.places[entry]
				place, part := a.layout.Place[node], &a.parts[owner[node]]
				terms[node]--
				part.layers[terms[node]][int(place)-a.layout.Starts[part.strip]] = int32(g.offset + entry)
				g.places[entry] = place
			})
		}
	}
}
