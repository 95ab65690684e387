package wave

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/dispersion"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
)

// largestDispersion is the estimated relative error above which a run warns.
const largestDispersion = front.LargestError

// judgeDispersion warns if the waves have travelled so far that the small error in their
// speed has added up to a large one in the result.
func (m *engine[F]) judgeDispersion(result *Result[F], p Problem[F], listeners []*front.Listener) {
	if m.dispersion == nil || result.NodesPerWavelength < fewestNodes {
		return // the latter has its own warning
	}
	estimate, where := m.estimateDispersion(result, p, listeners)
	if !(estimate.Total > largestDispersion) {
		return
	}
	cure := "choose a smaller size or a higher degree"
	if estimate.Space < largestDispersion/2 {
		cure = "take more steps"
	} else if p.Steps > 0 {
		cure = "choose a smaller size and take more steps"
	}
	result.Warnings = append(result.Warnings, fmt.Sprintf(
		"the waves travel so far that dispersion makes an error of about %.0f %% %s; %s, or set Tolerance", 100*estimate.Total, where, cure))
}

// estimateDispersion returns the error at the worst receiver, or that of the final field if
// there is none.
func (m *engine[F]) estimateDispersion(result *Result[F], p Problem[F], listeners []*front.Listener) (worst dispersion.Estimate, where string) {
	var sent dispersion.Spread
	var signal dispersion.Spectrum // that of the fastest signal, or empty
	step := result.Times[1]
	for _, l := range listeners {
		sent.Join(l.Spread)
	}
	switch {
	case !sent.Empty():
		fastest := slices.MaxFunc(listeners, func(a, b *front.Listener) int { return cmp.Compare(a.Frequency(), b.Frequency()) })
		if (p.End-sent.Mean())*fastest.Frequency() < 1 {
			return worst, "" // the waves have not gone a wavelength
		}
		signal = dispersion.NewSpectrum(func(k int) float64 { return fastest.Signal(result.Times[k]) }, len(result.Times), step)
	case p.Initial != nil || p.Velocity != nil:
		sent.Add(0, 1)
	default:
		return worst, ""
	}
	if len(p.Receivers) == 0 {
		journey := dispersion.Journey{Time: p.End - sent.Mean()}
		if m.damped { // waves may not outlast one crossing
			lo, hi := m.givenMesh.Bounds()
			journey.Time = min(journey.Time, m.dispersion.CrossingTime(lo.Distance(hi)))
		}
		return m.dispersion.Error(signal, journey, step), "by the end"
	}
	for _, a := range latestArrivals(result, sent) {
		journey, trace := dispersion.Journey{Time: a.delay}, result.Traces[a.receiver]
		if len(p.Sources) == 1 {
			// What arrives hardly later than it can has come straight from the source.
			dx, dy := p.Receivers[a.receiver].Sub(p.Sources[0].At)
			journey.Straight, journey.Angle = m.dispersion.CrossingTime(math.Hypot(dx, dy)) > 0.9*a.delay, math.Atan2(dy, dx)
		}
		// The trace has the signal's spectrum, as spreading, damping and resonance have shaped it.
		spectrum := dispersion.NewSpectrum(func(k int) float64 { return float64(trace[k]) }, len(trace), step)
		if p.End-a.time < spectrum.Period {
			spectrum = signal // the run has cut the pulse off, and its flank would pass for high frequencies
		}
		if estimate := m.dispersion.Error(spectrum, journey, step); estimate.Total > worst.Total {
			worst, where = estimate, fmt.Sprintf("at receiver %d", a.receiver+1)
		}
	}
	return worst, where
}

// An arrival tells when a receiver records its waves, and for how long they have travelled.
type arrival struct {
	receiver    int
	time, delay float64
}

// latestArrivals returns the few with the longest delays. It leaves out receivers that
// are all but silent beside the final field, as the waves have yet to reach them.
func latestArrivals[F mesh.Float](result *Result[F], sent dispersion.Spread) (arrivals []arrival) {
	const most, silent = 8, 1e-3
	loudest := func(x []F) F { return max(slices.Max(x), -slices.Min(x)) }
	audible := silent * loudest(result.Final)
	for receiver, trace := range result.Traces {
		if loudest(trace) <= audible {
			continue
		}
		var heard dispersion.Spread
		for k, u := range trace {
			heard.Add(result.Times[k], float64(u)*float64(u))
		}
		arrivals = append(arrivals, arrival{receiver, heard.Mean(), heard.Since(sent)})
	}
	slices.SortStableFunc(arrivals, func(a, b arrival) int { return cmp.Compare(b.delay, a.delay) })
	return arrivals[:min(len(arrivals), most)]
}

// dispersionOn returns the dispersion relation of a checked setup whose unknowns lie on m,
// or nil if that of its integrator is not known.
func dispersionOn[F mesh.Float](s Setup[F], m *mesh.Mesh[F], c medium.Crossings) *dispersion.Relation {
	scheme := dispersion.Scheme{TrueMass: s.stepping.TrueMass}
	switch {
	case s.stepping.Leapfrog:
		scheme.Lead = 1.0 / 24
	case s.stepping.AlwaysStable:
		scheme.Lead = -1.0 / 12
	default:
		return nil
	}
	return dispersion.New(m, c.Samples, s.Degree, scheme)
}
