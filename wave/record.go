package wave

import (
	"context"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/quadrature"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/measure"
	"github.com/swell/swell/wave/internal/steperror"
)

// A Frame is the solution at one step. It and all that its methods return are
// valid until the observer returns.
type Frame[F mesh.Float] struct {
	// Step runs from 0 to Steps.
	Step, Steps int
	Time        float64

	space              assembly.Space[F]
	state              timestep.State[F]
	coefficients, fine []F
	corrector          interface{ addTo(fine []F) } // nil if the coefficients say all
	meter              measure.Meter[F]             // nil without an exact solution
	errors             []assembly.Norms             // by step
}

// Coefficients returns the solution's coefficients in the model's space.
func (f *Frame[F]) Coefficients() []F {
	f.coefficients = num.Resize(f.coefficients, f.space.Coarse().Dim())
	f.state.Values(f.coefficients, nil)
	return f.coefficients
}

// Function returns the solution on the fine mesh. See [Model.FinalFunction] for how
// it may differ from the function of the coefficients.
func (f *Frame[F]) Function() assembly.Function[F] {
	u := assembly.Function[F]{Space: f.space.Fine(), Values: f.Coefficients()}
	if basis := f.space.Basis(); basis != nil {
		f.fine = num.Resize(f.fine, basis.Cols)
		basis.MulTransVec(f.fine, u.Values)
		u.Values = f.fine
	}
	if f.corrector != nil {
		f.corrector.addTo(u.Values)
	}
	return u
}

// Energy returns the integrator's discrete energy.
func (f *Frame[F]) Energy() float64 { return f.state.Energy() }

// Errors returns the norms of the error at this step, or zeros without an exact
// solution. Errors are otherwise measured several steps at a time, so calling it
// at every step slows a run.
func (f *Frame[F]) Errors() assembly.Norms {
	if f.meter == nil {
		return assembly.Norms{}
	}
	f.meter.Flush()
	return f.errors[f.Step]
}

// A recorder fills a result from the states of a run, which must close it.
type recorder[F mesh.Float] struct {
	ctx       context.Context
	problem   Problem[F]
	result    *Result[F]
	frame     Frame[F]
	corrector *boundaryCorrector[F] // nil if the coefficients say all
	monitor   *steperror.Monitor[F] // nil unless the steps may be too long
	field     *front.FieldWatch[F]  // nil unless the frequencies are to be learned from the solution

	receivers *front.Receivers[F]

	watch stopwatch
	loads *time.Duration // spent within the steps since the last frame
}

func (m *engine[F]) newRecorder(ctx context.Context, p Problem[F], steps int, c *boundaryCorrector[F], result *Result[F]) (r *recorder[F], err error) {
	r = &recorder[F]{ctx: ctx, problem: p, result: result, frame: Frame[F]{Steps: steps, space: m.space}, corrector: c, watch: startWatch()}
	if c != nil {
		r.frame.corrector = c
	}
	if r.receivers, err = front.NewReceivers(m.space, p.Receivers, 1, steps); err != nil {
		return nil, err
	}
	result.Times, result.Traces = make([]float64, steps+1), r.receivers.Traces
	if p.RecordEnergy {
		result.Energy = make([]float64, steps+1)
	}
	result.Timing.Recording = r.watch.lap()
	if p.Exact == nil {
		return r, nil
	}
	r.frame.errors = make([]assembly.Norms, steps+1)
	measured := m.space
	if c != nil {
		measured = m.space.Fine()
	}
	r.frame.meter, err = newMeter(ctx, p.Exact, measured)
	result.Timing.Errors = r.watch.lap()
	return r, err
}

func (r *recorder[F]) close() {
	if r.frame.meter != nil {
		r.frame.meter.Close()
	}
}

func (r *recorder[F]) observe(step int, state timestep.State[F]) (err error) {
	f, timing := &r.frame, &r.result.Timing
	f.Step, f.Time, f.state = step, r.problem.End*(float64(step)/float64(f.Steps)), state
	if stepping := r.watch.lap() - *r.loads; step == 0 {
		timing.Start += stepping
	} else {
		timing.Steps += stepping
	}
	timing.Loads, *r.loads = timing.Loads+*r.loads, 0

	if c := r.corrector; c != nil && (f.meter != nil || r.problem.Observe != nil || step == f.Steps || c.reachesReceivers()) {
		if err := c.setTime(f.Time); err != nil {
			return err
		}
		*r.loads = 0 // This evaluation counts as recording.
	}
	if f.meter != nil {
		if err := f.meter.Measure(r.ctx, f.Time, (*measuredFrame[F])(f), &f.errors[step]); err != nil {
			return err
		}
		timing.Errors += r.watch.lap()
	}
	r.record(f)
	r.field.Observe(state)
	if r.monitor != nil {
		r.monitor.Observe(step, state)
	}
	if r.problem.Progress != nil && step > 0 && (f.Steps-step)%(1+f.Steps/1000) == 0 {
		r.problem.Progress(step, f.Steps)
	}
	if r.problem.Observe != nil {
		err = r.problem.Observe(f)
	}
	timing.Recording += r.watch.lap()
	return err
}

func (r *recorder[F]) record(f *Frame[F]) {
	r.result.Times[f.Step] = f.Time
	if r.receivers.Record(f.Step, f.state); f.corrector != nil {
		for k, trace := range r.result.Traces {
			trace[f.Step] += r.corrector.atReceiver(k)
		}
	}
	if r.problem.RecordEnergy {
		r.result.Energy[f.Step] = f.Energy()
	}
	if f.Step == f.Steps {
		r.result.Final = make([]F, f.space.Coarse().Dim())
		f.state.Values(r.result.Final, nil)
		if f.corrector != nil {
			r.result.boundaryPart = make([]F, f.space.Fine().Dim())
			f.corrector.addTo(r.result.boundaryPart)
		}
	}
}

// finish integrates the errors over time.
func (r *recorder[F]) finish() {
	f := &r.frame
	if f.meter == nil {
		return
	}
	f.meter.Flush()
	samples := make([]float64, len(f.errors))
	integral := func(norm func(assembly.Norms) float64) float64 {
		for step, norms := range f.errors {
			samples[step] = norm(norms)
		}
		return quadrature.Simpson(samples, r.problem.End/float64(f.Steps))
	}
	r.result.Error = assembly.Norms{
		L2:     integral(func(n assembly.Norms) float64 { return n.L2 }),
		H1Semi: integral(func(n assembly.Norms) float64 { return n.H1Semi }),
		H1:     integral(func(n assembly.Norms) float64 { return n.H1 }),
	}
	r.result.Timing.Errors += r.watch.lap()
}

// newFieldWatch returns nil unless the frequencies of a run must be learned from its solution.
func (m *engine[F]) newFieldWatch(p Problem[F], run timestep.Problem[F]) *front.FieldWatch[F] {
	if m.promise == nil || p.Initial == nil && p.Velocity == nil && run.Load.General == nil && run.Boundary.General == nil {
		return nil
	}
	return front.NewFieldWatch[F](m.info.Unknowns, run.Steps)
}
