// Package zoned discretizes a medium by the lumped elements. It chooses the time step, and
// puts the triangles that would not allow it into zones.
package zoned

import (
	"context"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/geometry"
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
	// Fixed lists those of the system's fixed unknowns that belong to the space.
	Fixed []int32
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

// New discretizes the layout's material. The system's unknowns are those of the space, by node and
// component, and then the layer's, which its scheme hides.
func New[F mesh.Float](ctx context.Context, l sizing.Layout[F]) (*Discretization[F], error) {
	return compiled.Like(New[F], compiledNew)(ctx, l)
}

func discretize[F mesh.Float](ctx context.Context, l sizing.Layout[F]) (*Discretization[F], error) {
	e, err := integrate(ctx, l)
	if err != nil {
		return nil, err
	}
	sides, err := medium.FindSides(l.Whole.Mesh, l.Whole.Boundary)
	if err != nil {
		return nil, err
	}
	d := &Discretization[F]{Space: e.space}
	d.System.Fixed, d.System.Operator = EdgeUnknowns(e.numbering, l.Whole.Mesh, l.Degree, sides[medium.Dirichlet]), new(assembly.Operator[F])
	tiles := tiled.Elements[F]{Stiffness: e.stiffness, Numbering: e.numbering, Mass: e.mass, Shift: l.Whole.Shift, Shown: e.space.Dim() * e.numbering.Components}
	shown, _ := slices.BinarySearch(d.System.Fixed, int32(tiles.Shown))
	d.Fixed = d.System.Fixed[:shown]
	var absorption *csr.Matrix[F]
	if len(sides[medium.Absorbing]) > 0 {
		if absorption, tiles.Springs, err = e.absorption(sides[medium.Absorbing]); err != nil {
			return nil, err
		}
	}
	var stiffness *tiled.Matrix[F]
	var stretched [2]*csr.Matrix[F]
	err = parallel.All(
		func() (err error) {
			stiffness, err = tiled.New(ctx, tiles)
			return err
		},
		func() error {
			d.chooseStep(l, e)
			zones, err := lumped.NewZones(ctx, e.stiffness, e.mass, e.largest, d.MaxEigenvalue)
			if err == nil {
				d.assembleInertia(e, zones, absorption)
				stretched = e.stretchZones(zones)
			}
			return err
		})
	if err != nil {
		return nil, err
	}
	if tiled.Hold[F](d.System.Operator, stiffness); e.stiffness.Layer != nil {
		stiffness.Inertia.Zoned = stretched
	}
	return d, nil
}

func integrate[F mesh.Float](ctx context.Context, l sizing.Layout[F]) (e *elements[F], err error) {
	e, m := new(elements[F]), l.Whole.Mesh
	if e.space, err = assembly.NewLumped(l.Mesh, l.Degree); err != nil {
		return nil, err
	}
	if e.medium, err = medium.New(m, l.Whole.Material); err != nil {
		return nil, err
	}
	if e.numbering, err = Number(e.space, m, e.medium.Components()); err != nil {
		return nil, err
	}
	coefficient := func(c assembly.Coefficient[F]) lumped.Coefficient[F] {
		return lumped.Coefficient[F]{At: c, Uniform: e.medium.Uniform, Tolerance: max(l.Budget/4, 30*num.Eps[F]())}
	}
	if shear := e.medium.Shear(); shear != nil {
		e.stiffness, err = lumped.NewElastic(ctx, m, l.Degree, coefficient(e.medium.Stiffness()), shear)
	} else {
		e.stiffness, err = lumped.NewStiffness(ctx, m, l.Degree, coefficient(e.medium.Stiffness()))
	}
	if err == nil && l.Whole.Gradients != nil {
		err = e.stiffness.Stretch(ctx, l.Whole.Gradients)
	}
	if err == nil {
		e.mass, err = lumped.NewMass(ctx, m, l.Degree, coefficient(e.medium.Mass()))
	}
	if damping := e.medium.Damping(); err == nil && damping != nil {
		e.damping, err = lumped.NewMass(ctx, m, l.Degree, coefficient(damping))
	}
	if err != nil {
		return nil, e.medium.Explain(err)
	}
	e.largest = lumped.Largest(e.stiffness, e.mass)
	return e, nil
}

// assembleInertia makes the mass and the damping of the system.
func (d *Discretization[F]) assembleInertia(e *elements[F], zones *lumped.Zones, absorption *csr.Matrix[F]) {
	d.Zoned = len(zones.Triangles)
	assemble := func(m *lumped.Mass[F], factor func(int32) float64) *assembly.Matrix[F] {
		return (*assembly.Matrix[F])(lumped.Assemble(zones, m.Sum(e.numbering), e.numbering, factor))
	}
	d.System.Mass = assemble(e.mass, func(int32) float64 { return 1 })
	if e.damping != nil && slices.Max(e.damping.Totals) > 0 {
		// The added mass is damped like the rest, which keeps even damping in proportion to the mass.
		d.System.Damping = assemble(e.damping, func(t int32) float64 { return e.damping.Totals[t] / e.mass.Totals[t] })
	}
	if absorption != nil && d.System.Damping != nil {
		absorption = csr.Add(absorption, 1, (*csr.Matrix[F])(d.System.Damping))
	}
	if absorption != nil {
		d.System.Damping = (*assembly.Matrix[F])(absorption)
	}
}

// stretchZones returns the zones' added mass in the layer, times tr G and times det G. The layer
// would amplify a mode whose stiffness it stretched without all of its mass.
func (e *elements[F]) stretchZones(zones *lumped.Zones) (terms [2]*csr.Matrix[F]) {
	layer := e.stiffness.Layer
	if layer == nil || len(zones.Triangles) == 0 || slices.Max(zones.Triangles) < layer.First {
		return terms
	}
	for k, factor := range [...]func(geometry.Tensor) float64{geometry.Tensor.Trace, geometry.Tensor.Det} {
		terms[k] = lumped.Assemble(zones.From(layer.First), make([]F, e.numbering.Len()), e.numbering, func(t int32) float64 { return factor(layer.Gradient(t)) })
	}
	return terms
}

// chooseStep finds the cap on the eigenvalues that makes the run cheapest within the budget.
func (d *Discretization[F]) chooseStep(l sizing.Layout[F], e *elements[F]) {
	census := sizing.Census{Solid: e.numbering.Components == 2, Periods: l.Periods}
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
	for t, eigenvalue := range e.largest[:len(l.Mesh.Triangles())] {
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
