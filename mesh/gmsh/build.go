package gmsh

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/files/filenotes"
	"github.com/swell/swell/mesh"
)

// A numbering takes the file's nodes and triangles to those of the mesh.
type numbering struct {
	*parser
	vertexOf   []int32 // of each node, or -1
	used       []int32 // the node of each vertex
	triangleOf []int32 // of each listed triangle
	triangles  [][3]int32
}

func build[F mesh.Float](p *parser) (*mesh.Mesh[F], error) {
	if p.elements[2].len == 0 {
		return nil, fmt.Errorf("%w: it has no triangles; mesh with gmsh -2, and if there are physical groups add a Physical Surface, since Gmsh saves only their elements",
			ErrUnsupported)
	}
	n := &numbering{parser: p}
	n.numberVertices()
	axes, err := n.plane()
	if err != nil {
		return nil, err
	}
	n.numberTriangles()
	p.mergePartitionGroups()
	groups, err := n.meshGroups()
	if err != nil {
		return nil, err
	}
	vertices := make([]mesh.Point[F], len(n.used))
	for v, i := range n.used {
		u := n.nodes.at(i)
		vertices[v] = mesh.Point[F]{X: F(u.position[axes[0]]), Y: F(u.position[axes[1]])}
	}
	m, err := mesh.New(vertices, n.triangles, groups...)
	if err != nil {
		return nil, n.inFileTerms(err)
	}
	if t, found := overlapping(m); found {
		e := n.element(t)
		return nil, errorAt(e.at, mesh.ErrInvalid,
			"surfaces overlap at element %d, near %v; join them with BooleanFragments, or list the inner Curve Loop as a hole of the outer Plane Surface",
			e.tag, m.Centroid(t))
	}
	*filenotes.Of(m) = p.notes()
	return withCurves(m, n, axes)
}

// numberVertices drops the nodes that no triangle uses.
func (n *numbering) numberVertices() {
	n.vertexOf = num.Filled(int(n.nodes.len), int32(-1))
	for _, e := range n.elements[2].all() {
		for _, i := range e.corners {
			n.vertexOf[i] = 0
		}
	}
	n.used = make([]int32, 0, n.nodes.len)
	for i := range n.nodes.len {
		if n.vertexOf[i] == 0 {
			n.vertexOf[i] = int32(len(n.used))
			n.used = append(n.used, i)
		}
	}
}

// numberTriangles merges triangles that have the same corners. It chains them
// by their middle vertex, which is rarely the hub of a fan.
func (n *numbering) numberTriangles() {
	listed := &n.elements[2]
	n.triangleOf, n.triangles = make([]int32, listed.len), make([][3]int32, 0, listed.len)
	first, next := num.Filled(len(n.used), int32(-1)), make([]int32, 0, listed.len)
	for i, e := range listed.all() {
		z := [3]int32{n.vertexOf[e.corners[0]], n.vertexOf[e.corners[1]], n.vertexOf[e.corners[2]]}
		set := ascending(z)
		t := first[set[1]]
		for t >= 0 && ascending(n.triangles[t]) != set {
			t = next[t]
		}
		if t < 0 {
			t = int32(len(n.triangles))
			n.triangles, next = append(n.triangles, z), append(next, first[set[1]])
			first[set[1]] = t
		}
		n.triangleOf[i] = t
	}
}

func ascending(z [3]int32) [3]int32 {
	lo, hi := min(z[0], z[1], z[2]), max(z[0], z[1], z[2])
	return [3]int32{lo, z[0] + z[1] + z[2] - lo - hi, hi}
}

// meshGroups returns the groups that have members.
func (n *numbering) meshGroups() ([]mesh.Group, error) {
	var groups []mesh.Group
	edges := n.taggedEdges()
	for _, g := range n.sortedGroups() {
		out := mesh.Group{Name: g.name, Tag: g.tag, Dim: g.dim}
		for _, run := range g.members {
			if err := n.addMembers(&out, run[0], run[1], edges); err != nil {
				return nil, err
			}
		}
		if out.Len() > 0 {
			groups = append(groups, out)
		}
	}
	return groups, nil
}

// addMembers adds the elements lo ≤ i < hi of its dimension to g.
func (n *numbering) addMembers(g *mesh.Group, lo, hi int32, edges map[[2]int32]bool) error {
	if g.Dim == 2 {
		g.Triangles = append(g.Triangles, n.triangleOf[lo:hi]...)
		return nil
	}
	for i := lo; i < hi; i++ {
		e := n.elements[g.Dim].at(i)
		switch a, b := e.corners[0], e.corners[1]; {
		case g.Dim == 0 && n.vertexOf[a] >= 0:
			g.Vertices = append(g.Vertices, n.vertexOf[a])
		case g.Dim == 1 && edges[undirected(a, b)]:
			g.Edges = append(g.Edges, [2]int32{n.vertexOf[a], n.vertexOf[b]})
		default:
			return strayElement(e, g)
		}
	}
	return nil
}

// element returns the first listing of triangle t.
func (n *numbering) element(t int32) *element {
	return n.elements[2].at(int32(slices.Index(n.triangleOf, t)))
}

// inFileTerms restates an error of package mesh with the file's tags.
func (n *numbering) inFileTerms(err error) error {
	var flaw interface {
		Renamed(vertex, triangle func(int32) string) error
	}
	if !errors.As(err, &flaw) {
		return err
	}
	return flaw.Renamed(
		func(v int32) string { return strconv.FormatUint(n.nodes.at(n.used[v]).tag, 10) },
		func(t int32) string {
			e := n.element(t)
			return fmt.Sprintf("%d (%v)", e.tag, e.at)
		})
}
