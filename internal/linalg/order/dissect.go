package order

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
)

// leafSize is the size up to which a part is left to minimum degree.
const leafSize = 16_000

// A part is a subgraph that fills its own stretch of the order. Its first
// len(order) vertices are its own. The others, its halo, lie on the separators
// around it and have no lists.
type part struct {
	Graph
	names []int32 // the vertices' numbers in the whole graph
	order []int32

	// The halves' graphs are written to spare, and get the part's own storage as
	// their spare, unless it is borrowed from the caller.
	spare    Graph
	borrowed bool
}

// take cuts the storage for a graph off that of g, or else allocates it.
func (g *Graph) take(vertices, edges int) Graph {
	if len(g.Start) <= vertices || len(g.Adjacent) < edges {
		return Graph{make([]int, vertices+1), make([]int32, edges)}
	}
	taken := Graph{g.Start[:vertices+1], g.Adjacent[:edges]}
	g.Start, g.Adjacent = g.Start[vertices+1:], g.Adjacent[edges:]
	return taken
}

// A dissector is the workspace of one goroutine.
type dissector struct {
	quotient    quotientGraph
	best, trial levels
	position    []int32
	closed      Graph
}

// dissect orders g by nested dissection: a separator goes last, after the two
// parts that it leaves, and these are independent tasks.
func dissect(ctx context.Context, order []int32, g Graph, serial bool) error {
	whole := &part{Graph: g, names: make([]int32, len(order)), order: order, borrowed: true}
	for v := range whole.names {
		whole.names[v] = int32(v)
	}
	if serial {
		return new(dissector).finish(ctx, whole)
	}
	pool := parallel.NewPool(func() *dissector { return new(dissector) })
	for parts := []*part{whole}; len(parts) > 0; {
		halves := make([][]*part, len(parts))
		err := pool.For(ctx, len(parts), func(d *dissector, i int) (err error) {
			if len(parts) >= 4*parallel.Workers() {
				return d.finish(ctx, parts[i])
			}
			halves[i], err = d.step(ctx, parts[i])
			return err
		})
		if err != nil {
			return err
		}
		parts = slices.Concat(halves...)
	}
	return nil
}

// finish orders all of p.
func (d *dissector) finish(ctx context.Context, p *part) error {
	halves, err := d.step(ctx, p)
	for i := 0; i < len(halves) && err == nil; i++ {
		err = d.finish(ctx, halves[i])
	}
	return err
}

// step orders a separator of p and returns the two halves or, if p is small or
// has no good separator, orders all of it.
func (d *dissector) step(ctx context.Context, p *part) ([]*part, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(p.order) <= leafSize || !d.findSeparator(p) {
		return nil, d.orderLeaf(ctx, p)
	}
	near, separator, far := d.best.split(p)
	for k, v := range separator {
		p.order[len(near)+len(far)+k] = p.names[v]
	}
	halves := []*part{d.extract(p, near, p.order), d.extract(p, far, p.order[len(near):])}
	if !p.borrowed {
		for _, half := range halves {
			half.spare = p.take(half.size(), len(half.Adjacent))
		}
	}
	return halves, nil
}

// extract returns the part of p with the given own vertices.
func (d *dissector) extract(p *part, vertices, order []int32) *part {
	position := num.Zeros(d.position, len(p.names)) // counted from 1
	d.position = position
	names := make([]int32, len(vertices), len(vertices)+len(vertices)/8)
	edges := 0
	for k, v := range vertices {
		position[v], names[k] = int32(k+1), p.names[v]
		edges += len(p.neighbours(v))
	}
	g := p.spare.take(len(vertices), edges)
	g.Start[0] = 0
	for k, v := range vertices {
		neighbours, list := p.neighbours(v), g.Adjacent[g.Start[k]:]
		g.Start[k+1] = g.Start[k] + len(neighbours)
		for i, u := range neighbours {
			if position[u] == 0 {
				names = append(names, p.names[u])
				position[u] = int32(len(names))
			}
			list[i] = position[u] - 1
		}
	}
	return &part{Graph: g, names: names, order: order[:len(vertices)]}
}

func (d *dissector) orderLeaf(ctx context.Context, p *part) error {
	d.closeHalo(p)
	if err := d.quotient.minimumDegree(ctx, p.order, &d.closed); err != nil {
		return err
	}
	for k, v := range p.order {
		p.order[k] = p.names[v]
	}
	return nil
}

// closeHalo stores in d.closed the graph of p with lists for the halo too.
func (d *dissector) closeHalo(p *part) {
	own, n := int32(len(p.order)), len(p.names)
	next := num.Zeros(d.closed.Start, n+2)
	for _, u := range p.Adjacent {
		if u >= own {
			next[u+2]++
		}
	}
	copy(next, p.Start)
	next[own+1] = len(p.Adjacent)
	for u := int(own); u < n; u++ {
		next[u+2] += next[u+1]
	}
	adjacent := num.Resize(d.closed.Adjacent, next[n+1])
	copy(adjacent, p.Adjacent)
	for v := range own {
		for _, u := range p.neighbours(v) {
			if u >= own {
				adjacent[next[u+1]] = v
				next[u+1]++
			}
		}
	}
	d.closed = Graph{next[:n+1], adjacent}
}
