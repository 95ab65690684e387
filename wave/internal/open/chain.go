package open

import (
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

const degree = math.Pi / 180

// A link is an open edge, with the domain on its left.
type link struct {
	edge       int32
	from, to   int32 // vertices
	start, end vector
	normal     vector
}

func newLink[F mesh.Float](m *mesh.Mesh[F], e int32) link {
	l := link{edge: e, from: m.Edges()[e][0], to: m.Edges()[e][1]}
	l.start, l.end = vectorOf(m.Vertices()[l.from]), vectorOf(m.Vertices()[l.to])
	along := l.along().unit()
	l.normal = vector{along.y, -along.x}
	return l
}

func (l link) along() vector { return l.end.minus(l.start) }

// A chain is a convex run of open edges. Unless it is closed, the outside lies between its ends.
type chain struct {
	links  []link
	closed bool
	ends   [2]end
	// grazed holds where a wall meets the chain at so flat an angle that it cannot go on, though there is room.
	grazed []vector
}

// An end says how the outside is bounded at the start or the end of a chain.
type end struct {
	wall      int32  // the edge that the bound continues, or -1 where it only cuts the outline
	direction vector // in which the bound leaves
	// flare is the angle by which that direction leans away from the chain, from the normal there.
	flare float64
}

// findChains cuts the open edges into chains. Regions of m must not touch at a vertex.
func findChains[F mesh.Float](m *mesh.Mesh[F], edges []int32) (chains []chain) {
	leaving, arriving, links := map[int32]int32{}, map[int32]int32{}, map[int32]link{}
	for _, e := range m.BoundaryEdges() {
		leaving[m.Edges()[e][0]], arriving[m.Edges()[e][1]] = e, e
	}
	for _, e := range edges {
		links[e] = newLink(m, e)
	}
	joins := func(first, second int32) bool {
		a, firstIsOpen := links[first]
		b, secondIsOpen := links[second]
		return firstIsOpen && secondIsOpen && a.normal.angleTo(b.normal) > -straightness[F](a, b)
	}
	taken := map[int32]bool{}
	for _, closed := range [...]bool{false, true} {
		for _, first := range edges {
			before := arriving[links[first].from]
			if taken[first] || !closed && joins(before, first) {
				continue
			}
			c, after := chain{closed: closed}, first
			for more := true; more; {
				last := after
				c.links, taken[last], after = append(c.links, links[last]), true, leaving[links[last].to]
				more = !taken[after] && joins(last, after)
			}
			if !closed {
				c.bound([2]link{newLink(m, before), newLink(m, after)}, links)
			}
			chains = append(chains, c)
		}
	}
	return chains
}

// straightness returns the angle up to which two edges count as being in line.
func straightness[F mesh.Float](a, b link) float64 {
	return 0.2*degree + 4*num.Eps[F]()*a.end.length()/min(a.along().length(), b.along().length())
}

// bound sets the ends of a chain, given the edges before and after it.
//
// A wall that meets the chain goes on as it came. Where the walls would close in on the outside,
// the chain is a door instead, and the outside lies along their backs. If they lean in only a
// little, they go on side by side.
func (c *chain) bound(walls [2]link, open map[int32]link) {
	const steepest, slight = 60 * degree, 30 * degree
	own, opening := [2]link{c.links[0], c.links[len(c.links)-1]}, 0.0
	for k, wall := range walls {
		c.ends[k] = end{wall: -1}
		if _, isOpen := open[wall.edge]; !isOpen {
			c.ends[k] = end{wall: wall.edge, flare: wall.normal.angleTo(own[k].normal)*float64(1-2*k) - math.Pi/2}
		}
	}
	for k, l := range c.links[1:] {
		opening += c.links[k].normal.angleTo(l.normal)
	}
	hasRoom := opening+c.ends[0].flare+c.ends[1].flare > -slight
	for k := range c.ends {
		if c.ends[k].flare < -steepest {
			if c.ends[k].flare > -math.Pi/2 && hasRoom {
				c.grazed = append(c.grazed, [2]vector{own[0].start, own[1].end}[k])
			}
			c.ends[k].flare = max(0, c.ends[k].flare+math.Pi)
		}
		opening += c.ends[k].flare
	}
	inward := min(c.ends[0].flare, 0) + min(c.ends[1].flare, 0)
	for k := range c.ends {
		e := &c.ends[k]
		switch {
		case e.flare >= 0 || opening > -0.1*degree:
		case opening > -slight:
			e.flare -= opening * e.flare / inward
		default:
			e.flare += math.Pi
		}
		e.direction = own[k].normal.turned(e.flare * float64(2*k-1))
	}
}

// grazings returns a warning if a wall is not continued where it seems meant to be.
func grazings[F mesh.Float](chains []chain) []string {
	for _, c := range chains {
		if len(c.grazed) > 0 {
			return []string{fmt.Sprintf("the wall at %v meets the open side at less than 30 degrees from a straight line, so it ends there, as beside a door, "+
				"and does not go on outside; if it should, let the open side meet it more squarely", pointOf[F](c.grazed[0]))}
		}
	}
	return nil
}

// concavities returns a warning if the domain reaches past the line of an open edge. The outside
// that the layer stands for would then overlap it.
func concavities[F mesh.Float](m *mesh.Mesh[F], chains []chain) []string {
	for _, c := range chains {
		for k, l := range c.links {
			if k > 0 && math.Abs(c.links[k-1].normal.angleTo(l.normal)) < 1e-6 {
				continue
			}
			slope := 2 * straightness[F](l, l)
			for _, e := range m.BoundaryEdges() {
				p := m.Vertices()[m.Edges()[e][0]]
				if to := vectorOf(p).minus(l.start); to.dot(l.normal) > slope*to.length() {
					return []string{comesBack(pointOf[F](l.start.plus(0.5, l.along())), p)}
				}
			}
		}
	}
	// Two doors in one wall open on the same outside.
	for i, a := range chains {
		for _, b := range chains[:i] {
			first, second := a.links[0], b.links[0]
			to := second.start.minus(first.start)
			if slope := 2 * straightness[F](first, second); first.normal.dot(second.normal) > 0 && math.Abs(to.dot(first.normal)) <= slope*to.length() {
				return []string{comesBack(pointOf[F](first.start), pointOf[F](second.start))}
			}
		}
	}
	return nil
}

func comesBack[F mesh.Float](side, other mesh.Point[F]) string {
	return fmt.Sprintf("waves that leave by the open side near %v could come back to the domain near %v, and here they will not; "+
		"mesh the space between, so that the open outline is convex", side, other)
}
