package wave

import (
	"context"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/quadrature"
	"github.com/swell/swell/timestep"
)

// A Frame is the solution at one step. It and all that its methods return are
// valid until the observer returns.
type Frame[F mesh.Float] struct {
	// Step runs from 0 to Steps.
	Step, Steps int
	Time        float64
	// Error holds the norms of the error, if there is an exact solution.
	Error assembly.Norms

	space              assembly.Space[F]
	state              timestep.State[F]
	coefficients, fine []F
}

// Coefficients returns the solution's coefficients in the model's space.
func (f *Frame[F]) Coefficients() []F {
	f.coefficients = num.Resize(f.coefficients, f.space.Coarse().Dim())
	f.state.Values(f.coefficients, nil)
	return f.coefficients
}

// Function returns the solution on the fine mesh.
func (f *Frame[F]) Function() assembly.Function[F] {
	u := assembly.Function[F]{Space: f.space.Fine(), Values: f.Coefficients()}
	if basis := f.space.Basis(); basis != nil {
		f.fine = num.Resize(f.fine, basis.Cols)
		basis.MulTransVec(f.fine, u.Values)
		u.Values = f.fine
	}
	return u
}

// Energy returns the integrator's discrete energy.
func (f *Frame[F]) Energy() float64 { return f.state.Energy() }

// A recorder fills a result from the states of a run, which must close it.
type recorder[F mesh.Float] struct {
	ctx     context.Context
	problem Problem[F]
	result  *Result[F]
	frame   Frame[F]

	probe   *assembly.Matrix[F]
	touched []F // the coefficient for each entry of the probe

	meter  meter[F] // nil without an exact solution
	errors [3][]float64

	watch stopwatch
	loads *time.Duration // spent within the steps since the last frame
}

func (m *Model[F]) newRecorder(ctx context.Context, p Problem[F], steps int, result *Result[F]) (r *recorder[F], err error) {
	r = &recorder[F]{ctx: ctx, problem: p, result: result, frame: Frame[F]{Steps: steps, space: m.space}, watch: startWatch()}
	if r.probe, err = assembly.Probe(m.space, p.Receivers); err != nil {
		return nil, err
	}
	r.touched = make([]F, len(r.probe.Col))
	result.Times = make([]float64, steps+1)
	for range p.Receivers {
		result.Traces = append(result.Traces, make([]F, steps+1))
	}
	if p.RecordEnergy {
		result.Energy = make([]float64, steps+1)
	}
	result.Timing.Recording = r.watch.lap()
	if p.Exact == nil {
		return r, nil
	}
	for k := range r.errors {
		r.errors[k] = make([]float64, steps+1)
	}
	r.meter, err = newMeter(ctx, m.space, *p.Exact)
	result.Timing.Errors = r.watch.lap()
	return r, err
}

func (r *recorder[F]) close() {
	if r.meter != nil {
		r.meter.close()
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

	if r.meter != nil {
		if f.Error, err = r.meter.measure(r.ctx, f); err != nil {
			return err
		}
		r.errors[0][step], r.errors[1][step], r.errors[2][step] = f.Error.L2, f.Error.H1Semi, f.Error.H1
		timing.Errors += r.watch.lap()
	}
	r.record(f)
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
	if len(r.touched) > 0 {
		f.state.Values(r.touched, r.probe.Col)
	}
	for k, trace := range r.result.Traces {
		for p := r.probe.RowStart[k]; p < r.probe.RowStart[k+1]; p++ {
			trace[f.Step] += r.probe.Val[p] * r.touched[p]
		}
	}
	if r.problem.RecordEnergy {
		r.result.Energy[f.Step] = f.Energy()
	}
	if f.Step == f.Steps {
		r.result.Final = make([]F, r.probe.Cols)
		f.state.Values(r.result.Final, nil)
	}
}

func (r *recorder[F]) finish() {
	step := r.problem.End / float64(r.frame.Steps)
	r.result.Error = assembly.Norms{
		L2:     quadrature.Simpson(r.errors[0], step),
		H1Semi: quadrature.Simpson(r.errors[1], step),
		H1:     quadrature.Simpson(r.errors[2], step),
	}
}
