package wave

import (
	"context"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/steperror"
)

// A Result is what a run recorded, at time 0 and after every step.
type Result[F mesh.Float] struct {
	Times []float64
	// Traces holds the solution at each receiver over time.
	Traces [][]F
	// Energy is the integrator's discrete energy over time, if it was asked for.
	Energy []float64
	// Final holds the coefficients at the end, in the model's space.
	// [Model.FinalFunction] gives the whole solution there.
	Final []F
	// Error holds the norms of the error, each integrated over time by Simpson's
	// rule, if there is an exact solution.
	Error assembly.Norms
	// NodesPerWavelength is the fewest anywhere in the mesh, at the highest root
	// mean square frequency of the problem's signals; +Inf if none has begun to swing.
	NodesPerWavelength float64
	// ExpectedError is Info.ExpectedError for this run's own signals, end and steps. Without a
	// Tolerance it is zero, except in the Lumped space if the run shows its frequencies.
	ExpectedError float64
	// Warnings tell of accuracy that the run could not give, after those of the model.
	Warnings []string
	// Timing divides the wall time: Loads for integrating data, Errors for
	// measuring them, Start for initial values and the first step with its
	// factorization, Steps for the other steps, and Recording for the rest.
	Timing struct{ Loads, Errors, Start, Steps, Recording time.Duration }

	boundaryPart []F // the boundary corrector at the end, or nil
}

// FinalFunction returns the solution at the end of a run of m, on the fine mesh. It is
// the function that assembly.NewFunction makes of r.Final, except in the corrected
// space with data on the sides of refined triangles. There it adds the boundary
// corrector, the part of the solution near those sides that the basis cannot hold.
// Traces, errors and [Frame.Function] include that part too.
func (m *Model[F]) FinalFunction(r *Result[F]) assembly.Function[F] {
	u := assembly.NewFunction(m.space, r.Final)
	if r.boundaryPart != nil {
		simd.Axpy(u.Values, 1, r.boundaryPart)
	}
	return u
}

// Run solves a problem. It is safe for concurrent use.
func (m *Model[F]) Run(ctx context.Context, p Problem[F]) (*Result[F], error) { return m.run(ctx, p) }

func (m *engine[F]) run(ctx context.Context, p Problem[F]) (*Result[F], error) {
	steps, err := m.steps(p)
	if err != nil {
		return nil, err
	}
	judged := front.Run[F]{Sources: p.sourcePoints(), Receivers: p.Receivers}
	if p, err = placePoints(p, m.space.Fine().Mesh(), m.givenMesh, m.space.Fine().Lumped()); err != nil {
		return nil, err
	}
	result, watch := new(Result[F]), startWatch()
	loads := &loader[F]{engine: m, problem: p, Loader: front.Loader[F]{End: p.End, Tolerance: m.promise.Tolerance(), Degree: p.LoadDegree}}
	defer loads.Close()
	run := timestep.Problem[F]{Step: p.End / float64(steps), Steps: steps}
	if run.Load, err = loads.load(ctx); err != nil {
		return nil, err
	}
	corrector, err := loads.boundaryLoads(ctx, &run.Load)
	if err != nil {
		return nil, err
	}
	if run.Boundary, err = loads.dirichlet(ctx); err != nil {
		return nil, err
	}
	result.Timing.Loads = watch.lap()
	if err := m.initialValues(ctx, &run, p); err != nil {
		return nil, err
	}
	result.Timing.Start = watch.lap()

	rec, err := m.newRecorder(ctx, p, steps, corrector, result)
	if err != nil {
		return nil, err
	}
	defer rec.close()
	rec.loads, rec.field = &loads.Spent, m.newFieldWatch(p, run)
	if run.Step > m.accurateStep && p.Steps > 0 {
		rec.monitor = steperror.NewMonitor(m.space.Coarse(), run)
	}
	if err := m.scheme.Run(ctx, run, rec.observe); err != nil {
		return nil, front.BlameSignal[F](loads.Listeners, err)
	}
	rec.finish()
	if err := loads.CheckGeneral(ctx); err != nil {
		return nil, err
	}
	if !p.Force.isZero() {
		loads.JudgeSilence(result.Final)
	}
	m.judgeResolution(result, loads.Listeners)
	if m.meanIsFree {
		result.Warnings = append(result.Warnings, front.WarnDrift[F](steps, m.info.Unknowns)...)
	}
	result.Warnings = append(result.Warnings, loads.Warnings...)
	m.judgePoints(result, p)
	if m.promise != nil {
		judged.Times, judged.Traces, judged.Listeners, judged.Watch = result.Times, result.Traces, loads.Listeners, rec.field
		expected, warnings := front.Judge(m.promise, judged)
		result.ExpectedError, result.Warnings = expected, append(result.Warnings, warnings...)
		return result, nil
	}
	before := len(result.Warnings)
	if err := m.judgeSteps(ctx, result, p, rec.monitor); err != nil {
		return nil, err
	}
	if len(result.Warnings) == before { // steps that are too long would be reported twice
		m.judgeDispersion(result, p, loads.Listeners)
	}
	return result, nil
}
