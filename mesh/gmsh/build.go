package gmsh

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strconv"

	"github.com/swell/swell/internal/num"
	"github.com/swell/swell/mesh"
)

// A numbering takes the file's nodes and triangles to those of the mesh.
type numbering struct {
	*parser
	vertexOf   []int32 // of each node, or -1
	used       []node  // the node of each vertex
	triangleOf []int32 // of each listed triangle
	triangles  [][3]int32
}

func build[F mesh.Float](p *parser) (*mesh.Mesh[F], error) {
	if len(p.elements[2]) == 0 {
		return nil, fmt.Errorf("%w: it has no triangles; mesh with gmsh -2, and if there are physical groups add a Physical Surface, since Gmsh saves only their elements",
			ErrUnsupported)
	}
	n := &numbering{parser: p}
	n.numberVertices()
	if err := checkPlanar(n.used); err != nil {
		return nil, err
	}
	n.numberTriangles()
	groups, err := n.meshGroups()
	if err != nil {
		return nil, err
	}
	vertices := make([]mesh.Point[F], len(n.used))
	for v, u := range n.used {
		vertices[v] = mesh.Point[F]{X: F(u.position[0]), Y: F(u.position[1])}
	}
	m, err := mesh.New(vertices, n.triangles, groups...)
	return m, n.inFileTerms(err)
}

// numberVertices drops the nodes that no triangle uses.
func (n *numbering) numberVertices() {
	n.vertexOf = num.Filled(len(n.nodes.list), int32(-1))
	for _, e := range n.elements[2] {
		for _, i := range e.corners {
			n.vertexOf[i] = 0
		}
	}
	n.used = n.nodes.list[:0]
	for i, u := range n.nodes.list {
		if n.vertexOf[i] == 0 {
			n.vertexOf[i] = int32(len(n.used))
			n.used = append(n.used, u)
		}
	}
}

// numberTriangles merges triangles that have the same corners, by a hash table
// with linear probing.
func (n *numbering) numberTriangles() {
	listed := n.elements[2]
	n.triangleOf, n.triangles = make([]int32, len(listed)), make([][3]int32, 0, len(listed))
	width := bits.Len(uint(2 * len(listed)))
	table := make([]int32, 1<<width) // triangle + 1
	for i, e := range listed {
		z := [3]int32{n.vertexOf[e.corners[0]], n.vertexOf[e.corners[1]], n.vertexOf[e.corners[2]]}
		set := ascending(z)
		slot := hash(set) >> (64 - width)
		for table[slot] != 0 && ascending(n.triangles[table[slot]-1]) != set {
			slot = (slot + 1) & (1<<width - 1)
		}
		if table[slot] == 0 {
			n.triangles = append(n.triangles, z)
			table[slot] = int32(len(n.triangles))
		}
		n.triangleOf[i] = table[slot] - 1
	}
}

func ascending(z [3]int32) [3]int32 {
	lo, hi := min(z[0], z[1], z[2]), max(z[0], z[1], z[2])
	return [3]int32{lo, z[0] + z[1] + z[2] - lo - hi, hi}
}

func hash(z [3]int32) (h uint64) {
	const golden = 0x9e3779b97f4a7c15
	for _, v := range z {
		h = (h ^ h>>32 + uint64(v)) * golden
	}
	return h
}

// meshGroups returns the groups that have members.
func (n *numbering) meshGroups() ([]mesh.Group, error) {
	var groups []mesh.Group
	edges := n.taggedEdges()
	byKey := func(a, b *group) int { return cmp.Or(cmp.Compare(a.dim, b.dim), cmp.Compare(a.tag, b.tag)) }
	for _, g := range slices.SortedFunc(maps.Values(n.groups), byKey) {
		out := mesh.Group{Name: g.name, Tag: g.tag, Dim: g.dim}
		for _, i := range g.members {
			if g.dim == 2 {
				out.Triangles = push(out.Triangles, n.triangleOf[i])
				continue
			}
			switch e := n.elements[g.dim][i]; {
			case g.dim == 0 && n.vertexOf[e.corners[0]] >= 0:
				out.Vertices = append(out.Vertices, n.vertexOf[e.corners[0]])
			case g.dim == 1 && edges[undirected(e.corners[0], e.corners[1])]:
				out.Edges = append(out.Edges, [2]int32{n.vertexOf[e.corners[0]], n.vertexOf[e.corners[1]]})
			default:
				return nil, strayElement(e, out)
			}
		}
		if out.Len() > 0 {
			groups = append(groups, out)
		}
	}
	return groups, nil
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
		func(v int32) string { return strconv.FormatUint(n.used[v].tag, 10) },
		func(t int32) string {
			e := n.elements[2][slices.Index(n.triangleOf, t)]
			return fmt.Sprintf("%d (%v)", e.tag, e.at)
		})
}
