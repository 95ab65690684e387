package harmonic

import (
	"cmp"
	"context"
	"maps"
	"math"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/plan"
)

const defaultTolerance = 0.01

// A Model is a medium with its boundary, ready to solve problems. It is immutable and safe to share.
type Model[F mesh.Float] struct {
	engine interface {
		solve(context.Context, Problem[F]) (*Result[F], error)
		reduce(context.Context, Problem[F], Range) (*Reduced[F], error)
		newSnapshots(context.Context, Problem[F], Range) (*Snapshots[F], error)
	}
}

// An engine is the inside of a [Model], which holds it through an interface, so that its methods
// are not compiled again in each program. Package compiled explains this.
type engine[F mesh.Float] struct {
	mesh  *mesh.Mesh[F] // as it was given
	setup wave.Setup[F]
	plan  plan.Plan[F]
	sides medium.Sides
	// crossing is about the time that a wave takes across the domain, and rate the mean of σ/ρ.
	crossing, rate float64
	slowest        float64 // speed
}

// NewModel checks the setup against m. The mesh is refined later, for the frequencies of each problem.
//
// Physics, Boundary, Impedance, Density, Speed, Damping, Degree, Corners and Limits mean what they do
// in time. Tolerance is the relative error of a receiver's response, in the mean square over a
// problem's frequencies, and zero means 0.01. All other settings are refused by name.
func NewModel[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s wave.Setup[F]) (*Model[F], error) {
	return compiled.Like(NewModel[F], compiledNewModel)(ctx, m, s)
}

func newModel[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s wave.Setup[F]) (*Model[F], error) {
	e, err := newEngine(ctx, m, s)
	if err != nil {
		return nil, err
	}
	return &Model[F]{e}, nil
}

func newEngine[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s wave.Setup[F]) (*engine[F], error) {
	if name := inapplicable(s); name != "" {
		return nil, fault.Invalid("%s does not apply in the frequency domain, where the tolerance and the problem's frequencies choose the mesh; leave it out", name)
	}
	s.Tolerance, s.Degree = cmp.Or(s.Tolerance, defaultTolerance), cmp.Or(s.Degree, element.MaxDegree)
	s.Speed, s.Density = maps.Clone(s.Speed), maps.Clone(s.Density)
	s.Damping, s.Boundary, s.Impedance = maps.Clone(s.Damping), maps.Clone(s.Boundary), maps.Clone(s.Impedance)

	// The checks are those of a short run with a pulse so slow that it passes any limit.
	inTime := s
	inTime.Frequency, inTime.Duration = 1e-100, 1e100
	if err := wave.Check(m, inTime, wave.Problem[F]{End: math.SmallestNonzeroFloat64}); err != nil {
		return nil, err
	}
	model := &engine[F]{mesh: m, setup: s}
	var err error
	if model.plan, err = plan.New(ctx, m, settings(s)); err != nil {
		return nil, err
	}
	if model.sides, err = medium.FindSides(m, model.plan.Boundary); err != nil {
		return nil, err
	}
	return model, model.survey()
}

// inapplicable returns the name of a setting that has no meaning here, if s has one.
func inapplicable[F mesh.Float](s wave.Setup[F]) string {
	for _, setting := range []struct {
		name  string
		given bool
	}{
		{"Frequency", s.Frequency != 0}, {"Duration", s.Duration != 0}, {"Points", len(s.Points) > 0}, {"Size", s.Size != 0},
		{"Space", s.Space != wave.Automatic && s.Space != wave.Lumped}, {"Integrator", s.Integrator != nil},
		{"Radius", s.Radius != 0}, {"Subdivisions", s.Subdivisions != 0}, {"Oversampling", s.Oversampling != nil},
		{"Corrector", s.Corrector != nil}, {"BasisFile", s.BasisFile != ""}, {"CorrectedMass", s.CorrectedMass},
		{"CorrectedLoad", s.CorrectedLoad}, {"Progress", s.Progress != nil},
	} {
		if setting.given {
			return setting.name
		}
	}
	return ""
}

// settings translates a setup for the planner.
func settings[F mesh.Float](s wave.Setup[F]) plan.Settings[F] {
	t := plan.Settings[F]{
		Material: medium.Material[F]{Sound: s.Physics == wave.Sound, Density: medium.PropertyOf(s.Density), Speed: medium.PropertyOf(s.Speed), Damping: medium.PropertyOf(s.Damping)},
		Degree:   s.Degree, Limits: front.Limits(s.Limits).Refinement(s.Degree),
	}
	t.Boundary, t.Material.Impedance = medium.BoundaryOf(s.Boundary, s.Impedance), medium.ImpedancesOf(s.Boundary, s.Impedance)
	for _, c := range s.Corners {
		t.Corners = append(t.Corners, plan.Corner[F](c))
	}
	return t
}

// survey finds the model's scales of time.
func (m *engine[F]) survey() error {
	md, err := medium.New(m.mesh, m.plan.Material)
	if err != nil {
		return err
	}
	var area, slowness float64
	m.slowest = math.Inf(1)
	for t := range int32(len(m.mesh.Triangles())) {
		speed, rate := md.SpeedAndRate(t, m.mesh.Centroid(t))
		area, slowness, m.rate = area+m.mesh.Area(t), slowness+m.mesh.Area(t)/speed, m.rate+m.mesh.Area(t)*rate
		m.slowest = min(m.slowest, speed)
	}
	lo, hi := m.mesh.Bounds()
	m.crossing, m.rate = lo.Distance(hi)*slowness/area, m.rate/area
	return md.Explain(nil)
}
