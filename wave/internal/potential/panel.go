package potential

import (
	"fmt"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/swell/swell/internal/base/num"
)

const (
	// panelNodes is the number of Gauss points on a panel.
	panelNodes = 12
	// maxPhase is the phase that a wave may gain along a panel.
	maxPhase = 4
)

var gaussPoints, gaussWeights = func() (points, weights [panelNodes]float64) {
	quad.Legendre{}.FixedLocations(points[:], weights[:], 0, 1)
	return points, weights
}()

// A node is a quadrature point on the curve. Its weight is a length.
type node struct {
	edge       int
	t, weight  float64
	at, normal Point
}

// seenFrom returns the distance r from x, and the weight times ∂r/∂n.
func (y node) seenFrom(x Point) (r, slope float64) {
	r = distance(x, y.at)
	return r, y.weight * ((y.at.X-x.X)*y.normal.X + (y.at.Y-x.Y)*y.normal.Y) / r
}

// A panel is the part of an edge between two parameters, with its Gauss rule.
type panel struct {
	lo, hi, length float64
	middle         Point
	nodes          [panelNodes]node
}

func (c *Curve) panel(edge int, lo, hi float64) panel {
	p := panel{lo: lo, hi: hi}
	p.middle, _ = c.edges[edge]((lo + hi) / 2)
	for i, point := range gaussPoints {
		t := lo + (hi-lo)*point
		at, tangent := c.edges[edge](t)
		speed := distance(tangent, Point{})
		normal := Point{X: tangent.Y / speed, Y: -tangent.X / speed}
		p.nodes[i] = node{edge: edge, t: t, weight: (hi - lo) * gaussWeights[i] * speed, at: at, normal: normal}
		p.length += p.nodes[i].weight
	}
	return p
}

// nodes visits a rule for waves of the given wavenumber and a kernel that is
// singular at x, unless that is nil. Panels are halved until they are short next
// to the wavelength and to their distance from x. Those that shrink to the curve's
// resolution are left out, and x is then reported to touch the curve.
func (c *Curve) nodes(wavenumber float64, x *Point, visit func(node)) (touches bool) {
	if x != nil && !num.Finite(x.X+x.Y) {
		panic(fmt.Sprintf("potential: the point %v is not finite", *x))
	}
	var pending []panel
	for e := range c.whole {
		for pending = append(pending, c.whole[e]); len(pending) > 0; {
			p := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			near := x != nil && distance(*x, p.middle) < 1.25*p.length
			switch half := (p.lo + p.hi) / 2; {
			case near && p.length < c.resolution:
				touches = true
			case near || wavenumber*p.length > maxPhase:
				pending = append(pending, c.panel(e, half, p.hi), c.panel(e, p.lo, half))
			default:
				for _, y := range p.nodes {
					visit(y)
				}
			}
		}
	}
	return touches
}
