package wave

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/discrete"
	"github.com/swell/swell/wave/internal/dispersion"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/plan"
)

// A Model is a discretized medium, ready to run problems. It is immutable and
// safe to share.
type Model[F mesh.Float] struct {
	space assembly.Space[F]
	info  Info[F]
	run   func(context.Context, Problem[F]) (*Result[F], error)
}

// An engine is the inside of a [Model], which holds it only through a function, so that its methods
// are not compiled again in each program. Package compiled explains this.
type engine[F mesh.Float] struct {
	space        assembly.Space[F] // of the solution
	forceSpace   discrete.ForceSpace[F]
	correction   *discrete.Correction[F] // nil unless the space corrects something
	givenMesh    *mesh.Mesh[F]           // before any refinement
	boundary     medium.Boundary
	fixed        []int32
	scheme       timestep.Scheme[F]
	limits       Limits
	nodeCrossing float64              // the longest time that a wave takes from node to node
	accurateStep float64              // longer steps are checked for their error
	meanIsFree   bool                 // there is neither a Dirichlet side nor damping
	damped       bool                 // there is damping or an absorbing side
	dispersion   *dispersion.Relation // nil for an integrator of unknown kind
	promise      *front.Promise       // nil outside the Lumped space
	info         Info[F]
}

// Info describes a model.
type Info[F mesh.Float] struct {
	// Mesh holds the coarse and the fine mesh. They are the same in the Lumped space, and so with a
	// Tolerance.
	Mesh *mesh.Biscale[F]
	// Degree is that of the elements.
	Degree int
	// ExpectedError is that of a trace in the run that a Tolerance describes, or zero
	// without one. It is an estimate for an unlucky receiver; most do better.
	ExpectedError float64
	// ZonedTriangles counts those of the Lumped space that are too small or thin for its
	// step, and whose mass is corrected so that they do not shorten it.
	ZonedTriangles int
	// Corners are the vertices of the fine mesh toward which NewModel graded it.
	Corners []nvb.Corner
	// Unknowns counts the coefficients of a solution, with those on Dirichlet sides.
	Unknowns int
	// StableStep is the longest time step allowed, or +Inf. Step is the one that
	// runs take by default, or a little less so as to land on their end.
	StableStep, Step float64
	// LimitingTriangle is the triangle of Space().Coarse().Mesh() that a wave
	// crosses soonest. To lengthen the stable step, improve the mesh there.
	LimitingTriangle int32
	// Warnings tell of likely mistakes in the input, of accuracy that the model could
	// not give, and of a triangle that makes its steps needlessly short.
	Warnings []string
	// Timing is the wall time of each phase.
	Timing struct{ Mesh, Basis, Assembly, Integrator time.Duration }
}

// NewModel discretizes the setup on m. Its faults are reported before the long
// work starts. Regions that touch at a vertex each get their own copy of it, as no
// wave passes through a point.
func NewModel[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F]) (*Model[F], error) {
	return compiled.Like(NewModel[F], compiledNewModel)(ctx, m, s)
}

func newModel[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F]) (*Model[F], error) {
	watch := startWatch()
	s, p, err := newPlan(ctx, m, s)
	if err != nil {
		return nil, err
	}
	if s.Space == Lumped {
		return newLumpedModel(ctx, m, s, p, watch)
	}
	meshes, err := p.Refine(ctx, m)
	if err != nil {
		return nil, err
	}
	info := Info[F]{Mesh: meshes.Mesh, Corners: meshes.Corners, Warnings: meshes.Warnings}
	info.Timing.Mesh = watch.lap()
	return modelOn(ctx, m, s, info)
}

// NewBiscaleModel is [NewModel] on meshes of the caller's own, such as those of
// nvb.Threshold or of adaptive refinement. The setup must leave out what would
// refine them: Size, Frequency, Corners, Radius and Subdivisions.
func NewBiscaleModel[F mesh.Float](ctx context.Context, b *mesh.Biscale[F], s Setup[F]) (*Model[F], error) {
	return compiled.Like(NewBiscaleModel[F], compiledNewBiscaleModel)(ctx, b, s)
}

