package front

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/accuracy"
	"github.com/swell/swell/wave/internal/sizing"
)

// LargestError is the estimated relative error above which a run without a tolerance warns.
const LargestError = 0.05

// A Promise holds the errors of a model in the Lumped space, and what it was made for.
type Promise struct {
	accuracy.Estimate
	floor     float64 // what refinement would not remove
	frequency float64 // the reference of the estimate
	// These are zero for a model that was given a size. The budget is what the estimate may reach.
	tolerance, duration, budget float64
	named                       map[mesh.Point[float64]]bool // the points for which alone it was made, or none
	open, soft, junctions       sizing.Outline
	vicinities                  []sizing.Vicinity
}

// NewPromise returns the promise of a goal's layout, whose discretization has the estimate.
func NewPromise[F mesh.Float](g Goal, l sizing.Layout[F], e accuracy.Estimate) *Promise {
	p := &Promise{Estimate: e, floor: l.Floor, frequency: l.Frequency, tolerance: g.Tolerance, duration: g.Duration, budget: l.Budget}
	p.open, p.soft, p.junctions, p.vicinities, p.named = l.Open, l.Soft, l.Junctions, l.Vicinities, map[mesh.Point[float64]]bool{}
	for _, at := range g.Points {
		p.named[at] = true
	}
	return p
}

// Tolerance returns the promised tolerance, or zero. A nil promise has none.
func (p *Promise) Tolerance() float64 {
	if p == nil {
		return 0
	}
	return p.tolerance
}

// OnRicker returns the error that the model expects of the run that it was made for.
func (p *Promise) OnRicker() float64 {
	return math.Hypot(p.floor, p.Error(accuracy.Ricker(), p.duration*p.frequency))
}

// A Run holds what [Judge] needs to know of a finished run. The waves' spectrum is that of the
// signals that the Listeners have heard, and of what the Watch has seen.
type Run[F mesh.Float] struct {
	Sources, Receivers []mesh.Point[F] // as they were given
	Times              []float64
	Traces             [][]F
	Listeners          []*Listener
	Watch              *FieldWatch[F]
}

// Judge returns the expected error of a run, and warnings if it asks more than the model was made for.
func Judge[F mesh.Float](made *Promise, r Run[F]) (expected float64, warnings []string) {
	sources, receivers := Widened(r.Sources), Widened(r.Receivers)
	times, warnings := r.Times, append(made.warnNearOpen(sources), made.warnNearJunction(receivers)...)
	step, end := times[1], times[len(times)-1]
	heard := r.Watch.heard(r.Traces, step*made.frequency)
	const fewSignals = 8
	listeners := slices.SortedStableFunc(slices.Values(r.Listeners), func(a, b *Listener) int { return cmp.Compare(b.Frequency(), a.Frequency()) })
	for _, l := range listeners[:min(len(listeners), fewSignals)] {
		value := func(k int) float64 { return l.Signal(times[k]) }
		heard = append(heard, accuracy.Hear(value, len(times), step*made.frequency, accuracy.Signal{Spreads: !l.IsValue}))
	}

	run, periods := made.estimateAt(sources, receivers), end*made.frequency
	run.Step = step * made.frequency
	worst, excess := accuracy.Heard{Spectrum: accuracy.Ricker(), Doubt: 1}, 0.0
	for _, h := range heard {
		if h.Spectrum == nil {
			continue
		}
		if e := run.Error(h.Spectrum, periods) / h.Doubt; e > excess {
			worst, excess = h, e
		}
	}
	if excess == 0 && made.tolerance == 0 {
		return 0, warnings
	}
	expected = math.Hypot(made.floor, run.Error(worst.Spectrum, periods))

	// The estimate itself is good to a tenth at best.
	const margin = 1.1
	allowed := margin * made.budget
	if made.tolerance == 0 {
		allowed = LargestError
	}
	if excess == 0 {
		excess = run.Error(worst.Spectrum, periods)
	}
	if excess > allowed {
		warnings = append(warnings, made.explain(expected, end, worst, run, allowed))
	}
	return expected, warnings
}

