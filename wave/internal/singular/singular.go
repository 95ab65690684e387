// Package singular finds the vertices of a mesh at which solutions are not smooth: the corners
// of its sides, the tips of cracks, changes of boundary kind, and the corners of materials.
package singular

import (
	"math"
	"slices"

	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// A Point is a vertex near which solutions hold terms r^α.
type Point struct {
	Vertex int32
	// Exponents lists the α that are not whole numbers, in no order.
	Exponents []float64
}

// A Domain is a mesh with what makes its solutions singular.
type Domain[F mesh.Float] struct {
	mesh  *mesh.Mesh[F]
	kinds map[int32]medium.Kind // of the boundary, and of Dirichlet edges inside
	grips map[int32]float64     // of the absorbing edges
	// mass and kappa hold the material just inside each corner of each triangle, or nil for 1.
	mass, kappa [][3]float64
	shear       [][3]float64 // likewise μ, or nil unless the medium is a solid
}

// NewDomain samples the medium of m.
func NewDomain[F mesh.Float](m *mesh.Mesh[F], sides medium.Sides, md *medium.Medium[F]) *Domain[F] {
	d := &Domain[F]{mesh: m, kinds: map[int32]medium.Kind{}, mass: atCorners(m, md.Mass()), kappa: atCorners(m, md.Stiffness())}
	d.shear = atCorners(m, md.Shear())
	for kind, edges := range sides {
		for _, e := range edges {
			d.kinds[e] = medium.Kind(kind)
		}
	}
	d.grips = map[int32]float64{}
	for _, e := range sides[medium.Absorbing] {
		t := m.EdgeTriangles(e)[0]
		d.grips[e] = md.Grip(e, t, m.Centroid(t))
	}
	return d
}

func atCorners[F mesh.Float](m *mesh.Mesh[F], c func(int32, mesh.Point[F]) F) [][3]float64 {
	if c == nil {
		return nil
	}
	const in = 0.01
	values := make([][3]float64, len(m.Triangles()))
	var g geometry.Triangle[F]
	for t := range int32(len(values)) {
		g.Follow(m, t)
		for k, at := range [3][2]float64{{in, in}, {1 - 2*in, in}, {in, 1 - 2*in}} {
			values[t][k] = float64(c(t, g.Point(at[0], at[1])))
		}
	}
	return values
}

// contrast returns the logarithm of the ratio of a material in two triangles at vertex v, or zero
// if that is as small as a smooth material would make it.
func (d *Domain[F]) contrast(material [][3]float64, v, s, t int32) float64 {
	if material == nil {
		return 0
	}
	a, b := material[s][corner.Of(d.mesh.Triangles()[s], v)], material[t][corner.Of(d.mesh.Triangles()[t], v)]
	if max(a, b) < 1.03*min(a, b) {
		return 0
	}
	return math.Abs(math.Log(a / b))
}

func (d *Domain[F]) stiffnessJumps(v, s, t int32) bool {
	return d.contrast(d.kappa, v, s, t)+d.contrast(d.shear, v, s, t) > 0
}

// Points returns the singular vertices, ascending.
func (d *Domain[F]) Points() (points []Point) {
	onSide := make([]bool, len(d.mesh.Vertices()))
	onOpen := make([]bool, len(onSide))
	for e, kind := range d.kinds {
		for _, v := range d.mesh.Edges()[e] {
			onSide[v], onOpen[v] = true, onOpen[v] || kind == medium.Open
		}
	}
	for v := range int32(len(onSide)) {
		around, p := d.mesh.TrianglesAround(v), Point{Vertex: v}
		switch {
		case onOpen[v]: // The layer decides.
		case onSide[v]:
			for _, t := range around {
				if _, starts := d.kinds[d.sideAfter(v, t)]; starts {
					p.Exponents = append(p.Exponents, d.fanFrom(v, t).allExponents()...)
				}
			}
		case slices.ContainsFunc(around, func(t int32) bool { return d.stiffnessJumps(v, around[0], t) }):
			p.Exponents = d.fanFrom(v, around[0]).exponents()
		}
		if len(p.Exponents) > 0 {
			points = append(points, p)
		}
	}
	return points
}

// sideAfter returns the edge of triangle t that leaves vertex v counter-clockwise.
func (d *Domain[F]) sideAfter(v, t int32) int32 {
	return d.mesh.TriangleEdges(t)[corner.Before[corner.Of(d.mesh.Triangles()[t], v)]]
}

// tangents returns the directions in which the two sides of triangle t leave its corner k.
func (d *Domain[F]) tangents(t int32, k int) (first, second mesh.Point[float64]) {
	var g geometry.Triangle[F]
	g.Follow(d.mesh, t)
	g.Offset([3]float64{0, 1, 0}[k], [3]float64{0, 0, 1}[k])
	first.X, first.Y = g.Tangent(corner.Before[k])
	x, y := g.Tangent(corner.After[k])
	return first, mesh.Point[float64]{X: -x, Y: -y}
}

// fanFrom returns the triangles around v from t on, counter-clockwise up to a side or all round.
func (d *Domain[F]) fanFrom(v, first int32) (f fan) {
	f.start, f.hasSides = d.kinds[d.sideAfter(v, first)]
	f.grips[0] = d.grips[d.sideAfter(v, first)]
	for t, previous := first, int32(-1); ; {
		k := corner.Of(d.mesh.Triangles()[t], v)
		if previous < 0 || d.stiffnessJumps(v, previous, t) {
			f.sectors = append(f.sectors, sector{kappa: 1})
			if d.kappa != nil {
				f.sectors[len(f.sectors)-1].kappa = d.kappa[t][k]
			}
			if d.shear != nil {
				f.sectors[len(f.sectors)-1].shear = d.shear[t][k]
			}
		}
		a, b := d.tangents(t, k)
		f.sectors[len(f.sectors)-1].angle += math.Atan2(a.X*b.Y-a.Y*b.X, a.X*b.X+a.Y*b.Y)
		end, ends := d.kinds[d.mesh.TriangleEdges(t)[corner.After[k]]]
		if previous, t = t, d.mesh.Neighbors(t)[corner.After[k]]; ends || t == first {
			f.end, f.grips[1] = end, d.grips[d.mesh.TriangleEdges(previous)[corner.After[k]]]
			return f
		}
	}
}
