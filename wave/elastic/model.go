package elastic

import (
	"context"
	"slices"
	"time"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/plan"
	"github.com/swell/swell/wave/internal/sizing"
	"github.com/swell/swell/wave/internal/zoned"
)

// A Model is a discretized solid, ready to run problems. It is immutable and safe to share.
type Model[F mesh.Float] struct {
	space *assembly.Lagrange[F]
	info  wave.Info[F]
	run   func(context.Context, Problem[F]) (*Result[F], error)
}

// An engine is the inside of a [Model], which holds it only through a function, so that its methods
// are not compiled again in each program. Package compiled explains this.
type engine[F mesh.Float] struct {
	space        *assembly.Lagrange[F] // of each component
	givenMesh    *mesh.Mesh[F]
	material     medium.Material[F]
	boundary     medium.Boundary
	clamped      []int32 // nodes, ascending
	scheme       timestep.Scheme[F]
	limits       front.Limits
	promise      *front.Promise
	frequency    float64 // for which the mesh was made
	crossing     float64 // about the time that the slowest waves take across the domain
	nodeCrossing float64 // the longest that they take from node to node
	deepMoments  bool    // the tolerance holds only for moments away from free sides
	isAdrift     bool    // there is neither a clamped side nor damping
	info         wave.Info[F]
}

// NewModel discretizes the setup on m. Its faults are reported before the long work starts.
func NewModel[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F]) (*Model[F], error) {
	return compiled.Like(NewModel[F], compiledNewModel)(ctx, m, s)
}

func newModel[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F]) (*Model[F], error) {
	p, err := planRuns(ctx, s, m)
	if err != nil {
		return nil, err
	}
	start := time.Now()
	layout, err := front.LayOut(ctx, m, p, s.goal())
	if err != nil {
		return nil, err
	}
	return modelOn(ctx, m, s, p, layout, start)
}

// modelOn discretizes the layout of a setup, whose making began at the time last.
func modelOn[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F], p plan.Plan[F], layout sizing.Layout[F], last time.Time) (_ *Model[F], err error) {
	lap := func() time.Duration {
		spent := time.Since(last)
		last = last.Add(spent)
		return spent
	}
	info := wave.Info[F]{Degree: layout.Degree, Corners: layout.Corners, Warnings: layout.Warnings}
	if info.Mesh, err = nvb.Split(ctx, layout.Mesh, 0, nvb.Limits{MaxTriangles: mesh.MaxTriangles}); err != nil {
		return nil, err
	}
	info.Timing.Mesh = lap()

	d, err := zoned.New(ctx, layout)
	if err != nil {
		return nil, err
	}
	info.Timing.Assembly = lap()

	scheme, err := timestep.FourthOrder[F]{MaxEigenvalue: d.MaxEigenvalue}.Prepare(ctx, d.System)
	if err != nil {
		return nil, err
	}
	info.Timing.Integrator = lap()
	info.Unknowns, info.ZonedTriangles, info.LimitingTriangle = 2*d.Space.Dim(), d.Zoned, d.Limiting
	info.StableStep, info.Step = scheme.StableStep(), d.Step
	promise := front.NewPromise(s.goal(), layout, d.Estimate)
	if s.Tolerance > 0 {
		info.ExpectedError = promise.OnRicker()
	}
	lo, hi := m.Bounds()
	e := &engine[F]{
		space: d.Space, givenMesh: m, material: p.Material, boundary: p.Boundary, scheme: scheme, limits: front.Limits(s.Limits),
		promise: promise, frequency: layout.Frequency, crossing: lo.Distance(hi) / p.Crossings.Slowest,
		nodeCrossing: layout.Widest / layout.Frequency / float64(layout.Degree),
		deepMoments:  s.Tolerance > 0 && !s.Moments, isAdrift: len(d.System.Fixed) == 0 && d.System.Damping == nil, info: info,
	}
	for k := 0; k < len(d.Fixed); k += 2 {
		e.clamped = append(e.clamped, d.Fixed[k]/2)
	}
	return &Model[F]{e.space, info, e.run}, nil
}

// planRuns is planSetup for a setup that is to be run in time.
func planRuns[F mesh.Float](ctx context.Context, s Setup[F], m *mesh.Mesh[F]) (plan.Plan[F], error) {
	p, err := planSetup(ctx, s, m)
	if err == nil && s.Tolerance > 0 && (s.Frequency == 0 || s.Duration == 0) {
		err = fault.Invalid("Tolerance needs the peak Frequency of the signals and the Duration of the longest run")
	}
	return p, err
}

// Space returns the space of each component of the displacement. Coefficient 2i + c of a solution
// is component c at its node i, as in an [assembly.VectorSpace].
func (m *Model[F]) Space() *assembly.Lagrange[F] { return m.space }

// Info describes the model. Its Unknowns count both components.
func (m *Model[F]) Info() wave.Info[F] {
	info := m.info
	info.Corners, info.Warnings = slices.Clone(info.Corners), slices.Clone(info.Warnings)
	return info
}

// components returns the two functions with the interleaved coefficients x, in the storage of u.
func components[F mesh.Float](u [2]assembly.Function[F], space *assembly.Lagrange[F], x []F) [2]assembly.Function[F] {
	for c := range u {
		u[c] = assembly.Function[F]{Space: space, Values: num.Resize(u[c].Values, space.Dim())}
		for i := range u[c].Values {
			u[c].Values[i] = x[2*i+c]
		}
	}
	return u
}