// explain returns the warning for a run whose estimate passes what is allowed.
func (p *Promise) explain(expected, end float64, heard accuracy.Heard, run accuracy.Estimate, allowed float64) string {
	byDefault, periods := run, end*p.frequency
	byDefault.Step = min(run.Step, p.Step)
	switch {
	case byDefault.Error(heard.Spectrum, periods) <= allowed*heard.Doubt:
		return fmt.Sprintf("the steps are so long that the error may reach %.2g; take more steps, or leave their number to the default", expected)
	case p.tolerance > 0 && p.Error(heard.Spectrum, periods) <= allowed*heard.Doubt:
		return fmt.Sprintf("a source or a receiver lies where the model is less accurate, as very near a Dirichlet side or a corner, or away from its Points, "+
			"so the error may reach %.2g and not the tolerance of %g; list them all in Points", expected, p.tolerance)
	case p.tolerance == 0:
		return fmt.Sprintf("the elements are so wide for these waves that the error may reach %.2g; choose a smaller size or a higher degree, or set Tolerance", expected)
	case byDefault.Error(heard.Spectrum, min(end, p.duration)*p.frequency) <= allowed*heard.Doubt:
		return fmt.Sprintf("the run lasts %g and the model was made for %g, so the error may reach %.2g and not the tolerance of %g; raise Duration",
			end, p.duration, expected, p.tolerance)
	}
	return fmt.Sprintf("the waves are higher in frequency, or less smooth, than the Ricker pulse of %g that the model was made for, "+
		"so the error may reach %.2g and not the tolerance of %g; raise Frequency to about %.2g, or smooth the data",
		p.frequency, expected, p.tolerance, p.frequency*run.NeededFrequency(heard.Spectrum, periods, p.budget))
}

// WarnDrift is for a run in which nothing holds the mean of the solution. Rounding errors
// then push it about at random, by some ε steps^(3/2) / √unknowns.
func WarnDrift[F mesh.Float](steps, unknowns int) []string {
	if drift := num.Eps[F]() * math.Pow(float64(steps), 1.5) / math.Sqrt(float64(unknowns)); drift > 0.02 {
		return []string{fmt.Sprintf(
			"between Neumann sides, %d steps in %s may shift the mean of the solution by %.1g of its size; use float64 or some damping",
			steps, num.Name[F](), drift)}
	}
	return nil
}

// A FieldWatch records the solution at a few nodes, to learn the frequencies of a run whose data
// are not all signals. A nil one does nothing.
type FieldWatch[F mesh.Float] struct {
	nodes  []int32
	values []F // by step and node
}

// NewFieldWatch returns the watch for a run of so many steps on so many unknowns.
func NewFieldWatch[F mesh.Float](unknowns, steps int) *FieldWatch[F] {
	const nodes, mostSteps = 16, 1 << 16
	w := &FieldWatch[F]{values: make([]F, 0, nodes*min(steps+1, mostSteps))}
	for k := range nodes {
		// Multiples of the golden ratio spread evenly over the unknowns.
		_, share := math.Modf(float64(k+1) * math.Phi)
		w.nodes = append(w.nodes, int32(share*float64(unknowns)))
	}
	return w
}

// Observe records a step.
func (w *FieldWatch[F]) Observe(state timestep.State[F]) {
	if w != nil && len(w.values) < cap(w.values) {
		w.values = w.values[:len(w.values)+len(w.nodes)]
		state.Values(w.values[len(w.values)-len(w.nodes):], w.nodes)
	}
}

// heard returns the joint spectrum of the watched nodes and of a few traces.
func (w *FieldWatch[F]) heard(traces [][]F, interval float64) []accuracy.Heard {
	if w == nil {
		return nil
	}
	var all []accuracy.Heard
	for i := range w.nodes {
		value := func(k int) float64 { return float64(w.values[k*len(w.nodes)+i]) }
		all = append(all, accuracy.Hear(value, len(w.values)/len(w.nodes), interval, accuracy.Signal{Running: true}))
	}
	for _, trace := range traces[:min(len(traces), len(w.nodes))] {
		all = append(all, accuracy.Hear(func(k int) float64 { return float64(trace[k]) }, len(trace), interval, accuracy.Signal{Running: true}))
	}
	return []accuracy.Heard{accuracy.Join(all)}
}
