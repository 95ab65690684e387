package testmesh

import (
	"math"
	"math/rand/v2"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
)

// A Polar is a sector or a whole ring around the origin, in rows of triangles of
// about one size. Its edge groups are "inner" and "outer", and for a sector "first"
// and "last".
type Polar struct {
	Inner, Outer float64 // radii; the inner one may be zero
	Opening      float64 // of a sector from the positive x axis; zero for a ring or a disk
	Size         float64
	// Order is that of the curves on the two circles, whose nodes lie on them. Zero
	// leaves polygons.
	Order int
	// Jitter, if not nil, moves the inner vertices by up to an eighth of the size.
	Jitter *rand.Rand
}

// PolarMesh returns the mesh of p.
func PolarMesh[F mesh.Float](t require.TestingT, p Polar) *mesh.Mesh[F] {
	rows, opening := max(1, int(math.Round((p.Outer-p.Inner)/p.Size/0.87))), p.Opening
	if opening == 0 {
		opening = 2 * math.Pi
	}
	var vertices []mesh.Point[F]
	var triangles [][3]int32
	var first, last []int32
	circles := make([][]int32, rows+1)
	for row := range circles {
		radius := p.Inner + (p.Outer-p.Inner)*float64(row)/float64(rows)
		arcs := int(math.Ceil(opening * max(radius/p.Size, min(radius*1e9, 0.9))))
		for i := 0; i <= arcs; i++ {
			if i == arcs && i > 0 && p.Opening == 0 {
				circles[row] = append(circles[row], circles[row][0])
				continue
			}
			sin, cos := math.Sincos(opening * float64(i) / float64(max(arcs, 1)))
			x, y := radius*cos, radius*sin
			if p.Jitter != nil && 0 < row && row < rows && 0 < i && i < arcs {
				x, y = x+p.Size*(p.Jitter.Float64()-0.5)/4, y+p.Size*(p.Jitter.Float64()-0.5)/4
			}
			circles[row], vertices = append(circles[row], int32(len(vertices))), append(vertices, mesh.Point[F]{X: F(x), Y: F(y)})
		}
		if first, last = append(first, circles[row][0]), append(last, circles[row][arcs]); row > 0 {
			triangles = stitch(triangles, vertices, circles[row-1], circles[row])
		}
	}
	groups := []mesh.Group{path("outer", circles[rows])}
	if p.Inner > 0 {
		groups = append(groups, path("inner", circles[0]))
	}
	round := groups
	if p.Opening > 0 {
		groups = append(groups, path("first", first), path("last", last))
	}
	m, err := mesh.New(vertices, triangles, groups...)
	require.NoError(t, err)
	var curves []mesh.Curve
	for _, g := range round {
		for _, ends := range g.Edges {
			if e, _ := m.FindEdge(ends[0], ends[1]); p.Order > 1 {
				curves = append(curves, Arc(m, e, p.Order))
			}
		}
	}
	m, err = m.WithCurves(curves)
	require.NoError(t, err)
	return m
}

// stitch joins two rows of vertices, always by the shorter diagonal.
func stitch[F mesh.Float](triangles [][3]int32, p []mesh.Point[F], inner, outer []int32) [][3]int32 {
	for len(inner)+len(outer) > 2 {
		if len(inner) == 1 || len(outer) > 1 && p[inner[0]].Distance(p[outer[1]]) < p[inner[1]].Distance(p[outer[0]]) {
			triangles, outer = append(triangles, [3]int32{inner[0], outer[0], outer[1]}), outer[1:]
		} else {
			triangles, inner = append(triangles, [3]int32{inner[0], outer[0], inner[1]}), inner[1:]
		}
	}
	return triangles
}

func path(name string, vertices []int32) mesh.Group {
	g := mesh.Group{Name: name, Dim: 1}
	for k, v := range vertices[1:] {
		g.Edges = append(g.Edges, [2]int32{vertices[k], v})
	}
	return g
}

// Arc returns the curve of edge e on the circle around the origin through its ends.
func Arc[F mesh.Float](m *mesh.Mesh[F], e int32, order int) mesh.Curve {
	x0, y0 := m.Vertices()[m.Edges()[e][0]].Sub(mesh.Point[F]{})
	x1, y1 := m.Vertices()[m.Edges()[e][1]].Sub(mesh.Point[F]{})
	c, angle := mesh.Curve{Edge: e}, math.Atan2(x0*y1-y0*x1, x0*x1+y0*y1)
	for node := 1; node < order; node++ {
		s := float64(node) / float64(order)
		a, b := math.Sin((1-s)*angle)/math.Sin(angle)-(1-s), math.Sin(s*angle)/math.Sin(angle)-s
		c.Offsets = append(c.Offsets, mesh.Point[float64]{X: a*x0 + b*x1, Y: a*y0 + b*y1})
	}
	return c
}

// Disk returns the unit disk in so many rows of triangles, with curves of the given
// order.
func Disk[F mesh.Float](t require.TestingT, rows, order int) *mesh.Mesh[F] {
	return PolarMesh[F](t, Polar{Outer: 1, Size: 1.05 / float64(rows), Order: order})
}
