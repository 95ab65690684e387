package open

import (
	"slices"

	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/files/filenotes"
	"github.com/swell/swell/mesh"
)

// An extrusion adds rows of triangles outside a mesh. They join the groups of the triangles and
// the walls that they continue.
type extrusion[F mesh.Float] struct {
	base      *mesh.Mesh[F]
	vertices  []mesh.Point[F]
	triangles [][3]int32
	moves     []vector // S of each vertex

	sources map[int32][]int32    // the new triangles that continue a triangle
	walls   map[int32][][2]int32 // the new edges that continue an edge, or -1
	front   [][2]int32
}

func newExtrusion[F mesh.Float](m *mesh.Mesh[F]) *extrusion[F] {
	return &extrusion[F]{
		base: m, vertices: slices.Clip(m.Vertices()), triangles: slices.Clip(m.Triangles()), moves: make([]vector, len(m.Vertices())),
		sources: map[int32][]int32{}, walls: map[int32][][2]int32{},
	}
}

func (x *extrusion[F]) addVertex(r ray, at row) int32 {
	x.vertices, x.moves = append(x.vertices, pointOf[F](r.at(at.depth))), append(x.moves, r.direction.times(at.stretch))
	return int32(len(x.vertices) - 1)
}

// add makes the rows outside a chain. Inner gives the rays of a row within a panel.
func (x *extrusion[F]) add(c chain, rows []row, inner func(p panel, number int) []ray) {
	panels := c.panels(x.alike)
	lines := make([][]int32, len(panels))
	for k, p := range panels {
		for _, r := range p.rays {
			lines[k] = append(lines[k], r.vertex)
		}
		lines[k] = slices.Compact(lines[k])
	}
	for number, row := range rows {
		first := x.addVertex(panels[0].rays[0], row)
		before, last := [2]int32{lines[0][0], lines[len(lines)-1][len(lines[len(lines)-1])-1]}, first
		for k, p := range panels {
			line := []int32{last}
			for _, r := range inner(p, number) {
				line = append(line, x.addVertex(r, row))
			}
			if last = first; !c.closed || k < len(panels)-1 {
				last = x.addVertex(p.rays[len(p.rays)-1], row)
			}
			line = append(line, last)
			x.stitch(lines[k], line, x.base.EdgeTriangles(p.source)[0])
			lines[k] = line
		}
		for side := 0; side < 2 && !c.closed; side++ {
			wall := c.ends[side].wall
			x.walls[wall] = append(x.walls[wall], [2]int32{before[side], [2]int32{first, last}[side]})
		}
	}
	for _, line := range lines {
		for k, v := range line[1:] {
			x.front = append(x.front, [2]int32{line[k], v})
		}
	}
}

// alike reports whether two boundary edges lie on triangles of the same groups.
func (x *extrusion[F]) alike(a, b int32) bool {
	return !slices.ContainsFunc(x.base.Groups(), func(g mesh.Group) bool {
		_, hasFirst := slices.BinarySearch(g.Triangles, x.base.EdgeTriangles(a)[0])
		_, hasSecond := slices.BinarySearch(g.Triangles, x.base.EdgeTriangles(b)[0])
		return hasFirst != hasSecond
	})
}

// stitch joins two lines of vertices by the shorter diagonals, as far as those fold nothing.
func (x *extrusion[F]) stitch(inner, outer []int32, source int32) {
	at := func(v int32) vector { return vectorOf(x.vertices[v]) }
	isUpright := func(a, b, c int32) bool { return at(b).minus(at(a)).cross(at(c).minus(at(a))) > 0 }
	for len(inner)+len(outer) > 2 {
		x.sources[source] = append(x.sources[source], int32(len(x.triangles)))
		if len(inner) == 1 || len(outer) > 1 && (!isUpright(inner[0], outer[0], inner[1]) ||
			at(inner[0]).minus(at(outer[1])).length() < 0.999*at(inner[1]).minus(at(outer[0])).length()) {
			x.triangles, outer = append(x.triangles, [3]int32{inner[0], outer[0], outer[1]}), outer[1:]
		} else {
			x.triangles, inner = append(x.triangles, [3]int32{inner[0], outer[0], inner[1]}), inner[1:]
		}
	}
}

// finish returns the mesh, with the front as a group of the given name.
func (x *extrusion[F]) finish(front string, extra ...mesh.Group) (*mesh.Mesh[F], error) {
	groups := slices.Concat(x.base.Groups(), extra, []mesh.Group{{Name: front, Dim: 1, Edges: x.front}, {Name: cutGroup, Dim: 1, Edges: x.walls[-1]}})
	for k, g := range x.base.Groups() {
		groups[k].Triangles, groups[k].Edges = slices.Clip(g.Triangles), slices.Clip(g.Edges)
		for _, t := range g.Triangles {
			groups[k].Triangles = append(groups[k].Triangles, x.sources[t]...)
		}
		for _, ends := range g.Edges {
			e, _ := x.base.FindEdge(ends[0], ends[1])
			groups[k].Edges = append(groups[k].Edges, x.walls[e]...)
		}
	}
	return rebuild(x.base, x.vertices, x.triangles, groups)
}

// rebuild returns a mesh whose first triangles are those of old, or the other way round. Those
// keep their curves, and the mesh keeps the notes on its file.
func rebuild[F mesh.Float](old *mesh.Mesh[F], vertices []mesh.Point[F], triangles [][3]int32, groups []mesh.Group) (*mesh.Mesh[F], error) {
	m, err := mesh.NewLabeled(vertices, triangles, groups...)
	if err != nil {
		return nil, err
	}
	*filenotes.Of(m) = *filenotes.Of(old)
	var curves []mesh.Curve
	for _, c := range old.Curves() {
		// The first triangle of an edge has it in its direction.
		for side, t := range old.EdgeTriangles(c.Edge) {
			if t < 0 || int(t) >= len(triangles) {
				continue
			}
			c.Edge = m.TriangleEdges(t)[corner.Of(old.TriangleEdges(t), c.Edge)]
			if (m.EdgeTriangles(c.Edge)[0] == t) != (side == 0) {
				c.Offsets = slices.Clone(c.Offsets)
				slices.Reverse(c.Offsets)
			}
			curves = append(curves, c)
			break
		}
	}
	return m.WithCurves(curves)
}
