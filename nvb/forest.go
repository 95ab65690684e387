package nvb

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// A forest holds the bisection tree of each triangle of a mesh. Nodes 0, 1, …
// are those triangles, and the leaves are the refined mesh.
type forest[F mesh.Float] struct {
	coarse    *mesh.Mesh[F]
	limits    Limits
	points    []mesh.Point[F]
	nodes     []node
	edges     []edge
	pending   []int32 // leaves with a hanging node
	refined   int     // calls of refine
	truncated bool
}

type node struct {
	vertices [3]int32
	edges    [3]int32
	root     int32
	children int32 // the first of two, or 0 in a leaf
}

type edge struct {
	sides    [2]int32 // the leaves that have the whole edge, or -1
	midpoint int32    // 0 until it is split
	halves   int32    // the first of two, which starts at the lower vertex
}

// newForest returns the unrefined forest of m, if about the given number of
// triangles is within the limits.
func newForest[F mesh.Float](m *mesh.Mesh[F], estimate float64, limits Limits) (*forest[F], error) {
	if err := limits.Check(estimate); err != nil {
		return nil, err
	}
	roots := len(m.Triangles())
	cuts := max(0, int(estimate)-roots)*5/4 + roots/8 // room, so that the arrays need not be copied
	f := &forest[F]{
		coarse: m,
		limits: limits,
		points: append(make([]mesh.Point[F], 0, len(m.Vertices())+cuts/2), m.Vertices()...),
		nodes:  num.Make[node](roots + 2*cuts)[:roots],
		edges:  num.Make[edge](len(m.Edges()) + 2*cuts)[:len(m.Edges())],
	}
	for t, z := range m.Triangles() {
		f.nodes[t] = node{vertices: z, edges: m.TriangleEdges(int32(t)), root: int32(t)}
	}
	for e := range f.edges {
		f.edges[e].sides = m.EdgeTriangles(int32(e))
	}
	return f, nil
}

func (f *forest[F]) isLeaf(t int32) bool { return f.nodes[t].children == 0 }

func (f *forest[F]) leafCount() int { return (len(f.nodes) + len(f.coarse.Triangles())) / 2 }

func (f *forest[F]) corners(t int32) [3]mesh.Point[F] {
	z := &f.nodes[t].vertices
	return [3]mesh.Point[F]{f.points[z[0]], f.points[z[1]], f.points[z[2]]}
}

