package tiled

import (
	"cmp"
	"math"
	"slices"

	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// This file lets products skip the groups that no wave can have reached.

// An extent is a box around some tiles, with the highest speed in them.
type extent struct {
	lo, hi  mesh.Point[float64]
	fastest float64
}

// extentOf returns the extent of some tiles, with a margin for the precursors of
// discrete waves, which die away within a few triangles.
func extentOf[F mesh.Float](e Elements[F], tiles []tile) extent {
	const margin = 1.5 // triangles, at either end of a wave's path
	box := extent{lo: mesh.Point[float64]{X: math.Inf(1), Y: math.Inf(1)}, hi: mesh.Point[float64]{X: math.Inf(-1), Y: math.Inf(-1)}}
	for _, t := range tiles {
		reach := margin * e.Mesh.Diameter(t.first)
		for k := range 3 {
			p := e.Mesh.Points(t.along(k, 0))[(k+1)%3]
			x, y := float64(p.X), float64(p.Y)
			box.lo, box.hi = mesh.Point[float64]{X: min(box.lo.X, x-reach), Y: min(box.lo.Y, y-reach)}, mesh.Point[float64]{X: max(box.hi.X, x+reach), Y: max(box.hi.Y, y+reach)}
		}
		for s := t.first; s < t.end(); s++ {
			box.fastest = max(box.fastest, lumped.Fastest(e.Stiffness, e.Mass, s))
		}
	}
	return box
}

func (e extent) distance(f extent) float64 {
	return math.Hypot(max(0, e.lo.X-f.hi.X, f.lo.X-e.hi.X), max(0, e.lo.Y-f.hi.Y, f.lo.Y-e.hi.Y))
}

// Confine declares that waves start at time zero, from the places that are marked
// as sources. Products then skip each strip until [Product.Spread] says that they
// may have come, unless it has one of the kept places.
func (p *Product[F]) Confine(isSource []bool, kept []int32) {
	if !p.causal {
		return
	}
	const mostSources = 64
	type remote struct {
		*group[F]
		distance float64
	}
	var groups []remote
	var sources []extent
	places, lanes := make([]int32, p.widest), simd.Lanes[F]()
	for g := range p.eachGroup {
		p.placesOf(places, g)
		for entry, place := range places[:len(g.source)*lanes] {
			if entry%lanes < len(g.tiles) && (isSource[place] || isSource[int(place)+(p.components-1)*p.length]) {
				sources = append(sources, g.extent)
				break
			}
		}
		if groups = append(groups, remote{g, math.MaxFloat64}); len(sources) > mostSources {
			return
		}
	}
	for i := range groups {
		for _, source := range sources {
			groups[i].distance = min(groups[i].distance, groups[i].extent.distance(source))
		}
	}
	// To get so far, a wave must have passed every lesser distance, no faster than any
	// group there allows.
	slices.SortFunc(groups, func(a, b remote) int { return cmp.Compare(a.distance, b.distance) })
	var time, distance, fastest float64
	for _, g := range groups {
		if g.distance > distance {
			time += (g.distance - distance) / fastest
		}
		p.arrival[g.strip], distance, fastest = time, g.distance, max(fastest, g.extent.fastest)
	}
	for _, part := range p.parts {
		p.arrival[part.strip] = math.Inf(1)
	}
	for _, place := range kept {
		strip, _ := p.layout.Find(place)
		p.arrival[strip%p.strips] = 0
	}
	for g := range p.eachGroup {
		for _, owner := range g.owners {
			p.arrival[p.parts[owner].strip] = min(p.arrival[p.parts[owner].strip], p.arrival[g.strip])
		}
	}
	for c := range p.components {
		clear(p.onRuns[c])
		clear(p.onLoose[c])
	}
}

// Spread lets the products cover what waves may reach by a time. It never takes any back.
func (p *Product[F]) Spread(time float64) { p.now = max(p.now, time) }
