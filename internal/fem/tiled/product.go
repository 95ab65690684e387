package tiled

import (
	"cmp"
	"slices"

	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// A Product is a [strips.Product] that works in two rounds. The first multiplies
// each group, which completes the nodes inside its tiles. The second sums the
// skeleton from the groups' borders, in a fixed order.
type Product[F mesh.Float] struct {
	*Matrix[F]
	team                *parallel.Team
	onRuns, onLoose     [][]F // the groups' products, for each component
	scratch             [][]F // for each worker
	multiply, sumBorder func(worker, part int)

	// arrival is, for each strip of a component, the earliest time at which it may
	// differ from zero.
	arrival []float64
	now     float64
	state   []F // of the layer

	x       []F
	touched [][]F
	use     func(strip int, y []F)
	filter  *Filter // nil unless the layer's state takes part
	inside  bool    // the layer is left out
}

// NewProduct implements [strips.Matrix], and returns a *[Product].
func (a *Matrix[F]) NewProduct() strips.Product[F] {
	p := &Product[F]{Matrix: a, team: parallel.NewTeam(len(a.parts)), arrival: make([]float64, a.strips), state: simd.Aligned[F](a.memory)}
	for range a.components {
		p.onRuns = append(p.onRuns, simd.Aligned[F](2*a.runs+len(a.parts)*longestRun))
		p.onLoose = append(p.onLoose, simd.Aligned[F](a.loose))
	}
	for range p.team.Workers() {
		p.scratch = append(p.scratch, simd.Aligned[F](4*a.components*a.widest))
	}
	p.multiply, p.sumBorder = p.multiplyGroups, p.sumSkeleton
	return p
}

// Team implements [strips.Product].
func (p *Product[F]) Team() *parallel.Team { return p.team }

// PartOf implements [strips.Product].
func (p *Product[F]) PartOf(strip int) int {
	part, _ := slices.BinarySearchFunc(p.parts, strip%p.strips, func(p part[F], strip int) int { return cmp.Compare(p.strip, strip) })
	return part
}

// Apply implements [strips.Product]. It takes the layer's triangles as if they were
// not stretched.
func (p *Product[F]) Apply(x []F, use func(strip int, y []F), touched ...[]F) {
	p.x, p.use, p.touched = x, use, touched
	p.team.RunOn(p.multiply)
	p.team.RunOn(p.sumBorder)
}

func (p *Product[F]) multiplyGroups(worker, part int) {
	groups := p.parts[part].groups
	for i := range groups {
		if p.arrival[groups[i].strip] <= p.now {
			p.multiplyGroup(&groups[i], &groups[min(i+1, len(groups)-1)], p.scratch[worker])
		}
	}
}

func (p *Product[F]) multiplyGroup(g, next *group[F], scratch []F) {
	size, border := len(g.source)*simd.Lanes[F](), g.border*simd.Lanes[F]()
	var operands [2]simd.Operand[F]
	for c := range p.components {
		x := p.x[c*p.length:]
		operands[c] = simd.Operand[F]{Y: scratch[:size], Border: scratch[size:][:border], Inside: x[p.layout.Starts[g.strip]:][:size-border]}
		p.gather(operands[c].Border, g, x)
		clear(operands[c].Y)
		scratch = scratch[size+border:]
	}
	if g.stretch == nil || !p.inside {
		p.addProduct(&operands, g.matrix, g, next)
	}
	if g.stretch != nil && p.filter != nil {
		p.addStretch(&operands, scratch, g)
	}
	for c := range p.components {
		p.use(c*p.strips+g.strip, p.scatter(operands[c].Y, g, c))
	}
}

// addProduct multiplies the components of a group with one of its matrices.
// Meanwhile it fetches what its user and the next group will need.
func (p *Product[F]) addProduct(operands *[2]simd.Operand[F], matrix []F, g, next *group[F]) {
	for c := range p.components {
		here := c*p.length + p.layout.Starts[g.strip]
		hot := &operands[c].Y[0]
		ahead := simd.Streams[F]{hot, hot, hot, &p.x[c*p.length+p.layout.Starts[next.strip]], &next.matrix[c*len(next.matrix)/2]}
		for k, vector := range p.touched {
			ahead[k] = &vector[here]
		}
		simd.AddElements(&operands[c], matrix, g.cells, &ahead)
		matrix = matrix[lumped.TriangleLen(p.nodes)*simd.Lanes[F]():]
	}
	if p.components == 2 {
		simd.AddCoupling(&operands[0], &operands[1], matrix, g.cells)
	}
}

// gather fills the border of a group from one component of a vector.
func (a *Matrix[F]) gather(nodes []F, g *group[F], x []F) {
	if g.entries == nil {
		simd.Gather(nodes, x, g.places)
		return
	}
	lanes := simd.Lanes[F]()
	if len(g.tiles) < lanes {
		clear(nodes) // What was left there might not be finite.
	}
	for k := 0; k < 3 && g.runsFrom != nil; k++ {
		simd.GatherRuns(nodes[(3+k*g.run)*lanes:][:g.run*lanes], x, g.runsFrom[k*lanes:])
	}
	places := g.places[:len(g.entries)]
	for k, entry := range g.entries {
		nodes[entry] = x[places[k]]
	}
}

// scatter stores the border of a group's product in component c, and returns the inside.
func (p *Product[F]) scatter(nodes []F, g *group[F], c int) []F {
	lanes := simd.Lanes[F]()
	for k := 0; k < 3 && g.runsTo != nil; k++ {
		simd.ScatterRuns(p.onRuns[c], nodes[(3+k*g.run)*lanes:][:g.run*lanes], g.runsTo[k*lanes:])
	}
	if g.entries == nil {
		copy(p.onLoose[c][g.offset:], nodes[:len(g.places)])
	}
	simd.Gather(p.onLoose[c][g.offset:], nodes, g.entries)
	return nodes[g.border*lanes:]
}

func (p *Product[F]) sumSkeleton(worker, number int) {
	part := &p.parts[number]
	if p.arrival[part.strip] > p.now {
		return
	}
	y := p.scratch[worker][:p.layout.Starts[part.strip+1]-p.layout.Starts[part.strip]]
	for c, onRuns := range p.onRuns {
		copy(y[:part.inRuns], onRuns[part.firstRun:])
		simd.Axpy(y, 1, onRuns[p.runs+part.firstRun:][:part.inRuns])
		clear(y[part.inRuns:])
		for _, layer := range part.layers {
			simd.AddGathered(y[part.inRuns:], p.onLoose[c], layer)
		}
		p.use(c*p.strips+part.strip, y)
	}
}
