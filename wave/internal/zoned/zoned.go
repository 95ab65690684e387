// Package zoned discretizes a medium by the lumped elements. It chooses the time step, and
// puts the triangles that would not allow it into zones.
package zoned

import (
	"context"
	"math"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/fem/tiled"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/accuracy"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/sizing"
)

// A Discretization is a layout's space with its system.
type Discretization[F mesh.Float] struct {
	Space  *assembly.Lagrange[F]
	System timestep.System[F]
	// MaxEigenvalue bounds those of the system, and Step is the one that meets the budget.
	MaxEigenvalue, Step float64
	Estimate            accuracy.Estimate
	// Zoned counts the triangles in zones. Limiting is the one outside them with the largest eigenvalue.
	Zoned    int
	Limiting int32
}

// elements holds the element matrices of a medium.
type elements[F mesh.Float] struct {
	space         *assembly.Lagrange[F]
	numbering     lumped.Numbering
	medium        *medium.Medium[F]
	stiffness     *lumped.Stiffness[F]
	mass, damping *lumped.Mass[F] // the damping may be nil
	largest       []float64       // eigenvalue of each triangle
}

// New discretizes the material on the layout's mesh.
func New[F mesh.Float](ctx context.Context, l sizing.Layout[F], material medium.Material[F], boundary medium.Boundary) (*Discretization[F], error) {
	e, err := integrate(ctx, l, material)
	if err != nil {
		return nil, err
	}
	sides, err := medium.FindSides(l.Mesh, boundary)
	if err != nil {
		return nil, err
	}
	d := &Discretization[F]{Space: e.space}
	d.System.Fixed, d.System.Operator = e.space.EdgeNodes(sides[medium.Dirichlet]), new(assembly.Operator[F])
	d.chooseStep(l, e)
	return d, parallel.All(
		func() error {
			return tiled.Build(ctx, d.System.Operator, tiled.Elements[F]{Stiffness: e.stiffness, Numbering: e.numbering, Mass: e.mass})
		},
		func() error { return d.assembleInertia(ctx, e, sides) })
}

func integrate[F mesh.Float](ctx context.Context, l sizing.Layout[F], material medium.Material[F]) (e *elements[F], err error) {
	e = new(elements[F])
	if e.space, err = assembly.NewLumped(l.Mesh, l.Degree); err != nil {
		return nil, err
	}
	e.numbering = lumped.Numbering{Nodes: e.space.Dim(), Components: 1, TriangleNodes: e.space.TriangleNodes}
	if e.medium, err = medium.New(l.Mesh, material); err != nil {
		return nil, err
	}
	coefficient := func(c assembly.Coefficient[F]) lumped.Coefficient[F] {
		return lumped.Coefficient[F]{At: c, Uniform: e.medium.Uniform, Tolerance: max(l.Budget/4, 30*num.Eps[F]())}
	}
	if e.stiffness, err = lumped.NewStiffness(ctx, l.Mesh, l.Degree, coefficient(e.medium.Stiffness())); err == nil {
		e.mass, err = lumped.NewMass(ctx, l.Mesh, l.Degree, coefficient(e.medium.Mass()))
	}
	if damping := e.medium.Damping(); err == nil && damping != nil {
		e.damping, err = lumped.NewMass(ctx, l.Mesh, l.Degree, coefficient(damping))
	}
	if err != nil {
		return nil, e.medium.Explain(err)
	}
	e.largest = lumped.Largest(e.stiffness, e.mass)
	return e, nil
}

// assembleInertia makes the mass and the damping of the system.
func (d *Discretization[F]) assembleInertia(ctx context.Context, e *elements[F], sides medium.Sides) error {
	zones, err := lumped.NewZones(ctx, e.stiffness, e.mass, e.largest, d.MaxEigenvalue)
	if err != nil {
		return err
	}
	d.Zoned = len(zones.Triangles)
	assemble := func(m *lumped.Mass[F], factor func(int32) float64) *assembly.Matrix[F] {
		return (*assembly.Matrix[F])(lumped.Assemble(zones, m.Sum(e.numbering), e.numbering, factor))
	}
	d.System.Mass = assemble(e.mass, func(int32) float64 { return 1 })
	if e.damping != nil && slices.Max(e.damping.Totals) > 0 {
		// The added mass is damped like the rest, which keeps even damping in proportion to the mass.
		d.System.Damping = assemble(e.damping, func(t int32) float64 { return e.damping.Totals[t] / e.mass.Totals[t] })
	}
	if len(sides[medium.Absorbing]) == 0 {
		return nil
	}
	// The nodes of an edge are no rule of the full order, so this term is not lumped.
	absorption, err := assembly.Bilinear(ctx, e.space, assembly.Region{Edges: sides[medium.Absorbing]},
		func(u, v assembly.Value[F], at assembly.Site[F]) F {
			return u.U * v.U * e.medium.Impedance(at.Triangle, at.Point)
		})
	if err != nil {
		return e.medium.Explain(err)
	}
	if d.System.Damping != nil {
		absorption = (*assembly.Matrix[F])(csr.Add((*csr.Matrix[F])(absorption), 1, (*csr.Matrix[F])(d.System.Damping)))
	}
	d.System.Damping = absorption
	return nil
}

// chooseStep finds the cap on the eigenvalues that makes the run cheapest within the budget.
func (d *Discretization[F]) chooseStep(l sizing.Layout[F], e *elements[F]) {
	var census sizing.Census
	perPeriod := 1 / (l.Frequency * l.Frequency)
	for _, eigenvalue := range e.largest {
		census.Add(eigenvalue*perPeriod, 1)
	}
	d.Estimate = l.Estimate
	longest := d.Estimate.LongestStep(accuracy.Ricker(), l.Periods, l.Budget, min(l.LongestStep, e.dampingTime()*l.Frequency))
	highest := slices.Max(e.largest) * perPeriod
	var limit float64
	for least := sizing.LimitFor(longest); ; least = 1.15 * limit {
		limit, _ = census.Cheapest(l.Degree, l.Work, least)
		d.Estimate.Step = sizing.StepFor(limit)
		d.Estimate.ZoneSlow, d.Estimate.ZoneEcho = e.zoneErrors(limit/perPeriod, l)
		if limit >= highest || d.Estimate.Error(accuracy.Ricker(), l.Periods) <= l.Budget {
			break
		}
	}
	// The triangle that gave the cap its value must not pass it by rounding.
	d.MaxEigenvalue, d.Step = min(limit, highest)/perPeriod*(1+1e-12), d.Estimate.Step/l.Frequency
	for t, eigenvalue := range e.largest {
		if eigenvalue <= d.MaxEigenvalue && (eigenvalue > e.largest[d.Limiting] || e.largest[d.Limiting] > d.MaxEigenvalue) {
			d.Limiting = int32(t)
		}
	}
}

// dampingTime returns the shortest time in which damping slows a node by the factor e.
func (e *elements[F]) dampingTime() float64 {
	shortest := math.Inf(1)
	if e.damping == nil {
		return shortest
	}
	mass, damping := make([]float64, len(e.mass.Nodes)), make([]float64, len(e.mass.Nodes))
	for t := range int32(len(e.largest)) {
		e.mass.Nodal(mass, t)
		e.damping.Nodal(damping, t)
		for a := range mass {
			shortest = min(shortest, mass[a]/damping[a])
		}
	}
	return shortest
}
