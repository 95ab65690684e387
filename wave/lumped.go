package wave

import (
	"context"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/discrete"
	"github.com/swell/swell/wave/internal/plan"
	"github.com/swell/swell/wave/internal/sizing"
	"github.com/swell/swell/wave/internal/zoned"
)

// This file builds models in the Lumped space.

// checkLumped verifies a setup that has a tolerance or asks for the Lumped space, and fills in
// the space.
func (s Setup[F]) checkLumped() (Setup[F], error) {
	switch {
	case s.Tolerance != 0 && !(s.Tolerance > 0 && s.Tolerance < 1):
		return s, invalid("Tolerance is %v; it is a relative error, and must lie between 0 and 1", s.Tolerance)
	case s.Space != Automatic && s.Space != Lumped:
		return s, invalid("Tolerance chooses the Lumped space; leave Space out")
	case s.Degree == 1:
		return s, invalid("Degree is 1, and the elements that meet a tolerance have 2, 3 or 4; choose one of those, or leave it out")
	case s.Tolerance != 0 && s.Size != 0:
		return s, invalid("Tolerance and Size both set the width of the triangles; give one")
	case s.Tolerance == 0 && s.Frequency != 0:
		return s, invalid("the Lumped space needs a Tolerance with its Frequency, or a Size in its place")
	case s.Integrator != nil:
		return s, invalid("the Lumped space, which Tolerance chooses, has its own scheme; leave Integrator out")
	case s.Radius != 0 || s.Subdivisions != 0 || s.corrects():
		return s, invalid("Radius, Subdivisions, Oversampling, Corrector, BasisFile, CorrectedMass and CorrectedLoad do not apply to the Lumped space, which Tolerance chooses")
	}
	if s.Space = Lumped; s.Tolerance == 0 && s.Degree == 0 {
		s.Degree = element.MaxDegree
	}
	return s, s.Limits.check()
}

// checkPulse verifies that a tolerance comes with what it is meant for.
func (s Setup[F]) checkPulse() error {
	if s.Tolerance > 0 && (s.Frequency == 0 || s.Duration == 0) {
		return invalid("Tolerance needs the peak Frequency of the signals and the Duration of the longest run")
	}
	return nil
}

// layOut makes the mesh of a checked setup in the Lumped space.
func (s Setup[F]) layOut(ctx context.Context, m *mesh.Mesh[F], p plan.Plan[F]) (l sizing.Layout[F], err error) {
	request := sizing.Request[F]{
		Tolerance: s.Tolerance, Frequency: s.Frequency, Duration: s.Duration, Size: s.Size, Degree: s.Degree,
		Material: p.Material, Boundary: p.Boundary,
		CheckSize: func(degree int, triangles float64) error { return s.checkLumpedSize(degree, triangles) },
	}
	separated, err := plan.Separate(m)
	if err != nil {
		return l, err
	}
	if request.Corners, err = p.GivenCorners(separated); err != nil {
		return l, err
	}
	sized, err := sizing.New(ctx, separated, request)
	if err != nil {
		return l, err
	}
	l, err = sized.Refine(ctx)
	l.Warnings = slices.Concat(p.Mistakes(m), l.Warnings)
	return l, err
}

// checkLumpedSize refuses so many triangles of a degree if they pass the limit or the memory.
func (s Setup[F]) checkLumpedSize(degree int, triangles float64) error {
	// The bytes of a triangle are those of the mesh, and of the vectors and indices of its unknowns.
	unknowns, perUnknown := [...]float64{2: 3, 3: 6.5, 4: 11}[degree], 100.0
	if num.Single[F]() {
		perUnknown = 70
	}
	return s.Limits.checkMesh(degree, triangles, triangles*(200+unknowns*perUnknown), s.Tolerance > 0)
}

// checkLumpedRun refuses a problem that the model is sure to refuse, without planning it.
func (s Setup[F]) checkLumpedRun(m *mesh.Mesh[F], p plan.Plan[F], problem Problem[F]) error {
	if err := geometry.CheckFolds(m); err != nil {
		return err
	}
	degree, width, step := s.Degree, p.Crossings.Mean*s.Size/p.Crossings.MeanWidth, p.Crossings.Mean // as times
	if s.Tolerance > 0 {
		degree, width = sizing.Widest(s.Degree, s.Tolerance, s.Duration*s.Frequency)
		width /= s.Frequency
	}
	// The samples of a medium that varies may be slower than most of it.
	const slack = 2
	triangles := float64(len(m.Triangles()))
	if width > 0 {
		triangles, step = max(triangles, p.Crossings.Area/(math.Sqrt(3)/4*width*width)/slack), width
	}
	if err := s.checkLumpedSize(degree, triangles); err != nil {
		return err
	}
	return s.Limits.checkRun(max(float64(problem.Steps), problem.End/step), problem.series())
}

func newLumpedModel[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F], p plan.Plan[F], watch stopwatch) (*Model[F], error) {
	if err := s.checkPulse(); err != nil {
		return nil, err
	}
	layout, err := s.layOut(ctx, m, p)
	if err != nil {
		return nil, err
	}
	info := Info[F]{Degree: layout.Degree, Corners: layout.Corners, Warnings: layout.Warnings}
	if info.Mesh, err = nvb.Split(ctx, layout.Mesh, 0, nvb.Limits{MaxTriangles: mesh.MaxTriangles}); err != nil {
		return nil, err
	}
	info.Timing.Mesh = watch.lap()

	d, err := zoned.New(ctx, layout)
	if err != nil {
		return nil, err
	}
	info.Timing.Assembly = watch.lap()

	scheme, err := timestep.FourthOrder[F]{MaxEigenvalue: d.MaxEigenvalue}.Prepare(ctx, d.System)
	if err != nil {
		return nil, err
	}
	info.Timing.Integrator = watch.lap()
	info.Unknowns, info.ZonedTriangles, info.LimitingTriangle = d.Space.Dim(), d.Zoned, d.Limiting
	info.StableStep, info.Step = scheme.StableStep(), d.Step
	made := &promise{
		Estimate: d.Estimate, floor: layout.Floor, frequency: layout.Frequency,
		tolerance: s.Tolerance, duration: s.Duration, budget: layout.Budget,
	}
	if s.Tolerance > 0 {
		info.ExpectedError = made.onRicker()
	}
	return &Model[F]{
		space: d.Space, forceSpace: discrete.OwnForceSpace[F](d.Space), givenMesh: m, boundary: p.Boundary, fixed: d.Fixed,
		scheme: scheme, limits: s.Limits, nodeCrossing: layout.Widest / layout.Frequency / float64(layout.Degree), accurateStep: math.Inf(1),
		meanIsFree: len(d.System.Fixed) == 0 && d.System.Damping == nil, promise: made, info: info,
	}, nil
}