// refine bisects t, unless it has been, and then what conformity asks for. A
// triangle at the resolution of its coordinates is left whole.
func (f *forest[F]) refine(ctx context.Context, t int32) error {
	if !f.isLeaf(t) {
		return nil
	}
	if !f.canBisect(t) {
		f.truncated = true
		return nil
	}
	for f.pending = append(f.pending, t); len(f.pending) > 0; {
		t, f.pending = f.pending[len(f.pending)-1], f.pending[:len(f.pending)-1]
		if f.isLeaf(t) {
			f.bisect(t)
		}
	}
	if f.refined++; f.refined%(1<<12) != 1 {
		return nil
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return f.limits.Check(float64(f.leafCount()))
}

// canBisect reports whether leaf t is resolved, and also the chain of neighbours
// across refinement edges that would be cut with it. These may be a few times
// thinner, so that only slivers hold t back.
func (f *forest[F]) canBisect(t int32) bool {
	const allowance = 4
	if !resolved(f.corners(t), 1) {
		return false
	}
	// The chain may run into a cycle, which Brent's moving anchor finds.
	for anchor, steps := t, 1; ; steps++ {
		e := f.nodes[t].edges[1]
		switch t = f.edges[e].sides[0] + f.edges[e].sides[1] - t; {
		case t < 0 || t == anchor:
			return true
		case !resolved(f.corners(t), allowance):
			return false
		case f.nodes[t].edges[1] == e:
			return true
		case steps&(steps-1) == 0:
			anchor = t
		}
	}
}

// refineWhile refines until wanted holds for no leaf.
func (f *forest[F]) refineWhile(ctx context.Context, wanted func(t int32) bool) error {
	for t := int32(0); int(t) < len(f.nodes); t++ {
		if f.isLeaf(t) && wanted(t) {
			if err := f.refine(ctx, t); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *forest[F]) bisect(t int32) {
	parent := f.nodes[t]
	z, e := parent.vertices, parent.edges
	if f.edges[e[1]].midpoint == 0 {
		f.split(e[1], z[0], z[2], t)
	}
	m, half0, half2 := f.edges[e[1]].midpoint, f.edges[e[1]].halves, f.edges[e[1]].halves+1
	if z[2] < z[0] {
		half0, half2 = half2, half0
	}
	left, right, inner := int32(len(f.nodes)), int32(len(f.nodes))+1, int32(len(f.edges))
	f.nodes[t].children = left
	f.edges = append(f.edges, edge{sides: [2]int32{left, right}})
	f.nodes = append(f.nodes,
		node{vertices: [3]int32{z[1], m, z[0]}, edges: [3]int32{half0, e[2], inner}, root: parent.root},
		node{vertices: [3]int32{z[2], m, z[1]}, edges: [3]int32{inner, e[0], half2}, root: parent.root})
	f.attach(half0, -1, left)
	f.attach(e[2], t, left)
	f.attach(e[0], t, right)
	f.attach(half2, -1, right)
}

// split gives edge e, from a to b, a midpoint, which hangs in the leaf across from t.
func (f *forest[F]) split(e, a, b, t int32) {
	p, q := f.points[a], f.points[b]
	f.edges[e].midpoint, f.edges[e].halves = int32(len(f.points)), int32(len(f.edges))
	f.points = append(f.points, mesh.Point[F]{X: (p.X + q.X) / 2, Y: (p.Y + q.Y) / 2})
	f.edges = append(f.edges, edge{sides: [2]int32{-1, -1}}, edge{sides: [2]int32{-1, -1}})
	if across := f.edges[e].sides[0] + f.edges[e].sides[1] - t; across >= 0 {
		f.pending = append(f.pending, across)
	}
}

// attach puts leaf in the place of old at edge e.
func (f *forest[F]) attach(e, old, leaf int32) {
	sides := &f.edges[e].sides
	if sides[0] == old {
		sides[0] = leaf
	} else {
		sides[1] = leaf
	}
	if f.edges[e].midpoint != 0 {
		f.pending = append(f.pending, leaf)
	}
}

// appendLeaves appends the leaves at and below t.
func (f *forest[F]) appendLeaves(leaves []int32, t int32) []int32 {
	if f.isLeaf(t) {
		return append(leaves, t)
	}
	return f.appendLeaves(f.appendLeaves(leaves, f.nodes[t].children), f.nodes[t].children+1)
}

// result lists the leaves of each tree along its Sierpiński curve and numbers
// the new vertices as it meets them, so that neighbours are close in memory.
func (f *forest[F]) result(ctx context.Context) (*Result[F], error) {
	if err := f.limits.Check(float64(f.leafCount())); err != nil {
		return nil, err
	}
	old := len(f.coarse.Vertices())
	number := make([]int32, len(f.points))
	for v := range old {
		number[v] = int32(v)
	}
	midpoints := slices.Grow([][2]int32(nil), len(f.points)-old)
	triangles := num.Make[[3]int32](f.leafCount())[:0]
	ancestors := num.Make[int32](f.leafCount())[:0]
	var walk func(t, backward int32)
	walk = func(t, backward int32) {
		n := &f.nodes[t]
		z := [3]int32{number[n.vertices[0]], number[n.vertices[1]], number[n.vertices[2]]}
		if n.children == 0 {
			triangles, ancestors = append(triangles, z), append(ancestors, n.root)
			return
		}
		if m := f.nodes[n.children].vertices[1]; number[m] == 0 {
			number[m] = int32(old + len(midpoints))
			midpoints = append(midpoints, [2]int32{z[0], z[2]})
		}
		walk(n.children+backward, 1-backward)
		walk(n.children+1-backward, 1-backward)
	}
	for t := range f.coarse.Triangles() {
		if t%(1<<12) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		walk(int32(t), 0)
	}
	f.points, f.nodes, f.edges = nil, nil, nil
	b, err := mesh.NewBiscale(ctx, f.coarse, midpoints, triangles, ancestors)
	if err != nil {
		return nil, err
	}
	return &Result[F]{Mesh: b, Truncated: f.truncated}, nil
}
