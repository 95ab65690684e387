package elastic

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/front"
)

// A Result is what a run recorded, at time 0 and after every step.
type Result[F mesh.Float] struct {
	Times []float64
	// Traces holds the two components of the displacement at each receiver over time.
	Traces [][2][]F
	// Energy is the scheme's discrete energy over time, if it was asked for.
	Energy []float64
	// Final is the displacement at the end.
	Final [2]assembly.Function[F]
	// NodesPerWavelength is the fewest anywhere in the mesh for surface waves, at the highest
	// root mean square frequency of the signals; +Inf if none has begun to swing.
	NodesPerWavelength float64
	// ExpectedError is Info.ExpectedError for this run's own signals, end and steps. Without a
	// Tolerance it is zero, unless the run shows its frequencies.
	ExpectedError float64
	// Warnings tell of accuracy that the run could not give, after those of the model.
	Warnings []string
	// Timing divides the wall time: Loads for integrating data, Recording for traces
	// and observers, and Steps for the rest.
	Timing struct{ Loads, Steps, Recording time.Duration }
}

// Run solves a problem. It is safe for concurrent use. If the waves grow by themselves, which
// layered ground can make them do at an open side, the error wraps [timestep.ErrUnstable].
func (m *Model[F]) Run(ctx context.Context, p Problem[F]) (*Result[F], error) { return m.run(ctx, p) }

func (m *engine[F]) run(ctx context.Context, p Problem[F]) (*Result[F], error) {
	steps, err := m.steps(p)
	if err != nil {
		return nil, err
	}
	sources, receivers, err := placePoints(p, m.space.Mesh(), m.givenMesh)
	if err != nil {
		return nil, err
	}
	start := time.Now()
	l := &loader[F]{
		engine: m, Loader: front.Loader[F]{End: p.End, Tolerance: m.promise.Tolerance(), NoDegree: true},
		run: timestep.Problem[F]{Step: p.End / float64(steps), Steps: steps}, receivers: receivers,
	}
	defer l.Close()
	if err := l.load(ctx, p, sources); err != nil {
		return nil, err
	}
	r, err := newRecorder(l, p)
	if err != nil {
		return nil, err
	}
	result, loading := r.result, time.Since(start)
	if err := m.scheme.Run(ctx, l.run, r.observe); err != nil {
		return nil, front.BlameSignal[F](l.Listeners, err)
	}
	result.Timing.Loads = loading + l.Spent
	result.Timing.Steps = time.Since(start) - result.Timing.Loads - result.Timing.Recording

	if err := l.CheckGeneral(ctx); err != nil {
		return nil, err
	}
	if !isZero(p.Force) {
		l.JudgeSilence(r.frame.coefficients)
	}
	if m.isAdrift {
		l.Warnings = append(l.Warnings, front.WarnDrift[F](steps, m.info.Unknowns)...)
	}
	highest := 0.0
	for _, heard := range l.Listeners {
		highest = max(highest, heard.Frequency())
	}
	result.NodesPerWavelength = 1 / (highest * m.nodeCrossing)
	var traces [][]F
	for _, pair := range result.Traces {
		traces = append(traces, pair[:]...)
	}
	var missed []string
	result.ExpectedError, missed = front.Judge(m.promise, front.Run[F]{
		Sources: p.sourcePoints(), Receivers: p.Receivers, Times: result.Times, Traces: traces, Listeners: l.Listeners, Watch: r.field,
	})
	// A moment acts on a clamped side too.
	result.Warnings = slices.Concat(m.info.Warnings, l.Warnings,
		front.WarnHeld(m.space, m.clamped, "source", sources, "sends", func(k int) bool { return p.Sources[k].hasMoment() }),
		front.WarnHeld(m.space, l.atRest, "receiver", receivers, "records", nil), missed)
	return result, nil
}

// steps checks p and returns its number of steps.
func (m *engine[F]) steps(p Problem[F]) (int, error) {
	if err := p.check(); err != nil {
		return 0, err
	}
	steps := cmp.Or(float64(p.Steps), math.Ceil(p.End/m.info.Step))
	if err := m.limits.CheckRun(steps, p.series()); err != nil {
		return 0, err
	}
	if stable := m.info.StableStep; p.End/steps > stable {
		return 0, fmt.Errorf("%w: %.0f steps are %.4g long, and the limit is %.4g; take %.0f or more, or leave their number to the default",
			timestep.ErrUnstable, steps, p.End/steps, stable, math.Floor(p.End/stable)+1)
	}
	return int(steps), nil
}