func newBiscaleModel[F mesh.Float](ctx context.Context, b *mesh.Biscale[F], s Setup[F]) (*Model[F], error) {
	if s.Size != 0 || s.Frequency != 0 || len(s.Corners) > 0 || s.Radius != 0 || s.Subdivisions != 0 {
		return nil, invalid("a biscale mesh is used as it is, without Size, Frequency, Corners, Radius or Subdivisions")
	}
	if s.Tolerance != 0 || s.Space == Lumped {
		return nil, invalid("a Tolerance and the Lumped space make their own mesh; give NewModel the coarse one")
	}
	s, _, err := newPlan(ctx, b.Coarse(), s)
	if err != nil {
		return nil, err
	}
	info := Info[F]{Mesh: b, Warnings: plan.UnjoinedSurfaces(b.Coarse())}
	if pinched := plan.Pinches(b.Coarse()); len(pinched) > 0 {
		info.Warnings = append(info.Warnings, fmt.Sprintf(
			"regions touch at vertex %d, %v, where waves leak from one to the other; give each a vertex of its own",
			pinched[0], b.Coarse().Vertices()[pinched[0]]))
	}
	return modelOn(ctx, b.Coarse(), s, info)
}

// FindCorners returns the vertices of m toward which [NewModel] would grade: those that are
// singular for the setup's boundary and degree, and its own Corners.
func FindCorners[F mesh.Float](m *mesh.Mesh[F], s Setup[F]) ([]nvb.Corner, error) {
	return compiled.Like(FindCorners[F], compiledFindCorners)(m, s)
}

func findCorners[F mesh.Float](m *mesh.Mesh[F], s Setup[F]) ([]nvb.Corner, error) {
	s, p, err := newPlan(context.Background(), m, s)
	if err == nil {
		err = s.checkPulse()
	}
	if err != nil {
		return nil, err
	}
	if s.Space == Lumped {
		layout, err := front.LayOut(context.Background(), m, p, s.goal())
		return layout.Corners, err
	}
	return p.FindCorners(m)
}

func modelOn[F mesh.Float](ctx context.Context, given *mesh.Mesh[F], s Setup[F], info Info[F]) (*Model[F], error) {
	watch := startWatch()
	d, err := discretize(ctx, s, info.Mesh, len(info.Corners) > 0)
	if err != nil {
		return nil, err
	}
	info.Timing.Basis = watch.lap()
	info.Warnings = append(info.Warnings, d.Warnings...)

	system := timestep.System[F]{Fixed: d.Fixed}
	var crossing medium.Crossings
	err = parallel.All(func() (err error) {
		system.Stiffness, err = d.Stiffness(ctx)
		return err
	}, func() (err error) {
		if system.Mass, system.Damping, err = d.MassAndDamping(ctx); err != nil {
			return err
		}
		crossing, err = medium.Survey(ctx, d.Solution.Coarse().Mesh(), d.Material)
		return err
	})
	if err != nil {
		return nil, err
	}
	info.Timing.Assembly = watch.lap()

	scheme, err := s.Integrator.Prepare(ctx, system)
	if err != nil {
		return nil, err
	}
	info.Timing.Integrator = watch.lap()
	info.Degree, info.Unknowns, info.LimitingTriangle = s.Degree, system.Stiffness.Rows, crossing.Quickest
	info.StableStep = scheme.StableStep()
	accurate := s.accurateStep(crossing, math.IsInf(info.StableStep, 1))
	info.Step = min(stepSafety*info.StableStep, accurate)
	info.judgeStableStep(s, crossing, d.Solution.Coarse().Mesh())
	e := &engine[F]{
		space: d.Solution, forceSpace: d.Force, correction: d.Correction, givenMesh: given, boundary: d.Boundary, fixed: d.Fixed, scheme: scheme, limits: s.Limits,
		nodeCrossing: crossing.Longest / float64(s.Degree), meanIsFree: len(d.Fixed) == 0 && system.Damping == nil, accurateStep: accurate, info: info,
		damped: system.Damping != nil, dispersion: dispersionOn(s, d.Solution.Coarse().Mesh(), crossing),
	}
	return e.model(), nil
}

func (m *engine[F]) model() *Model[F] { return &Model[F]{m.space, m.info, m.run} }

// Space returns the space of the solutions. For the Corrected kind, it is a
// *corrector.Space.
func (m *Model[F]) Space() assembly.Space[F] { return m.space }

// Info describes the model.
func (m *Model[F]) Info() Info[F] {
	info := m.info
	info.Corners, info.Warnings = slices.Clone(info.Corners), slices.Clone(info.Warnings)
	return info
}

// A stopwatch measures consecutive phases.
type stopwatch struct{ last time.Time }

func startWatch() stopwatch { return stopwatch{time.Now()} }

func (w *stopwatch) lap() time.Duration {
	spent := time.Since(w.last)
	w.last = w.last.Add(spent)
	return spent
}
