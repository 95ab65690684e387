package order

import (
	"math"

	"github.com/swell/swell/internal/base/num"
)

// A quotientGraph represents a partly eliminated graph. Its nodes are variables,
// which await elimination, and elements, the cliques that elimination leaves.
// Variables with the same neighbours are merged into one of greater weight.
type quotientGraph struct {
	nodes []node
	lists []int32 // the nodes' lists; each element's is appended
	queue degreeQueue

	free      int32 // variables from here on are the halo: counted, never eliminated
	remaining int32 // total weight of the variables
	heaviest  int32 // bounds the weight of every element
	stamp     int   // above every mark of earlier steps
	buckets   []int32
}

// A node is a variable or, once eliminated, an element.
type node struct {
	// start and length locate the list. A variable's has its elements and then
	// its variables; an element's has variables.
	start int
	// mark is absorbed for an element that is gone. Otherwise, if it is at least
	// the stamp, the excess is the element's weight outside the pivot's clique.
	mark     int
	length   int32
	elements int32
	// weight counts the vertices that a variable stands for. It is negated in
	// the pivot's clique, and zero for what is no variable.
	weight int32
	// degree bounds the weight of a variable's neighbours; it is the weight of
	// an element's variables.
	degree     int32
	member     int32 // the next in the ring of vertices merged together
	nextBucket int32
	hash       uint32
}

const (
	absorbed = 0
	none     = -1
)

func (q *quotientGraph) list(v *node) []int32 { return q.lists[v.start : v.start+int(v.length)] }

// load starts from g, and returns how many of the first len(order) vertices are
// left to order: those of very high degree, which would make every step slow,
// are put at the end at once.
func (q *quotientGraph) load(order []int32, g *Graph) int {
	n, sparse := g.size(), len(order)
	q.nodes = num.Resize(q.nodes, n)
	q.lists = num.Resize(q.lists, 2*len(g.Adjacent))[:len(g.Adjacent)]
	q.free, q.remaining, q.heaviest, q.stamp = int32(len(order)), 0, 0, absorbed+2
	q.queue.reset(n)
	q.buckets = num.Resize(q.buckets, bucketCount)
	for b := range q.buckets {
		q.buckets[b] = none
	}

	denseDegree := max(16, int(5*math.Sqrt(float64(n))))
	for v := range int32(n) {
		q.nodes[v] = node{start: g.Start[v], mark: absorbed + 1, member: v}
		if len(g.neighbours(v)) <= denseDegree {
			q.nodes[v].weight = 1
			q.remaining++
		} else if v < q.free {
			sparse--
			order[sparse] = v
		}
	}
	for v := range int32(n) {
		if q.nodes[v].weight != 0 {
			q.loadVariable(v, g.neighbours(v))
		}
	}
	return sparse
}

func (q *quotientGraph) loadVariable(v int32, neighbours []int32) {
	variable := &q.nodes[v]
	list, length := q.lists[variable.start:], int32(0)
	for _, u := range neighbours {
		list[length] = u
		weight := q.nodes[u].weight
		if u == v {
			weight = 0
		}
		length += weight
	}
	variable.length, variable.degree = length, length
	if v < q.free {
		q.queue.push(v, length)
	}
}

// A degreeQueue keeps variables in one ring per degree.
type degreeQueue struct {
	links  []link // the variables', then the head of each ring
	heads  int32
	lowest int32 // no ring below has a variable
}

type link struct{ previous, next int32 }

func (d *degreeQueue) reset(n int) {
	d.links = num.Resize(d.links, 2*n+1)
	d.heads, d.lowest = int32(n), int32(n)
	for i := range d.links {
		d.links[i] = link{int32(i), int32(i)}
	}
}

func (d *degreeQueue) push(v, degree int32) {
	head := d.heads + degree
	first := d.links[head].next
	d.links[v] = link{head, first}
	d.links[first].previous, d.links[head].next = v, v
	d.lowest = min(d.lowest, degree)
}

// remove does nothing to a variable that was never pushed.
func (d *degreeQueue) remove(v int32) {
	l := d.links[v]
	d.links[l.previous].next, d.links[l.next].previous = l.next, l.previous
}

func (d *degreeQueue) pop() int32 {
	for ; ; d.lowest++ {
		if v := d.links[d.heads+d.lowest].next; v < d.heads {
			d.remove(v)
			return v
		}
	}
}
