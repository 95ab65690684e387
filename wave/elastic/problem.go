package elastic

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/front"
)

// A Problem is one run of a model. Only End is required. Its pairs hold the components x and y.
type Problem[F mesh.Float] struct {
	// End is the time at which the run stops. It starts at 0.
	End float64
	// Steps is the number of equal steps. Zero means enough for Info.Step.
	Steps int

	// Initial and Velocity are u and u_t at time 0; nil means zero.
	Initial, Velocity [2]wave.Field[F]
	// Sources and Force make up f: point sources, and a force per area.
	Sources []Source[F]
	Force   [2]wave.Data[F]
	// Boundary gives the displacement on groups of clamped edges, and the traction on
	// free and absorbing ones.
	Boundary map[string][2]wave.Data[F]

	// Receivers are the points at which the result has traces. A receiver or a source
	// that just misses the boundary moves onto it, as in package wave.
	Receivers []mesh.Point[F]
	// RecordEnergy asks for the energy at every step, which costs a few steps' work.
	RecordEnergy bool
	// Observe, if not nil, is called at time 0 and after every step. An error from
	// it ends the run and is returned.
	Observe func(*Frame[F]) error
	// Progress, if not nil, is told of the steps done, at most a thousand times.
	Progress func(done, total int)
}

// A Source adds Signal(t) (Force δ − Moment ∇δ) to f, where δ is the unit impulse at a point.
type Source[F mesh.Float] struct {
	At     mesh.Point[F]
	Signal wave.Signal
	Force  [2]float64
	Moment Moment
}

func (s Source[F]) hasMoment() bool { return s.Moment != Moment{} }

// A Moment is a symmetric moment tensor. An explosion has XX = YY > 0, and a fault that slips
// along x or y has XY alone.
type Moment struct{ XX, YY, XY float64 }

// Check reports, without building the model, the faults that [NewModel] and [Model.Run] would
// find in their input: unknown or conflicting groups, materials out of range, points outside the
// mesh, an open end of a plate, and runs far past the limits.
func Check[F mesh.Float](m *mesh.Mesh[F], s Setup[F], p Problem[F]) error {
	return compiled.Like(Check[F], compiledCheck)(m, s, p)
}

func checkRun[F mesh.Float](m *mesh.Mesh[F], s Setup[F], p Problem[F]) error {
	planned, err := planRuns(context.Background(), s, m)
	if err != nil {
		return err
	}
	if err := p.check(); err != nil {
		return err
	}
	if _, err := front.FindDrivenSides(m, planned.Boundary, p.Boundary); err != nil {
		return err
	}
	if _, _, err := placePoints(p, m, m); err != nil {
		return err
	}
	return front.CheckRun(m, planned, s.goal(), p.End, p.Steps, p.series())
}

// check verifies what needs no mesh.
func (p Problem[F]) check() error {
	if !num.Positive(p.End) {
		return fault.Invalid("End is %v; it must be positive and finite", p.End)
	}
	if p.Steps < 0 {
		return fault.Invalid("Steps is %d; it must not be negative", p.Steps)
	}
	for k, s := range p.Sources {
		switch {
		case s.Signal == nil:
			return fault.Invalid("the source at %v, number %d, has no signal", s.At, k+1)
		case s.Force == [2]float64{} && !s.hasMoment():
			return fault.Invalid("the source at %v, number %d, has neither a force nor a moment; give one", s.At, k+1)
		case num.FirstNonFinite([]F{F(s.Force[0]), F(s.Force[1]), F(s.Moment.XX), F(s.Moment.YY), F(s.Moment.XY)}) >= 0:
			return fault.Invalid("the source at %v, number %d, has the force %v and the moment %v; they must be finite in %s", s.At, k+1, s.Force, s.Moment, num.Name[F]())
		}
	}
	for _, key := range slices.Sorted(maps.Keys(p.Boundary)) {
		if err := checkData(fmt.Sprintf("boundary data %q", key), p.Boundary[key]); err != nil {
			return err
		}
	}
	return checkData("Force", p.Force)
}

func checkData[F mesh.Float](name string, data [2]wave.Data[F]) error {
	for c, d := range data {
		for k, term := range d.Terms {
			if term.Shape == nil || term.Signal == nil {
				return fault.Invalid("term %d of %s lacks its shape or its signal", k, along(name, c))
			}
		}
	}
	return nil
}

// along names component c of some data.
func along(name string, c int) string { return name + " along " + "xy"[c:c+1] }

func isZero[F mesh.Float](data [2]wave.Data[F]) bool {
	return len(data[0].Terms)+len(data[1].Terms) == 0 && data[0].General == nil && data[1].General == nil
}

// placePoints returns the sources and the receivers in m, which is the given mesh or a refinement of it.
func placePoints[F mesh.Float](p Problem[F], m, given *mesh.Mesh[F]) (sources, receivers []mesh.Point[F], err error) {
	if sources, err = front.PlaceAll(m, given, true, "source", p.sourcePoints()); err == nil {
		receivers, err = front.PlaceAll(m, given, true, "receiver", p.Receivers)
	}
	return sources, receivers, err
}

func (p Problem[F]) sourcePoints() (points []mesh.Point[F]) {
	for _, s := range p.Sources {
		points = append(points, s.At)
	}
	return points
}

// series counts the numbers recorded at each step, besides its time.
func (p Problem[F]) series() int {
	if p.RecordEnergy {
		return 2*len(p.Receivers) + 1
	}
	return 2 * len(p.Receivers)
}
