package order

import (
	"math"

	"github.com/swell/swell/internal/base/num"
)

// worstCost rejects separators far longer than a planar mesh would have, in
// units of the square root of the part's size.
const worstCost = 8

// levels sorts a part's vertices by their distance from a root. The vertices of
// one level that touch the next separate the nearer from the farther ones.
type levels struct {
	level []int32 // counted from 1; 0 is unvisited
	queue []int32 // the vertices by level

	// The best cut is the level queue[lo:hi]. Its cost is its length, raised by
	// the imbalance of the halves.
	lo, hi int
	cost   float64
}

// findSeparator leaves in d.best the best cut of p from two roots, the second
// farthest from the first, and reports whether it is worth using.
func (d *dissector) findSeparator(p *part) bool {
	n := len(p.order)
	d.best.search(p, int32(n-1))
	d.trial.search(p, d.best.queue[n-1])
	if d.trial.cost < d.best.cost {
		d.best, d.trial = d.trial, d.best
	}
	return d.best.cost <= worstCost*math.Sqrt(float64(n))
}

// search runs breadth first from root, and then through any other components.
func (l *levels) search(p *part, root int32) {
	n := len(p.order)
	level, queue := num.Zeros(l.level, len(p.names)), num.Resize(l.queue, n+1)
	for v := n; v < len(level); v++ {
		level[v] = none
	}
	*l = levels{level: level, queue: queue[:n], cost: math.Inf(1)}
	level[root], queue[0] = 1, root
	unvisited := int32(0)
	for lo, end, depth := 0, 1, int32(2); lo < n; depth++ {
		hi, touching := end, 0
		for _, v := range queue[lo:hi] {
			touches := 0
			for _, u := range p.neighbours(v) {
				if level[u] == 0 {
					level[u], queue[end] = depth, u
					end++
				}
				touches |= count(level[u] == depth)
			}
			touching += touches
		}
		l.consider(lo, hi, touching)
		if end == hi && end < n {
			for level[unvisited] != 0 {
				unvisited++
			}
			level[unvisited], queue[end] = depth, unvisited
			end++
		}
		lo = hi
	}
}

// consider keeps the level queue[lo:hi] if it gives the best cut so far.
func (l *levels) consider(lo, hi, length int) {
	n := len(l.queue)
	near, far := hi-length, n-hi
	if min(near, far) < n/8 {
		return
	}
	if cost := float64(length+1) * float64(n) * float64(n) / (4 * float64(near) * float64(far)); cost < l.cost {
		l.lo, l.hi, l.cost = lo, hi, cost
	}
}

// split returns the three sets of the best cut.
func (l *levels) split(p *part) (near, separator, far []int32) {
	first := l.lo
	for k := l.lo; k < l.hi; k++ {
		v, touches := l.queue[k], false
		for _, u := range p.neighbours(v) {
			touches = touches || l.level[u] > l.level[v]
		}
		if !touches {
			l.queue[first], l.queue[k] = v, l.queue[first]
			first++
		}
	}
	return l.queue[:first], l.queue[first:l.hi], l.queue[l.hi:]
}
