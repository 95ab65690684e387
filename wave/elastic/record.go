package elastic

import (
	"slices"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/front"
)

// A Frame is the solution at one step. It and all that its methods return are
// valid until the observer returns.
type Frame[F mesh.Float] struct {
	// Step runs from 0 to Steps.
	Step, Steps int
	Time        float64

	space        *assembly.Lagrange[F]
	state        timestep.State[F]
	coefficients []F
	displacement [2]assembly.Function[F]
}

// Coefficients returns the solution's coefficients, in the order that [Model.Space] describes.
func (f *Frame[F]) Coefficients() []F {
	f.coefficients = num.Resize(f.coefficients, 2*f.space.Dim())
	f.state.Values(f.coefficients, nil)
	return f.coefficients
}

// Displacement returns the two components of the solution. [assembly.DivergenceAndCurl] takes them
// apart into P and S waves.
func (f *Frame[F]) Displacement() [2]assembly.Function[F] {
	f.displacement = components(f.displacement, f.space, f.Coefficients())
	return f.displacement
}

// Energy returns the scheme's discrete energy.
func (f *Frame[F]) Energy() float64 { return f.state.Energy() }

// A recorder fills a result from the states of a run.
type recorder[F mesh.Float] struct {
	problem Problem[F]
	result  *Result[F]
	frame   Frame[F]
	field   *front.FieldWatch[F] // nil unless the frequencies are to be learned from the solution
	growth  *growthWatch[F]

	receivers *front.Receivers[F]
}

func newRecorder[F mesh.Float](l *loader[F], p Problem[F]) (r *recorder[F], err error) {
	samples := l.run.Steps + 1
	r = &recorder[F]{
		problem: p, result: &Result[F]{Times: make([]float64, samples)},
		frame: Frame[F]{Steps: l.run.Steps, space: l.space}, growth: newGrowthWatch(l),
	}
	if r.receivers, err = front.NewReceivers[F](l.space, l.receivers, 2, l.run.Steps); err != nil {
		return nil, err
	}
	for pair := range slices.Chunk(r.receivers.Traces, 2) {
		r.result.Traces = append(r.result.Traces, [2][]F(pair))
	}
	if p.RecordEnergy {
		r.result.Energy = make([]float64, samples)
	}
	if l.run.Initial != nil || l.run.Velocity != nil || len(l.Samplers) > 0 {
		r.field = front.NewFieldWatch[F](l.info.Unknowns, l.run.Steps)
	}
	return r, nil
}

func (r *recorder[F]) observe(step int, state timestep.State[F]) (err error) {
	start, f := time.Now(), &r.frame
	f.Step, f.Time, f.state = step, r.problem.End*(float64(step)/float64(f.Steps)), state
	if err := r.growth.observe(step, f.Time, state); err != nil {
		return err
	}
	r.record(f)
	r.field.Observe(state)
	if r.problem.Progress != nil && step > 0 && (f.Steps-step)%(1+f.Steps/1000) == 0 {
		r.problem.Progress(step, f.Steps)
	}
	if r.problem.Observe != nil {
		err = r.problem.Observe(f)
	}
	r.result.Timing.Recording += time.Since(start)
	return err
}

func (r *recorder[F]) record(f *Frame[F]) {
	r.result.Times[f.Step] = f.Time
	r.receivers.Record(f.Step, f.state)
	if r.problem.RecordEnergy {
		r.result.Energy[f.Step] = f.Energy()
	}
	if f.Step == f.Steps {
		r.result.Final = components(r.result.Final, f.space, f.Coefficients())
	}
}
