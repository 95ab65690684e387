package tiled

import (
	"slices"

	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// This file applies the terms of a lumped.Layer, whose comment has the equations.

// Inertia is what the layer does to the mass, which gains q Linear + q² Quadratic.
type Inertia[F mesh.Float] struct {
	Shown int // as in Elements
	Shift float64
	// Places lists the places in the layer. Own is the part of their mass that its
	// triangles give.
	Places                 []int32
	Own, Linear, Quadratic []F
	// Near lists the places within a few triangles of the layer, ascending.
	Near []int32
	// Zoned holds what the zones' added mass gives to Linear and Quadratic, by unknown,
	// or nil.
	Zoned [2]*csr.Matrix[F]
	// Springs is by place, on sides with an impedance. Stretching one adds the force
	// Springs q ∂/∂t.
	Springs map[int32]F
}

// A Filter is q by the trapezoidal rule, for one length of step. Given u, it puts out
// Gain u + s, and the state s becomes Decay times that, plus Gain u.
type Filter struct{ Gain, Decay float64 }

// Filter returns the filter for a length of step.
func (l *Inertia[F]) Filter(step float64) Filter {
	half := l.Shift * step / 2
	return Filter{step / 2 / (1 + half), (1 - half) / (1 + half)}
}

// A stretch holds the terms of a group in the layer.
type stretch[F mesh.Float] struct {
	terms      [2][]F
	trace, det []float64 // of G, by tile
	offset     int       // of its state
}

func (a *Matrix[F]) addLayer(e Elements[F]) {
	for g := range a.eachGroup {
		if !g.tiles[0].stretched {
			continue
		}
		g.stretch = &stretch[F]{offset: a.memory}
		for power, term := range e.Layer.Terms {
			g.stretch.terms[power] = interleave(simd.Aligned[F](len(g.matrix)), term, g.tiles)
		}
		for _, t := range g.tiles {
			gradient := e.Layer.Gradient(t.first)
			g.stretch.trace, g.stretch.det = append(g.stretch.trace, gradient.Trace()), append(g.stretch.det, gradient.Det())
		}
		a.memory += 2 * a.components * len(g.source) * simd.Lanes[F]()
	}
	sum := func(factor func(t int32) float64) []F {
		return e.Mass.WeightedSum(e.Numbering, e.Layer.First, int32(len(e.Mesh.Triangles())), factor)
	}
	own, l := sum(func(int32) float64 { return 1 }), &Inertia[F]{Shown: e.Shown, Shift: e.Shift, Springs: map[int32]F{}}
	var unknowns []int
	for i, mass := range own {
		if mass > 0 {
			unknowns, l.Places, l.Own = append(unknowns, i), append(l.Places, a.layout.Place[i]), append(l.Own, mass)
		}
	}
	linear, quadratic := sum(func(t int32) float64 { return e.Layer.Gradient(t).Trace() }), sum(func(t int32) float64 { return e.Layer.Gradient(t).Det() })
	for _, i := range unknowns {
		l.Linear, l.Quadratic = append(l.Linear, linear[i]), append(l.Quadratic, quadratic[i])
	}
	for i, spring := range e.Springs {
		l.Springs[a.layout.Place[i]] = spring
	}
	l.Near, a.Inertia = a.nearLayer(e), l
}

func (a *Matrix[F]) nearLayer(e Elements[F]) (places []int32) {
	const rows = 4
	seen, row := make([]bool, e.Layer.First), e.Mesh.Triangles()[e.Layer.First:]
	var unknowns []int32
	for range rows {
		var next [][3]int32
		for _, z := range row {
			for _, v := range z {
				for _, t := range e.Mesh.TrianglesAround(v) {
					if t < e.Layer.First && !seen[t] {
						seen[t], next, unknowns = true, append(next, e.Mesh.Triangles()[t]), e.Numbering.AppendUnknowns(unknowns, t)
					}
				}
			}
		}
		row = next
	}
	for _, i := range unknowns {
		places = append(places, a.layout.Place[i])
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// ApplyStretched is Apply with the layer's terms, and takes their state one step further.
func (p *Product[F]) ApplyStretched(x []F, filter *Filter, use func(strip int, y []F), touched ...[]F) {
	p.filter = filter
	p.Apply(x, use, touched...)
	p.filter = nil
}

// Inside returns the product without the layer's triangles. It shares the storage of p.
func (p *Product[F]) Inside() strips.Product[F] { return inside[F]{p} }

type inside[F mesh.Float] struct{ *Product[F] }

func (p inside[F]) Apply(x []F, use func(strip int, y []F), touched ...[]F) {
	p.inside = true
	p.Product.Apply(x, use, touched...)
	p.inside = false
}

// addStretch adds (q A₁ + q² A₂) x/D to the products.
func (p *Product[F]) addStretch(operands *[2]simd.Operand[F], scratch []F, g *group[F]) {
	r, h := simd.Recurrence[F]{Gain: F(p.filter.Gain), Decay: F(p.filter.Decay)}, p.filter.Gain
	for lane, trace := range g.stretch.trace {
		det := g.stretch.det[lane]
		scale := 1 / (1 + h*(trace+h*det))
		r.Input[lane], r.Feedback[0][lane], r.Feedback[1][lane] = F(scale), F(scale*(trace+h*det)), F(scale*det)
	}
	var once, twice [2]simd.Operand[F]
	state := p.state[g.stretch.offset:]
	for c, v := range operands[:p.components] {
		size, border := len(v.Y), len(v.Border)
		once[c] = simd.Operand[F]{Y: v.Y, Border: scratch[:border], Inside: scratch[border:size]}
		twice[c] = simd.Operand[F]{Y: v.Y, Border: scratch[size:][:border], Inside: scratch[size+border : 2*size]}
		r.Step(once[c].Border, twice[c].Border, state, v.Border)
		r.Step(once[c].Inside, twice[c].Inside, state[2*border:], v.Inside)
		scratch, state = scratch[2*size:], state[2*size:]
	}
	p.addProduct(&once, g.stretch.terms[0], g, g)
	p.addProduct(&twice, g.stretch.terms[1], g, g)
}
