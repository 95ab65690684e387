package open

import (
	"math"
	"slices"
)

// A ray leaves a vertex of the outline. At the depth d it has come to origin + (lift + d) direction.
type ray struct {
	vertex            int32
	origin, direction vector
	lift              float64
}

func (r ray) at(depth float64) vector { return r.origin.plus(r.lift+depth, r.direction) }

// A panel is the part of the outside between its first ray and its last, with one material.
// Neighbouring panels share a ray. The rays of a fan all leave one vertex.
type panel struct {
	rays   []ray
	source int32 // an open edge whose material it continues
}

func (p panel) isFan() bool { return p.rays[0].vertex == p.rays[1].vertex }

// sharpestMitre is the greatest turn of the outline that is taken without a fan.
const sharpestMitre = 15 * degree

// panels divides the outside of a chain. Its edges are moved out along their normals, or along the
// bound at an end which leans over them. They are then lifted to a line across that bound.
func (c *chain) panels(alike func(a, b int32) bool) (panels []panel) {
	n := len(c.links)
	directions, lifts := make([]vector, n), make([]float64, n+1)
	for k, l := range c.links {
		directions[k] = l.normal
	}
	for side, e := range c.ends {
		covered := 0
		// index counts the links from this end.
		index := func(k int) int { return k + side*(n-1-2*k) }
		for ; c.leansIn(side) && covered < n && e.direction.angleTo(c.links[index(covered)].normal)*float64(2*side-1) > 0; covered++ {
			directions[index(covered)] = e.direction
		}
		for k, lift := covered-1, 0.0; k >= 0; k-- {
			lift += math.Abs(c.links[index(k)].along().dot(e.direction))
			lifts[index(k)+side] = lift
		}
	}

	// corner returns the one ray or the two at a vertex between two directions.
	corner := func(vertex int32, origin vector, lift float64, before, after vector) []ray {
		if turn := before.angleTo(after); math.Abs(turn) > sharpestMitre {
			return []ray{{vertex, origin, before, lift}, {vertex, origin, after, lift}}
		}
		return []ray{{vertex, origin, before.plus(1, after).times(1 / (1 + before.dot(after))), lift}}
	}
	corners := make([][]ray, n+1)
	for k, l := range c.links {
		corners[k] = corner(l.from, l.start, lifts[k], directions[(k+n-1)%n], directions[k])
	}
	if last := c.links[n-1]; c.closed {
		corners[n] = corners[0][:1]
	} else {
		corners[0] = endRays(ray{c.links[0].from, c.links[0].start, directions[0], lifts[0]}, c.ends[0].direction)
		corners[n] = endRays(ray{last.to, last.end, directions[n-1], lifts[n]}, c.ends[1].direction)
		slices.Reverse(corners[0])
	}

	for k, rays := range corners {
		if k > 0 {
			panels[len(panels)-1].rays = append(panels[len(panels)-1].rays, rays[0])
		}
		source := c.links[min(k, n-1)].edge
		if len(rays) == 2 {
			panels = append(panels, panel{rays, source})
		}
		if k < n && (k == 0 || len(rays) == 2 || !alike(c.links[k-1].edge, source)) {
			panels = append(panels, panel{[]ray{rays[len(rays)-1]}, source})
		}
	}
	return panels
}

// leansIn reports whether the bound at an end leans over the chain by more than rounding.
func (c *chain) leansIn(side int) bool { return c.ends[side].flare < -0.3*degree }

// endRays returns the ray along a bound, after the given one if a fan lies between them.
func endRays(own ray, bound vector) []ray {
	outer := own
	if outer.direction = bound; math.Abs(own.direction.angleTo(bound)) > sharpestMitre {
		return []ray{own, outer}
	}
	outer.direction = bound.times(1 / bound.dot(own.direction))
	return []ray{outer}
}

// spread returns rays across a panel at about the given spacing for a depth, without its first and
// its last. Staggered ones lie between those that would be given otherwise.
func (p panel) spread(depth, spacing float64, staggered bool) (rays []ray) {
	if p.isFan() {
		return p.fanRays(depth / spacing)
	}
	ways := make([]float64, len(p.rays))
	for k := 1; k < len(ways); k++ {
		ways[k] = ways[k-1] + p.rays[k].at(depth).minus(p.rays[k-1].at(depth)).length()
	}
	// The rays of the outline are followed while they are nearly as far apart as wanted.
	var places []float64
	switch total, mean := ways[len(ways)-1], ways[len(ways)-1]/float64(len(ways)-1); {
	case mean > 0.75*spacing && mean < 1.35*spacing && isEven(ways):
		places = ways
	default:
		for i, pieces := 0.0, max(1, math.Round(total/spacing)); i <= pieces; i++ {
			places = append(places, total*i/pieces)
		}
	}
	if staggered && len(places) > 4 {
		// Leaving out the middles of the outer two pieces avoids small triangles.
		last := len(places) - 1
		middles := []float64{places[0], 0.75*places[1] + 0.25*places[2]}
		for k := 2; k < last-2; k++ {
			middles = append(middles, (places[k]+places[k+1])/2)
		}
		places = slices.Concat(middles, []float64{0.75*places[last-1] + 0.25*places[last-2], places[last]})
	}
	for _, place := range places[1 : len(places)-1] {
		k, _ := slices.BinarySearch(ways, place)
		a, b, share := p.rays[k-1], p.rays[k], (place-ways[k-1])/(ways[k]-ways[k-1])
		rays = append(rays, ray{origin: a.origin.plus(share, b.origin.minus(a.origin)), direction: a.direction.plus(share, b.direction.minus(a.direction))})
	}
	return rays
}

// isEven reports whether no gap between ascending places is far from their mean.
func isEven(places []float64) bool {
	mean := places[len(places)-1] / float64(len(places)-1)
	for k, place := range places[1:] {
		if gap := place - places[k]; gap < 0.7*mean || gap > 1.4*mean {
			return false
		}
	}
	return true
}

// fanRays is spread for a fan, at a depth of so many spacings.
func (p panel) fanRays(reach float64) (rays []ray) {
	// A chord cuts off some of the depth, so a wide piece is split, or else squared off.
	const widest, widestSquared = 60 * degree, 100 * degree
	first, last := p.rays[0].direction, p.rays[1].direction
	turn := math.Mod(first.angleTo(last)+2*math.Pi, 2*math.Pi)
	add := func(direction vector) {
		rays = append(rays, p.rays[0])
		rays[len(rays)-1].direction = direction
	}
	if turn <= widest || turn >= widestSquared {
		pieces := max(math.Floor(turn*reach+0.3), math.Ceil(turn/widest))
		for i := 1.0; i < pieces; i++ {
			add(first.turned(turn * i / pieces))
		}
		return rays
	}
	corner, pieces := first.turned(turn/2).times(1/math.Cos(turn/2)), max(1, math.Floor(reach*math.Tan(turn/2)+0.4))
	for i := 1.0; i <= pieces; i++ {
		add(first.plus(i/pieces, corner.minus(first)))
	}
	for i := 1.0; i < pieces; i++ {
		add(corner.plus(i/pieces, last.minus(corner)))
	}
	return rays
}
