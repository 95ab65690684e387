package order

import (
	"context"
	"slices"
)

const (
	bucketCount    = 1 << 9
	pivotsPerCheck = 1 << 8 // of the context
)

// minimumDegree orders the first len(order) vertices of g by the approximate
// minimum degree rule of Amestoy, Davis and Duff (1996). The other vertices are
// taken to be eliminated later.
func (q *quotientGraph) minimumDegree(ctx context.Context, order []int32, g *Graph) error {
	sparse := q.load(order, g)
	for step, done := 0, 0; done < sparse; step++ {
		if step%pivotsPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		pivot := q.queue.pop()
		q.eliminate(pivot)
		for v := pivot; ; {
			order[done] = v
			done++
			if v = q.nodes[v].member; v == pivot {
				break
			}
		}
	}
	return nil
}

// eliminate turns the variable pivot into an element.
func (q *quotientGraph) eliminate(pivot int32) {
	clique := q.formClique(pivot)
	q.measureElements(clique)
	collision := false
	for _, v := range clique {
		if q.updateVariable(v, pivot) {
			collision = true
		}
	}
	q.heaviest = max(q.heaviest, q.nodes[pivot].degree)
	q.stamp += int(q.heaviest) + 1
	if collision {
		q.mergeTwins(clique)
	}
	q.requeue(clique, pivot)
}

// formClique lists the variables that pivot reaches, directly or through its
// elements, which it absorbs.
func (q *quotientGraph) formClique(pivot int32) []int32 {
	p := &q.nodes[pivot]
	q.remaining -= p.weight
	p.weight, p.degree = 0, 0
	start, list := len(q.lists), q.list(p)
	for _, e := range list[:p.elements] {
		if element := &q.nodes[e]; element.mark != absorbed {
			p.degree += q.enlist(q.list(element))
			element.mark = absorbed
		}
	}
	p.degree += q.enlist(list[p.elements:])
	p.start = start
	return q.lists[start:]
}

// enlist adds to the clique those variables that it lacks and returns their weight.
func (q *quotientGraph) enlist(variables []int32) (weight int32) {
	nodes, end := q.nodes, len(q.lists)
	lists := slices.Grow(q.lists, len(variables))[:end+len(variables)]
	for _, v := range variables {
		w := nodes[v].weight
		lists[end] = v
		end += count(w > 0)
		weight += max(w, 0)
		nodes[v].weight = min(w, -w)
	}
	q.lists = lists[:end]
	return weight
}

// count is 1 for true. It stands in for branches that cannot be predicted.
func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// measureElements marks each element that meets the clique with its weight
// outside it.
func (q *quotientGraph) measureElements(clique []int32) {
	nodes, stamp := q.nodes, q.stamp
	for _, v := range clique {
		q.queue.remove(v)
		variable := &nodes[v]
		weight := int(-variable.weight)
		for _, e := range q.lists[variable.start:][:variable.elements] {
			element := &nodes[e]
			mark, whole := element.mark, stamp+int(element.degree)
			live := count(mark != absorbed)
			mark += count(mark < stamp) * (whole - mark)
			element.mark = live * (mark - weight)
		}
	}
}

// updateVariable prunes the list of v, adds the element pivot to it, and bounds
// its degree outside the clique. It files v under the hash of its list and
// reports whether that bucket was in use.
func (q *quotientGraph) updateVariable(v, pivot int32) (collision bool) {
	nodes, stamp := q.nodes, q.stamp
	variable := &nodes[v]
	list := q.list(variable)
	kept, degree, hash := 0, 0, 0
	for _, e := range list[:variable.elements] {
		// An element with nothing outside the clique is absorbed as well.
		element := &nodes[e]
		keep := count(element.mark > stamp)
		degree += keep * (element.mark - stamp)
		hash += keep * int(e)
		element.mark *= keep
		list[kept] = e
		kept += keep
	}
	elements := kept
	for _, u := range list[variable.elements:] {
		weight := int(nodes[u].weight)
		keep := count(weight > 0)
		degree += keep * weight
		hash += keep * int(u)
		list[kept] = u
		kept += keep
	}
	if kept == 0 && v < q.free {
		// All its neighbours are in the clique, so it can go with the pivot.
		nodes[pivot].degree += variable.weight
		q.remaining += variable.weight
		q.merge(pivot, v)
		return false
	}
	// The list has lost the pivot or one of its elements, which makes room. Only
	// an edge listed at one end can prevent that, and then an entry is forgotten.
	kept = min(kept, len(list)-1)
	elements = min(elements, kept)
	list[kept] = list[elements]
	list[elements] = list[0]
	list[0] = pivot
	variable.length, variable.elements = int32(kept+1), int32(elements+1)
	variable.degree = int32(min(int(variable.degree), degree))
	variable.hash = uint32(hash)
	bucket := &q.buckets[variable.hash%bucketCount]
	variable.nextBucket, *bucket = *bucket, v
	return variable.nextBucket != none
}

// merge moves the vertices of v into the ring of keeper and retires v.
func (q *quotientGraph) merge(keeper, v int32) {
	a, b := &q.nodes[keeper], &q.nodes[v]
	a.member, b.member = b.member, a.member
	b.weight = 0
}

// mergeTwins merges the variables of the clique that have the same list.
func (q *quotientGraph) mergeTwins(clique []int32) {
	for _, v := range clique {
		variable := &q.nodes[v]
		if variable.weight == 0 {
			continue
		}
		for u := variable.nextBucket; u != none; u = q.nodes[u].nextBucket {
			other := &q.nodes[u]
			if other.hash == variable.hash && other.weight != 0 && (u < q.free) == (v < q.free) && q.sameList(variable, other) {
				other.weight += variable.weight
				q.merge(u, v)
				break
			}
		}
	}
}

func (q *quotientGraph) sameList(a, b *node) bool {
	if a.length != b.length || a.elements != b.elements {
		return false
	}
	mark := q.stamp
	q.stamp++
	for _, v := range q.list(a)[1:] {
		q.nodes[v].mark = mark
	}
	for _, v := range q.list(b)[1:] {
		if q.nodes[v].mark != mark {
			return false
		}
	}
	return true
}

// requeue completes the degrees of the clique's surviving variables and makes
// them the list of the element pivot.
func (q *quotientGraph) requeue(clique []int32, pivot int32) {
	p, kept := &q.nodes[pivot], 0
	for _, v := range clique {
		variable := &q.nodes[v]
		q.buckets[variable.hash%bucketCount] = none
		if variable.weight == 0 {
			continue
		}
		variable.weight = -variable.weight
		variable.degree = min(variable.degree+p.degree, q.remaining) - variable.weight
		if v < q.free {
			q.queue.push(v, variable.degree)
		}
		clique[kept] = v
		kept++
	}
	p.length = int32(kept)
	q.lists = q.lists[:p.start+kept]
}
