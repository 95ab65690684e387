package wave

import (
	"cmp"
	"context"
	"fmt"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/quadrature"
	"github.com/swell/swell/wave/internal/front"
)

// A Problem is one run of a model. Only End is required, and most add just Sources and Receivers.
type Problem[F mesh.Float] struct {
	// End is the time at which the run stops. It starts at 0.
	End float64
	// Steps is the number of equal steps. Zero means enough for Info.Step. Where fewer
	// may spoil the result, Run checks them and warns. That can take a second run with
	// half the step, which evaluates the data again and calls no observer.
	Steps int

	// Initial and Velocity are u and u_t at time 0; nil means zero.
	Initial, Velocity Field[F]
	// Acceleration is u_tt at time 0, and best left nil to follow from the equation.
	// Giving it asks for the start of Longva's thesis: a Taylor step from the values
	// of all three at the nodes, with Dirichlet data too taken only there. That is less
	// accurate for data that are singular at a corner, in the corrected space and for
	// Crank–Nicolson on a graded mesh.
	Acceleration Field[F]
	// Sources and Force make up f: point sources, and a force per area.
	Sources []Source[F]
	Force   Data[F]
	// Boundary gives g on groups of Dirichlet edges and h on others. In the Lumped space,
	// g may jump from one group to the next, as at the rim of a piston.
	Boundary map[string]Data[F]
	// LoadDegree is that of the quadrature rules for Force and h, on the fine mesh.
	// Zero means twice the degree of the elements, on smaller cells where the data
	// vary too fast for that. Given together with Acceleration, it applies to Force
	// on the coarse mesh, as in the thesis, unless the setup has CorrectedLoad.
	LoadDegree int

	// Receivers are the points at which the result has traces. A receiver or a source
	// that misses the boundary by the gap between a curve and its chord, or by the
	// rounding of about three typed digits, moves onto it.
	Receivers []mesh.Point[F]
	// RecordEnergy asks for the energy at every step, which costs a few steps' work.
	RecordEnergy bool
	// Exact, if not nil, is the solution against which errors are measured.
	Exact *Exact[F]
	// Observe, if not nil, is called at time 0 and after every step. An error from
	// it ends the run and is returned.
	Observe func(*Frame[F]) error
	// Progress, if not nil, is told of the steps done, at most a thousand times.
	Progress func(done, total int)
}

// A Source adds Signal(t) δ(x − At) to f.
type Source[F mesh.Float] struct {
	At     mesh.Point[F]
	Signal Signal
}

// PointSource returns the source of a signal at p.
func PointSource[F mesh.Float](p mesh.Point[F], signal Signal) Source[F] { return Source[F]{p, signal} }

// Data is a function of position and time: the sum of its terms and its general
// part. The zero value is zero. Prefer terms where the data allow them, as their
// integrals are taken once and those of the general part at every step.
type Data[F mesh.Float] struct {
	Terms   []Term[F]
	General func(p mesh.Point[F], t float64) F
}

// A Term is the product of a function of position and one of time.
type Term[F mesh.Float] struct {
	Shape  Field[F]
	Signal Signal
}

// Separable returns the data of a single term.
func Separable[F mesh.Float](shape Field[F], signal Signal) Data[F] {
	return Data[F]{Terms: []Term[F]{{shape, signal}}}
}

func (d Data[F]) check(name string) error {
	for k, term := range d.Terms {
		if term.Shape == nil || term.Signal == nil {
			return invalid("term %d of %s lacks its shape or its signal", k, name)
		}
	}
	return nil
}

// Check reports, without building the model, the faults that [NewModel] and
// [Model.Run] would find in their input: unknown or conflicting groups, materials
// out of range, points outside the mesh, a basis file that cannot be written, bad
// settings of a solver, steps far above the stable one, and runs far past the limits.
func Check[F mesh.Float](m *mesh.Mesh[F], s Setup[F], p Problem[F]) error {
	return compiled.Like(Check[F], compiledCheck)(m, s, p)
}

func checkRun[F mesh.Float](m *mesh.Mesh[F], s Setup[F], p Problem[F]) error {
	s, meshes, err := newPlan(context.Background(), m, s)
	if err != nil {
		return err
	}
	if err := p.check(); err != nil {
		return err
	}
	if _, err := front.FindDrivenSides(m, meshes.Boundary, p.Boundary); err != nil {
		return err
	}
	if _, err := placePoints(p, m, m, s.Space == Lumped); err != nil {
		return err
	}
	if s.Space == Lumped {
		return cmp.Or(s.checkPulse(), front.CheckRun(m, meshes, s.goal(), p.End, p.Steps, p.series()))
	}
	if err := meshes.CheckSize(m); err != nil {
		return err
	}
	return checkSteps(s, meshes, p)
}

// check verifies what needs no mesh.
func (p Problem[F]) check() error {
	if !num.Positive(p.End) {
		return invalid("End is %v; it must be positive and finite", p.End)
	}
	if p.Steps < 0 {
		return invalid("Steps is %d; it must not be negative", p.Steps)
	}
	if p.LoadDegree < 0 || p.LoadDegree > quadrature.MaxDegree {
		return invalid("LoadDegree is %d; it must be from 1 to %d", p.LoadDegree, quadrature.MaxDegree)
	}
	for k, source := range p.Sources {
		if source.Signal == nil {
			return invalid("the source at %v, number %d, has no signal", source.At, k+1)
		}
	}
	for key, data := range p.Boundary {
		if err := data.check(fmt.Sprintf("boundary data %q", key)); err != nil {
			return err
		}
	}
	if err := p.Exact.check(); err != nil {
		return err
	}
	return p.Force.check("Force")
}

// isNodal reports whether the initial and the Dirichlet data count only at the coarse
// nodes, as in Longva's thesis.
func (p Problem[F]) isNodal() bool { return p.Acceleration != nil }

// series counts the numbers recorded at each step, besides its time.
func (p Problem[F]) series() int {
	count := len(p.Receivers)
	if p.RecordEnergy {
		count++
	}
	if p.Exact != nil {
		count += 3
	}
	return count
}
