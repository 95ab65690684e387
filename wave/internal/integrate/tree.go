package integrate

import (
	"container/heap"
	"context"
	"math"

	"github.com/swell/swell/mesh"
)

// deepest bounds the splits of a cell, which a singularity would otherwise take past
// the precision of the coordinates.
const deepest = 24

// A tree holds the cells of a region while they are being split.
type tree[F mesh.Float] struct {
	*estimator[F]
	estimates []estimate        // of each whole item
	roots     map[int32]*node   // of the items that have been visited
	atVertex  map[int32][]int32 // the items at each vertex, if they are edges
	queue     queue
	total     estimate
	splits    int // those that may still be made
}

// A node is a cell with a circle around it, and its parts if it has been split.
type node struct {
	cell
	estimate
	item         int32
	x, y, radius float64 // the centre is relative to the mesh's first vertex
	parts        []*node
}

func newTree[F mesh.Float](e *estimator[F], estimates []estimate, splits int) *tree[F] {
	t := &tree[F]{estimator: e, estimates: estimates, roots: map[int32]*node{}, atVertex: map[int32][]int32{}, splits: splits}
	for item, edge := range e.edges {
		for _, v := range e.mesh.Edges()[edge] {
			t.atVertex[v] = append(t.atVertex[v], int32(item))
		}
	}
	for item, found := range estimates {
		if t.total = t.total.plus(found); found.err > 0 {
			t.queue = append(t.queue, entry{err: found.err, item: int32(item)})
		}
	}
	heap.Init(&t.queue)
	return t
}

func (t *tree[F]) newNode(item int32, c cell, found estimate) *node {
	n, count := &node{cell: c, estimate: found, item: item}, t.dimension()+1
	var corners [3][2]float64
	for k, at := range c.corners[:count] {
		for j, p := range t.mesh.Points(c.triangle) {
			dx, dy := p.Sub(t.mesh.Vertices()[0])
			corners[k] = [2]float64{corners[k][0] + at[j]*dx, corners[k][1] + at[j]*dy}
		}
		n.x, n.y = n.x+corners[k][0]/float64(count), n.y+corners[k][1]/float64(count)
	}
	for _, p := range corners[:count] {
		n.radius = max(n.radius, math.Hypot(p[0]-n.x, p[1]-n.y))
	}
	return n
}

func (t *tree[F]) root(item int32) *node {
	if t.roots[item] == nil {
		t.roots[item] = t.newNode(item, t.whole(item), t.estimates[item])
	}
	return t.roots[item]
}

// refine splits the cell with the largest error, again and again. The larger cells
// that touch it are split too, since a narrow peak that one cell has found may lie
// partly in a neighbour whose points have all missed it.
func (t *tree[F]) refine(ctx context.Context, tolerance float64) error {
	for t.splits > 0 && len(t.queue) > 0 && t.total.err > tolerance*t.total.size && ctx.Err() == nil {
		top := heap.Pop(&t.queue).(entry)
		n := top.node
		if n == nil {
			n = t.root(top.item)
		}
		if n.parts != nil {
			continue
		}
		t.divide(n)
		for _, v := range t.vertices(n.item) {
			around := t.atVertex[v]
			if t.edges == nil {
				around = t.mesh.TrianglesAround(v)
			}
			for _, item := range around {
				t.divideNear(t.root(item), n)
			}
		}
	}
	return ctx.Err()
}

func (t *tree[F]) vertices(item int32) []int32 {
	if t.edges != nil {
		return t.mesh.Edges()[t.edges[item]][:]
	}
	return t.mesh.Triangles()[item][:]
}

// divideNear splits the cells within n that are near the target, down to its size.
func (t *tree[F]) divideNear(n, target *node) {
	if n.radius < 1.5*target.radius || math.Hypot(n.x-target.x, n.y-target.y) > 1.01*(n.radius+target.radius) {
		return
	}
	if n.parts == nil {
		t.divide(n)
	}
	for _, part := range n.parts {
		t.divideNear(part, target)
	}
}

// divide splits a cell, unless it is too small or the data are not finite in a part.
func (t *tree[F]) divide(n *node) {
	if n.depth >= deepest {
		return
	}
	t.splits--
	cells, count := t.split(&n.cell)
	parts := make([]*node, count)
	for k := range parts {
		found, ok := t.judge(&cells[k])
		if !ok {
			return
		}
		parts[k] = t.newNode(n.item, cells[k], found)
	}
	n.parts, t.total = parts, t.total.plus(estimate{-n.err, -n.size})
	for _, part := range parts {
		t.total = t.total.plus(part.estimate)
		heap.Push(&t.queue, entry{err: part.err, node: part})
	}
}

// leaves calls visit for the cells within n that are not split.
func (n *node) leaves(visit func(*node)) {
	if n.parts == nil {
		visit(n)
	}
	for _, part := range n.parts {
		part.leaves(visit)
	}
}

// An entry stands for a node, or else for a whole item that may have none yet.
type entry struct {
	err  float64
	node *node
	item int32
}

// A queue is a heap with the largest error first.
type queue []entry

func (q queue) Len() int { return len(q) }

func (q queue) Less(i, j int) bool { return q[i].err > q[j].err }

func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }

func (q *queue) Push(e any) { *q = append(*q, e.(entry)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
