package nvb

import (
	"context"
	"math"
	"slices"

	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/delaunay"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/files/filenotes"
	"github.com/swell/swell/mesh"
)

// A template cuts one triangle. Its points are numbered: the three corners, the
// cuts of each side in its direction, and then the points inside.
type template struct {
	inside    [][3]float64 // barycentric coordinates
	triangles [][3]int
}

var whole = &template{triangles: [][3]int{{0, 1, 2}}}

// A subdivision cuts each edge of a mesh at given places and fills each triangle by
// a template. New vertices lie on the curved triangles, and new edges follow them.
type subdivision[F mesh.Float] struct {
	parent *mesh.Mesh[F]
	cuts   [][]float64 // ascending shares of the way along each edge

	vertices  []mesh.Point[F]
	triangles [][3]int32
	firstCut  []int32 // the first new vertex of each edge, or 0 until it is made
	first     []int32 // child of each triangle
	curves    []childCurve

	shape   geometry.Triangle[F] // of the current parent
	points  [][3]float64         // of its template
	numbers []int32              // of those points as vertices
}

type childCurve struct {
	from, to int32
	offsets  []mesh.Point[float64]
}

// subdivide returns the mesh with the given cuts. The template of a triangle is
// asked for once s.points holds its corners and cuts.
func subdivide[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], cuts [][]float64, estimate float64,
	templateOf func(s *subdivision[F], t int32) *template,
) (*mesh.Mesh[F], error) {
	s := &subdivision[F]{
		parent: m, cuts: cuts, firstCut: make([]int32, len(cuts)), first: make([]int32, 1, len(m.Triangles())+1),
		vertices: slices.Grow(slices.Clip(m.Vertices()), int(estimate*0.55)), triangles: make([][3]int32, 0, int(estimate)),
	}
	for t := range int32(len(m.Triangles())) {
		if t%(1<<12) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s.outline(t)
		s.fill(templateOf(s, t))
	}
	groups := slices.Clone(m.Groups())
	for k := range groups {
		s.inherit(&groups[k])
	}
	child, err := mesh.NewLabeled(s.vertices, s.triangles, groups...)
	if err != nil {
		return nil, err
	}
	if *filenotes.Of(child) = *filenotes.Of(m); len(s.curves) == 0 {
		return child, nil
	}
	return s.withCurves(child)
}

// outline starts on triangle t with its corners and the cuts of its sides.
func (s *subdivision[F]) outline(t int32) {
	m := s.parent
	s.shape.Follow(m, t)
	s.points = append(s.points[:0], [3]float64{1, 0, 0}, [3]float64{0, 1, 0}, [3]float64{0, 0, 1})
	s.numbers = append(s.numbers[:0], m.Triangles()[t][:]...)
	for k, e := range m.TriangleEdges(t) {
		start, reversed := len(s.points), m.EdgeTriangles(e)[0] != t
		isNew := s.firstCut[e] == 0
		if isNew {
			s.firstCut[e] = int32(len(s.vertices))
		}
		for i, share := range s.cuts[e] {
			at := element.OnSide(k, share)
			if a, b := corner.After[k], corner.Before[k]; reversed {
				at[a], at[b] = at[b], at[a]
			}
			s.points, s.numbers = append(s.points, at), append(s.numbers, s.firstCut[e]+int32(i))
			if isNew {
				s.vertices = append(s.vertices, s.shape.Point(at[1], at[2]))
			}
		}
		if reversed {
			slices.Reverse(s.points[start:])
			slices.Reverse(s.numbers[start:])
		}
	}
}

func (s *subdivision[F]) fill(t *template) {
	for _, at := range t.inside {
		s.points, s.numbers = append(s.points, at), append(s.numbers, int32(len(s.vertices)))
		s.vertices = append(s.vertices, s.shape.Point(at[1], at[2]))
	}
	for _, z := range t.triangles {
		s.triangles = append(s.triangles, [3]int32{s.numbers[z[0]], s.numbers[z[1]], s.numbers[z[2]]})
		for k := 0; k < 3 && s.shape.Curved(); k++ {
			s.bend(z[corner.After[k]], z[corner.Before[k]])
		}
	}
	s.first = append(s.first, int32(len(s.triangles)))
}

// bend notes the curve into which the parent's map turns the line between two of
// its points.
func (s *subdivision[F]) bend(from, to int) {
	image := func(share float64) (x, y float64) {
		a, b := s.points[from], s.points[to]
		return s.shape.Offset(a[1]+share*(b[1]-a[1]), a[2]+share*(b[2]-a[2]))
	}
	x0, y0 := image(0)
	x1, y1 := image(1)
	offsets, curved := make([]mesh.Point[float64], s.shape.Order()-1), false
	negligible := 1e-9*math.Hypot(x1-x0, y1-y0) + 1e-14*math.Hypot(x0, y0)
	for i := range offsets {
		share := float64(i+1) / float64(len(offsets)+1)
		x, y := image(share)
		offsets[i] = mesh.Point[float64]{X: x - x0 - share*(x1-x0), Y: y - y0 - share*(y1-y0)}
		curved = curved || math.Hypot(offsets[i].X, offsets[i].Y) > negligible
	}
	if curved {
		s.curves = append(s.curves, childCurve{s.numbers[from], s.numbers[to], offsets})
	}
}

// withCurves takes each curve from the triangle on the left of its edge.
func (s *subdivision[F]) withCurves(child *mesh.Mesh[F]) (*mesh.Mesh[F], error) {
	var curves []mesh.Curve
	for _, c := range s.curves {
		if e, _ := child.FindEdge(c.from, c.to); child.Edges()[e][0] == c.from {
			curves = append(curves, mesh.Curve{Edge: e, Offsets: c.offsets})
		}
	}
	return child.WithCurves(curves)
}

// inherit replaces the members of a group by their pieces.
func (s *subdivision[F]) inherit(g *mesh.Group) {
	triangles, edges := g.Triangles, g.Edges
	g.Triangles, g.Edges = nil, nil
	for _, t := range triangles {
		for child := s.first[t]; child < s.first[t+1]; child++ {
			g.Triangles = append(g.Triangles, child)
		}
	}
	for _, ends := range edges {
		e, _ := s.parent.FindEdge(ends[0], ends[1])
		from, count := ends[0], int32(len(s.cuts[e]))
		for i := range count {
			to := s.firstCut[e] + i
			if s.parent.Edges()[e] != ends {
				to = s.firstCut[e] + count - 1 - i
			}
			g.Edges, from = append(g.Edges, [2]int32{from, to}), to
		}
		g.Edges = append(g.Edges, [2]int32{from, ends[1]})
	}
}

// triangulate returns the Delaunay template of triangle t, as if it were straight,
// for its outline and the given points inside.
func (s *subdivision[F]) triangulate(t int32, inside [][3]float64) *template {
	var straight geometry.Triangle[F]
	straight.Place(s.parent, t)
	points := make([]delaunay.Point, 0, len(s.points)+len(inside))
	for _, at := range slices.Concat(s.points, inside) {
		x, y := straight.Offset(at[1], at[2])
		points = append(points, delaunay.Point{X: x, Y: y})
	}
	var onSide [3]int
	for k, e := range s.parent.TriangleEdges(t) {
		onSide[k] = len(s.cuts[e])
	}
	return &template{inside, delaunay.Fill(points, onSide)}
}
