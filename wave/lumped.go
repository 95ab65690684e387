package wave

import (
	"context"
	"math"

	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/discrete"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/plan"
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
	return s, s.Limits.internal().Check()
}

// checkPulse verifies that a tolerance comes with what it is meant for.
func (s Setup[F]) checkPulse() error {
	if s.Tolerance > 0 && (s.Frequency == 0 || s.Duration == 0) {
		return invalid("Tolerance needs the peak Frequency of the signals and the Duration of the longest run")
	}
	return nil
}

// goal returns what decides the mesh of a checked setup in the Lumped space.
func (s Setup[F]) goal() front.Goal {
	return front.Goal{Tolerance: s.Tolerance, Frequency: s.Frequency, Duration: s.Duration, Size: s.Size, Degree: s.Degree, Points: front.Widened(s.Points), Limits: s.Limits.internal()}
}

func newLumpedModel[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F], p plan.Plan[F], watch stopwatch) (*Model[F], error) {
	if err := s.checkPulse(); err != nil {
		return nil, err
	}
	layout, err := front.LayOut(ctx, m, p, s.goal())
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
	made := front.NewPromise(s.goal(), layout, d.Estimate)
	if s.Tolerance > 0 {
		info.ExpectedError = made.OnRicker()
	}
	e := &engine[F]{
		space: d.Space, forceSpace: discrete.OwnForceSpace[F](d.Space), givenMesh: m, boundary: p.Boundary, fixed: d.Fixed,
		scheme: scheme, limits: s.Limits, nodeCrossing: layout.Widest / layout.Frequency / float64(layout.Degree), accurateStep: math.Inf(1),
		meanIsFree: len(d.System.Fixed) == 0 && d.System.Damping == nil, promise: made, info: info,
	}
	return e.model(), nil
}
