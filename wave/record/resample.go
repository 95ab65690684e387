package record

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/record/internal/band"
)

// Resample returns the gather at the times 0, interval, and so on up to its end.
//
// Frequencies up to 0.4/interval are kept and those above 0.5/interval are removed, so that nothing
// is aliased. The traces may start and end in the middle of a wave. A Ricker pulse keeps its shape
// to 10⁻⁴ with ten samples in a period of its peak frequency.
//
// The second result, lost, is the norm of what was removed over the norm of the trace, for the
// station where that is greatest. Warn if it exceeds the run's tolerance: the interval is then too
// long. A station counts as at least a hundredth of the strongest, since it may hold nothing but
// noise.
func (g Gather[F]) Resample(ctx context.Context, interval float64) (resampled Gather[F], lost float64, err error) {
	peak, err := g.checkTraces()
	if err != nil {
		return Gather[F]{}, 0, err
	}
	length, ratio := len(g.Traces[0]), interval/g.Interval
	count, err := sampleCount(interval, float64(length-1)*g.Interval, len(g.Traces))
	if err != nil {
		return Gather[F]{}, 0, err
	}
	resampled = g
	resampled.Interval, resampled.Traces = interval, make([][]F, len(g.Traces))
	if math.Abs(ratio-1) < 1e-12 {
		for i, trace := range g.Traces {
			resampled.Traces[i] = slices.Clone(trace)
		}
		return resampled, 0, nil
	}
	if peak == 0 {
		peak = 1
	}

	// The traces of a batch share the weights of each time, and stay in the cache unless they are long.
	r, batch := newResampler(length, ratio), max(128, 1<<19/length)
	series := make([][]float64, min(batch, len(g.Traces)))
	for i := range series {
		series[i] = make([]float64, length+2*r.margin)
	}
	energies, removed := make([]float64, len(g.Stations)), make([]float64, len(g.Stations))
	original := make([]float64, length)
	var weights band.Weights
	for start := 0; start < len(g.Traces); start += batch {
		if err := ctx.Err(); err != nil {
			return Gather[F]{}, 0, err
		}
		out := resampled.Traces[start:min(start+batch, len(g.Traces))]
		for i := range out {
			for k, v := range g.Traces[start+i] {
				original[k] = float64(v) / peak // Squares can then neither overflow nor all vanish.
			}
			energy, loss := r.prepare(series[i], original)
			station := (start + i) / g.components()
			energies[station], removed[station] = energies[station]+energy, removed[station]+loss
			out[i] = make([]F, count)
		}
		for k := range count {
			first := r.margin + weights.Set(float64(k)*ratio)
			for i := range out {
				out[i][k] = F(peak * weights.Apply(series[i], first))
			}
		}
	}
	const faint = 0.01
	floor := faint * faint * slices.Max(energies)
	for station, energy := range energies {
		if removed[station] > 0 {
			lost = max(lost, math.Sqrt(removed[station]/max(energy, floor)))
		}
	}
	return resampled, lost, nil
}

// sampleCount returns the number of times 0, interval, ... that do not pass the duration.
func sampleCount(interval, duration float64, traces int) (int, error) {
	// The slack keeps a last time that only rounding puts past the end.
	const slack, mostValues = 1e-12, 1 << 30
	count := math.Floor(duration/interval*(1+slack)) + 1
	switch {
	case !(interval > 0 && count >= 2):
		return 0, fault.Invalid("the interval is %g; it must be positive, and no longer than the duration of %g", interval, duration)
	case count*float64(traces) > mostValues:
		return 0, fault.Invalid("an interval of %g gives %d traces of %.3g samples, and the limit is 2³⁰ in all; choose a longer one", interval, traces, count)
	}
	return int(count), nil
}

// A resampler makes traces of one length ready for interpolation. Since that looks beyond their
// ends, it continues them by a margin.
type resampler struct {
	length, margin int
	ratio          float64
	lowpass        *band.Lowpass // nil unless the interval grows
	fit            *band.Fit     // nil for a short trace
	spare          []float64
}

func newResampler(length int, ratio float64) *resampler {
	r := &resampler{length: length, margin: band.Reach + 1, ratio: ratio}
	if ratio > 1 {
		r.margin += band.Margin(ratio)
		r.lowpass = band.NewLowpass(length+2*r.margin, ratio)
		r.spare = make([]float64, length+2*r.margin)
	}
	// A fit would pass off any few samples as slow waves.
	const fewSamples = 16
	if float64(length) > fewSamples*max(ratio, 1) {
		r.fit = band.NewFit(length, r.margin, ratio)
	}
	return r
}

// prepare fills series with the continued and filtered trace. It returns the energy of the trace
// and of what the filter removed from it.
func (r *resampler) prepare(series, trace []float64) (energy, removed float64) {
	energy = floats.Dot(trace, trace)
	if r.lowpass == nil && r.fit != nil {
		r.extend(series, trace, r.fit.Continue)
		return energy, 0
	}
	// Prediction carries on high frequencies too, so that they are removed up to the very end. But
	// it fails on a first arrival, and the filter then removes much more than with the fit.
	removed = r.extend(series, trace, func(s []float64) { band.Predict(s, r.length, int(r.ratio/2)) })
	const negligible = 1e-6
	if removed > negligible*negligible*energy && r.fit != nil {
		if byFit := r.extend(r.spare, trace, r.fit.Continue); byFit < removed/4 {
			copy(series, r.spare)
			removed = byFit
		}
	}
	return energy, removed
}

// extend is prepare for one way to continue a series at its end.
func (r *resampler) extend(series, trace []float64, continueSeries func([]float64)) (removed float64) {
	copy(series[r.margin:], trace)
	for range 2 {
		continueSeries(series[r.margin:])
		slices.Reverse(series)
	}
	if r.lowpass != nil {
		r.lowpass.Apply(series)
	}
	for k, v := range trace {
		change := v - series[r.margin+k]
		removed += change * change
	}
	return removed
}
