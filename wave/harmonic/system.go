package harmonic

import (
	"context"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// A form is one of the parts of the matrix K − ω²M − iωD − iωC.
type form int

const (
	stiffnessForm form = iota
	massForm
	dampingForm
	wallForm // of absorbing sides and those with an impedance
	forms
)

// A state is a frequency, with the factors by which each region's forms differ from those of the
// material that was assembled. Region 0 never varies.
type state struct {
	frequency float64
	factors   [][forms]float64
}

func atFrequency(f float64) state { return state{f, [][forms]float64{{1, 1, 1, 1}}} }

// A term is the real or the imaginary part of a form on one region.
type term struct {
	form   form
	region int
	unit   complex128 // 1 or i
	rate   float64    // of the damping, if that is a multiple of this mass and has no term of its own
	// The rows of free and coupling are the free unknowns, and their columns the free and the fixed
	// ones. Rim is what the triangles beyond an exterior's curve add, between all nodes.
	free, coupling, rim *matrix
}

func (t term) weight(s state) complex128 {
	omega, factors := 2*math.Pi*s.frequency, s.factors[t.region]
	switch t.form {
	case stiffnessForm:
		return scaled(factors[t.form], t.unit)
	case massForm:
		return t.unit * complex(-omega*omega*factors[massForm], -omega*t.rate*factors[dampingForm])
	default:
		return t.unit * complex(0, -omega*factors[t.form])
	}
}

// A system is the matrix of a discretization, as a sum of real terms with complex weights.
type system struct {
	terms    []term
	matrices []*matrix // the free part of each term
}

func (s *system) weights(at state) []complex128 {
	weights := make([]complex128, len(s.terms))
	for k, t := range s.terms {
		weights[k] = t.weight(at)
	}
	return weights
}

// slowing returns the derivative of the weights by the share by which all waves are slowed.
func (s *system) slowing(at state) []complex128 {
	change := s.weights(at)
	for k, t := range s.terms {
		change[k] *= [forms]complex128{massForm: 2, dampingForm: 2}[t.form]
	}
	return change
}

func unitFactors(regions int) [][forms]float64 {
	return slices.Repeat(atFrequency(0).factors, regions)
}

// elements holds the element matrices of a discretization.
type elements[F mesh.Float] struct {
	*discretization[F]
	stiffness     *lumped.Stiffness[F]
	mass, damping *lumped.Mass[F] // the damping may be nil
}

func (d *discretization[F]) integrate(ctx context.Context) (e elements[F], err error) {
	e.discretization = d
	m, degree := d.Whole.Mesh, d.Degree
	coefficient := func(c func(int32, mesh.Point[F]) F) lumped.Coefficient[F] {
		return lumped.Coefficient[F]{At: c, Uniform: d.medium.Uniform, Tolerance: max(d.Budget/4, 30*num.Eps[F]())}
	}
	e.stiffness, err = lumped.NewStiffness(ctx, m, degree, coefficient(d.medium.Stiffness()))
	if err == nil && d.Whole.Gradients != nil {
		err = e.stiffness.Stretch(ctx, d.Whole.Gradients)
	}
	if err == nil {
		e.mass, err = lumped.NewMass(ctx, m, degree, coefficient(d.medium.Mass()))
	}
	if damping := d.medium.Damping(); err == nil && damping != nil {
		e.damping, err = lumped.NewMass(ctx, m, degree, coefficient(damping))
	}
	return e, d.medium.Explain(err)
}

// system assembles the terms for the layer x + q S(x). Since q does not follow the frequency, the
// terms do not depend on that.
func (e elements[F]) system(q complex128) *system {
	s := new(system)
	for region := range int(slices.Max(e.region)) + 1 {
		triangles := where(upTo(len(e.region)), func(t int32) bool { return int(e.region[t]) == region })
		rate, proportional := e.dampingRate(triangles)
		for _, unit := range [...]complex128{1, 1i} {
			if unit == 1i {
				triangles = where(triangles, e.inLayer)
			}
			add := func(t term, build func(triangles []int32) *matrix) {
				t.region, t.unit = region, unit
				if e.exterior != nil {
					t.rim = build(where(triangles, e.exterior.adjoins)).Submatrix(e.exterior.curveNodes, e.exterior.nodes)
				}
				e.add(s, t, build(triangles))
			}
			add(term{form: stiffnessForm}, func(triangles []int32) *matrix {
				return assemble(e.numbering, triangles, e.stretchedStiffness(q, unit))
			})
			add(term{form: massForm, rate: rate}, func(triangles []int32) *matrix { return e.stretchedMass(e.mass, triangles, q, unit) })
			if !proportional {
				add(term{form: dampingForm}, func(triangles []int32) *matrix { return e.stretchedMass(e.damping, triangles, q, unit) })
			}
			e.add(s, term{form: wallForm, region: region, unit: unit}, e.walls(region, q, unit))
		}
	}
	return s
}

// add appends a term to s, unless its matrix is empty.
func (e elements[F]) add(s *system, t term, a *matrix) {
	if len(a.Val) == 0 {
		return
	}
	if t.free = a; len(e.fixed) > 0 {
		t.free, t.coupling = a.Submatrix(e.free, e.free), a.Submatrix(e.free, e.fixed)
	}
	s.terms, s.matrices = append(s.terms, t), append(s.matrices, t.free)
}

func (e elements[F]) inLayer(t int32) bool {
	return e.stiffness.Layer != nil && t >= e.stiffness.Layer.First
}

// dampingRate returns d/m if that is the same on all the triangles.
func (e elements[F]) dampingRate(triangles []int32) (rate float64, proportional bool) {
	if e.damping == nil || len(triangles) == 0 {
		return 0, true
	}
	rate = e.damping.Totals[triangles[0]] / e.mass.Totals[triangles[0]]
	for _, t := range triangles {
		if !e.medium.Uniform(t) || math.Abs(e.damping.Totals[t]/e.mass.Totals[t]-rate) > 16*num.Eps[F]()*rate {
			return 0, false
		}
	}
	return rate, true
}

// part returns the real part of z for the unit 1, and its imaginary part for the unit i.
func part(z, unit complex128) float64 { return real(z)*real(unit) + imag(z)*imag(unit) }

// dilation returns det(I + q G), by which the layer multiplies the area of triangle t.
func (e elements[F]) dilation(t int32, q complex128) complex128 {
	g := e.stiffness.Layer.Gradient(t)
	return 1 + scaled(g.Trace(), q) + scaled(g.Det(), q*q)
}

// stretchedStiffness returns a part of the element matrix A + (q A₁ + q² A₂)/det(I + q G).
func (e elements[F]) stretchedStiffness(q, unit complex128) func(dst []float64, t int32) {
	extra := make([]float64, e.stiffness.Unknowns()*e.stiffness.Unknowns())
	return func(dst []float64, t int32) {
		if unit == 1 {
			e.stiffness.Matrix(dst, t)
		} else {
			clear(dst)
		}
		if !e.inLayer(t) {
			return
		}
		weight := 1 / e.dilation(t, q)
		for _, k := range e.stiffness.Layer.Terms {
			weight *= q
			k.Matrix(extra, t)
			for i, v := range extra {
				dst[i] += part(weight, unit) * v
			}
		}
	}
}

func (e elements[F]) stretchedMass(mass *lumped.Mass[F], triangles []int32, q, unit complex128) *matrix {
	sums := make([]float64, e.numbering.Nodes)
	var masses [element.MaxNodes]float64
	for _, t := range triangles {
		mass.Nodal(masses[:], t)
		factor := part(e.dilation(t, q), unit)
		for a, node := range e.numbering.TriangleNodes(t) {
			sums[node] += factor * masses[a]
		}
	}
	return diagonal(sums)
}

// walls returns a part of C on a region. The layer stretches a wall along itself. A given impedance
// does not follow the material, so its walls count to region 0.
func (e elements[F]) walls(region int, q, unit complex128) *matrix {
	var entries csr.Triplets[float64]
	e.alongEdges(e.sides[medium.Absorbing], func(s *site[F]) {
		owner := int(e.region[s.triangle])
		if e.medium.HasImpedance(s.edge) {
			owner = 0
		}
		g := e.stiffness.Layer.Gradient(s.triangle)
		along := s.ny*s.ny*g[0][0] - s.nx*s.ny*(g[0][1]+g[1][0]) + s.nx*s.nx*g[1][1]
		weight := s.weight * part(1+scaled(along, q), unit) * float64(e.medium.Absorption(s.edge, s.triangle, s.at))
		if owner != region || weight == 0 {
			return
		}
		for a, i := range s.nodes {
			for b, j := range s.nodes {
				entries.Add(i, j, weight*(s.values[a]*s.values[b]))
			}
		}
	})
	return entries.Matrix(e.numbering.Nodes, e.numbering.Nodes)
}
