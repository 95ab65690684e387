package mesh

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/corner"
)

type topology struct {
	edges         [][2]int32
	edgeTriangles [][2]int32
	triangleEdges [][3]int32
	boundary      []int32
	aroundStart   []int32
	around        []int32
}

// Edges returns the vertices of each edge, directed so that its first triangle
// is on the left. On the boundary the domain is therefore on the left. The lower
// of an edge's two vertex indices never falls from one edge to the next.
func (m *Mesh[F]) Edges() [][2]int32 { return m.edges }

// EdgeTriangles returns the triangles left and right of edge e. The second is
// -1 on the boundary.
func (m *Mesh[F]) EdgeTriangles(e int32) [2]int32 { return m.edgeTriangles[e] }

// TriangleEdges returns the edge opposite each vertex of triangle t.
func (m *Mesh[F]) TriangleEdges(t int32) [3]int32 { return m.triangleEdges[t] }

// BoundaryEdges returns the edges that belong to one triangle only, ascending.
func (m *Mesh[F]) BoundaryEdges() []int32 { return m.boundary }

// TrianglesAround returns the triangles that have vertex v, ascending.
func (m *Mesh[F]) TrianglesAround(v int32) []int32 {
	return m.around[m.aroundStart[v]:m.aroundStart[v+1]]
}

// Neighbors returns the triangle across each edge of triangle t, or -1 on the
// boundary.
func (m *Mesh[F]) Neighbors(t int32) (neighbors [3]int32) {
	for k, e := range m.triangleEdges[t] {
		neighbors[k] = m.edgeTriangles[e][0] + m.edgeTriangles[e][1] - t
	}
	return neighbors
}

// FindEdge returns the edge between vertices a and b, if there is one.
func (m *Mesh[F]) FindEdge(a, b int32) (e int32, ok bool) {
	if a < 0 || int(a) >= len(m.vertices) || a == b {
		return -1, false
	}
	for _, t := range m.TrianglesAround(a) {
		if k := corner.Find(m.triangles[t], b); k >= 0 {
			return m.triangleEdges[t][3-k-corner.Find(m.triangles[t], a)], true
		}
	}
	return -1, false
}

// connect derives the topology of the oriented triangles.
func (m *Mesh[F]) connect(ctx context.Context) error {
	if err := m.listTrianglesAround(); err != nil {
		return err
	}
	if err := m.listEdges(ctx); err != nil {
		return err
	}
	for e, sides := range m.edgeTriangles {
		if sides[1] < 0 {
			m.boundary = append(m.boundary, int32(e))
		}
	}
	return nil
}

func (m *Mesh[F]) listTrianglesAround() error {
	next := make([]int32, len(m.vertices)+2)
	for _, z := range m.triangles {
		next[z[0]+2]++
		next[z[1]+2]++
		next[z[2]+2]++
	}
	for v, p := range m.vertices {
		if next[v+2] == 0 {
			return invalid("vertex %d at %v is in no triangle; remove it", v, p)
		}
		next[v+2] += next[v+1]
	}
	m.around = num.Make[int32](3 * len(m.triangles))
	for t, z := range m.triangles {
		for _, v := range z {
			m.around[next[v+1]] = int32(t)
			next[v+1]++
		}
	}
	m.aroundStart = next[:len(m.vertices)+1]
	return nil
}

// A side is an edge as one triangle has it, filed under its lower vertex.
type side struct {
	higher int32
	corner uint32 // 8 times the triangle, plus 2 times the opposite corner, plus 1 if it points down
}

// sortSides returns the sides in the order of their lower vertices, and where
// those of each vertex end.
func (m *Mesh[F]) sortSides() (sides []side, ends []int32) {
	ends = make([]int32, len(m.vertices)+1)
	for _, z := range m.triangles {
		ends[min(z[1], z[2])+1]++
		ends[min(z[2], z[0])+1]++
		ends[min(z[0], z[1])+1]++
	}
	for v := range m.vertices {
		ends[v+1] += ends[v]
	}
	sides = num.Make[side](3 * len(m.triangles))
	file := func(corner uint32, from, to int32) {
		lower := min(from, to)
		sides[ends[lower]] = side{max(from, to), corner | uint32(to-from)>>31}
		ends[lower]++
	}
	for t, z := range m.triangles {
		file(8*uint32(t), z[1], z[2])
		file(8*uint32(t)+2, z[2], z[0])
		file(8*uint32(t)+4, z[0], z[1])
	}
	return sides, ends[:len(m.vertices)]
}

// listEdges numbers the edges by their lower vertex.
func (m *Mesh[F]) listEdges(ctx context.Context) error {
	sides, ends := m.sortSides()
	expected := len(m.vertices) + len(m.triangles) + len(m.triangles)/256
	edges, triangles := num.Make[[2]int32](expected)[:0], num.Make[[2]int32](expected)[:0]
	m.triangleEdges = num.Make[[3]int32](len(m.triangles))
	latest := make([]int32, len(m.vertices)) // one past the last edge made toward each vertex
	var begin int32
	for i, end := range ends {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		v, first := int32(i), int32(len(edges))
		for _, s := range sides[begin:end] {
			t, from := int32(s.corner>>3), v+(s.higher-v)*int32(s.corner&1)
			e := latest[s.higher] - 1
			switch {
			case e < first:
				e = int32(len(edges))
				edges, triangles = append(edges, [2]int32{from, v + s.higher - from}), append(triangles, [2]int32{t, -1})
				latest[s.higher] = e + 1
			case triangles[e][1] < 0 && edges[e][1] == from:
				triangles[e][1] = t
			default:
				return m.crowdedEdge(v, s.higher)
			}
			m.triangleEdges[t][s.corner>>1&3] = e
		}
		begin = end
	}
	m.edges, m.edgeTriangles = edges, triangles
	return nil
}

// crowdedEdge describes an edge with two triangles on one side.
func (m *Mesh[F]) crowdedEdge(a, b int32) error {
	var sharing []triangleIndex
	for _, t := range m.TrianglesAround(a) {
		if corner.Find(m.triangles[t], b) >= 0 {
			sharing = append(sharing, triangleIndex(t))
		}
	}
	if len(sharing) > 2 {
		return invalid("edge %v–%v, from %v to %v, is in %d triangles, among them %v, %v and %v; at most two may share it",
			vertexIndex(a), vertexIndex(b), m.vertices[a], m.vertices[b], len(sharing), sharing[0], sharing[1], sharing[2])
	}
	return invalid("triangles %v and %v overlap at edge %v–%v, from %v to %v; remove one or remesh",
		sharing[0], sharing[1], vertexIndex(a), vertexIndex(b), m.vertices[a], m.vertices[b])
}
