package sizing

import (
	"math"
	"slices"

	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// An Outline is some sides as straight pieces, each with the wavelength there.
type Outline []piece

type piece struct {
	from, to   mesh.Point[float64]
	wavelength float64
}

// Distance returns the distance of a point from the outline, in wavelengths, or +Inf if it is
// empty.
func (o Outline) Distance(p mesh.Point[float64]) float64 {
	least := math.Inf(1)
	for _, e := range o {
		_, x, y := geometry.Foot(e.from, e.to, p)
		least = min(least, (x*x+y*y)/(e.wavelength*e.wavelength))
	}
	return math.Sqrt(least)
}

// outlineOf returns the outline of some edges of the plan's mesh.
func (p *Plan[F]) outlineOf(edges []int32) (o Outline) {
	var g geometry.Triangle[F]
	for _, e := range edges {
		t, pieces := p.mesh.EdgeTriangles(e)[0], 1
		if geometry.Offsets(p.mesh, e) != nil {
			pieces = 8
		}
		g.Follow(p.mesh, t)
		k := corner.Of(p.mesh.TriangleEdges(t), e)
		point := func(i int) mesh.Point[float64] {
			var at [3]float64
			at[corner.After[k]], at[corner.Before[k]] = float64(i)/float64(pieces), float64(pieces-i)/float64(pieces)
			return geometry.Widen(g.Point(at[1], at[2]))
		}
		for i := range pieces {
			o = append(o, piece{point(i), point(i + 1), p.cells[t].wavelength})
		}
	}
	return o
}

// junctionsOf returns the vertices at which some edges of the plan's mesh meet others, as
// pieces of no length.
func (p *Plan[F]) junctionsOf(edges, others []int32) (o Outline) {
	onOther := map[int32]bool{}
	for _, e := range others {
		onOther[p.mesh.Edges()[e][0]], onOther[p.mesh.Edges()[e][1]] = true, true
	}
	for _, e := range edges {
		for _, v := range p.mesh.Edges()[e] {
			if at := geometry.Widen(p.mesh.Vertices()[v]); onOther[v] {
				o = append(o, piece{at, at, p.cells[p.mesh.EdgeTriangles(e)[0]].wavelength})
			}
		}
	}
	return o
}

// softEdges returns the edges at which waves all but vanish: the Dirichlet ones, and those of a low
// impedance.
func softEdges[F mesh.Float](m *mesh.Mesh[F], md *medium.Medium[F], sides medium.Sides) []int32 {
	return append(slices.DeleteFunc(slices.Clone(sides[medium.Absorbing]), func(e int32) bool {
		t := m.EdgeTriangles(e)[0]
		return md.Grip(e, t, m.Centroid(t)) < 2
	}), sides[medium.Dirichlet]...)
}
