package potential

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// Point is a point or a vector of the plane.
type Point = mesh.Point[float64]

// An Edge gives a point and its derivative by the parameter t, from 0 to 1. It is
// smooth, and bends no more than an edge of a mesh can.
type Edge func(t float64) (at, tangent Point)

// Through returns the polynomial edge that passes the points at equally spaced
// parameters. Two points give a straight edge.
func Through(points ...Point) Edge {
	// These become the coefficients of Newton's form, with nodes at the integers.
	c, degree := slices.Clone(points), len(points)-1
	for order := 1; order <= degree; order++ {
		for i := degree; i >= order; i-- {
			c[i] = Point{X: (c[i].X - c[i-1].X) / float64(order), Y: (c[i].Y - c[i-1].Y) / float64(order)}
		}
	}
	return func(t float64) (at, tangent Point) {
		scale := float64(degree)
		for i := degree; i >= 0; i-- {
			s := t*scale - float64(i)
			tangent = Point{X: tangent.X*s + at.X*scale, Y: tangent.Y*s + at.Y*scale}
			at = Point{X: at.X*s + c[i].X, Y: at.Y*s + c[i].Y}
		}
		return at, tangent
	}
}

// A Curve is one or more closed loops of edges. It is immutable, and safe to share
// if its edges are.
type Curve struct {
	edges []Edge
	whole []panel // for each edge
	// resolution is the length below which the coordinates cannot tell a point
	// from the curve.
	resolution float64
}

// NewCurve returns the curve of the edges. They may come in any order, but each
// runs with the inside on its left, so that a loop is counterclockwise.
func NewCurve(edges []Edge) (*Curve, error) {
	c := &Curve{edges: slices.Clone(edges), whole: make([]panel, len(edges))}
	var area float64
	for e := range edges {
		p := c.panel(e, 0, 1)
		if !num.Positive(p.length) || !num.Finite(p.middle.X+p.middle.Y) {
			return nil, fmt.Errorf("edge %d of the curve has the length %g at %v", e, p.length, p.middle)
		}
		c.whole[e] = p
		c.resolution = max(c.resolution, 1e-13*(math.Hypot(p.middle.X, p.middle.Y)+p.length))
		for _, y := range p.nodes {
			area += (y.at.X - c.whole[0].middle.X) * y.normal.X * y.weight
		}
	}
	if err := c.checkClosed(); err != nil {
		return nil, err
	}
	if !(area > 0) {
		return nil, errors.New("the curve encloses nothing on its left; its edges must run counterclockwise")
	}
	return c, nil
}

// checkClosed matches the end of each edge with the start of one other.
func (c *Curve) checkClosed() error {
	// Sorting along a skew direction keeps the points of a straight side apart.
	key := func(p Point) float64 { return 0.8317*p.X + 0.5552*p.Y }
	starts, taken := make([]Point, len(c.edges)), make([]bool, len(c.edges))
	for e, edge := range c.edges {
		starts[e], _ = edge(0)
	}
	slices.SortFunc(starts, func(p, q Point) int { return cmp.Compare(key(p), key(q)) })
	for e, edge := range c.edges {
		end, _ := edge(1)
		gap := 1e-9*c.whole[e].length + c.resolution
		i, _ := slices.BinarySearchFunc(starts, key(end)-gap, func(p Point, k float64) int { return cmp.Compare(key(p), k) })
		for i < len(starts) && (taken[i] || !(distance(starts[i], end) <= gap)) {
			i++
		}
		if i == len(starts) {
			return fmt.Errorf("the curve is not closed: no edge starts at %v, where edge %d ends", end, e)
		}
		taken[i] = true
	}
	return nil
}

func distance(p, q Point) float64 { return math.Hypot(p.X-q.X, p.Y-q.Y) }
