package harmonic

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/reduced"
)

const (
	// reductionShare is the part of the tolerance that a reduced model may take.
	reductionShare = 0.5
	// seriesLength is the number of derivatives that are taken of a plane wave's snapshot.
	seriesLength = 7
)

// A surrogate is the reduced model of one system with one load.
type surrogate[F mesh.Float] struct {
	*bench[F]
	system  *system
	forcing *forcing[F]
	// full is the system as the reduced model sees it, and loads tells what each of its loads is.
	full  reduced.System
	loads []loadPart
	// nodes are the frequencies at which the load of plane waves is taken, and phase is a factor
	// that was taken out of it.
	nodes []float64
	phase func(state) complex128
	model *reduced.Model
}

// A loadPart is a real vector that enters the load with a factor, times the weight of a term or the
// Lagrange polynomial of a node, if its index is not negative.
type loadPart struct {
	factor     complex128
	term, node int
}

// newSurrogate writes the load, for the frequencies from low to high, as a sum of fixed vectors.
func (b *bench[F]) newSurrogate(s *system, f *forcing[F], low, high float64) *surrogate[F] {
	r := &surrogate[F]{bench: b, system: s, forcing: f, full: reduced.System{Terms: s.matrices, Outputs: b.outputs.free}}
	if len(f.waves) > 0 {
		r.interpolateLoad(low, high)
		return r
	}
	r.addLoad(gather(f.steady(), b.free), loadPart{1, -1, -1})
	for k, t := range s.terms {
		if t.coupling != nil {
			r.addLoad(product(t.coupling, f.values), loadPart{-1, k, -1})
		}
	}
	return r
}

// addLoad adds the real and the imaginary part of a vector. It leaves out any but the first that
// vanishes.
func (r *surrogate[F]) addLoad(b []complex128, p loadPart) {
	for _, unit := range [...]complex128{1, 1i} {
		load := make([]float64, len(b))
		for i, v := range b {
			load[i] = part(v, unit)
		}
		if len(r.loads) == 0 || slices.ContainsFunc(load, func(v float64) bool { return v != 0 }) {
			r.full.Loads, r.loads = append(r.full.Loads, load), append(r.loads, loadPart{unit * p.factor, p.term, p.node})
		}
	}
}

// interpolateLoad takes the load of plane waves at Chebyshev's frequencies. Their number follows from
// how far the phases turn over the band. A single wave's phase at the mesh's centre is taken out first.
func (r *surrogate[F]) interpolateLoad(low, high float64) {
	lo, hi := r.Mesh.Bounds()
	centre := mesh.Point[F]{X: (lo.X + hi.X) / 2, Y: (lo.Y + hi.Y) / 2}
	reach, phase := lo.Distance(hi)/2, func(at state) complex128 { return r.forcing.incidentAt(at, centre) }
	if f := r.forcing; len(f.waves) > 1 || len(f.load) > 0 || f.hasValues() {
		reach, phase = reach+centre.Distance(mesh.Point[F]{}), func(state) complex128 { return 1 }
	}
	turn := reach * cmplx.Abs(r.exterior.wavenumber(atFrequency(high))-r.exterior.wavenumber(atFrequency(low))) / 2
	nodes := make([]float64, 1)
	if high > low {
		nodes = make([]float64, 7+int(turn+6*math.Cbrt(turn)))
	}
	for j := range nodes {
		nodes[j] = (low+high)/2 + (high-low)/2*math.Cos(math.Pi*(float64(j)+0.5)/float64(len(nodes)))
	}
	r.nodes, r.phase = nodes, phase
	for j, node := range nodes {
		r.addLoad(r.forcing.rightSide(r.system, atFrequency(node)), loadPart{1 / phase(atFrequency(node)), -1, j})
	}
}

func (r *surrogate[F]) coefficients(states ...state) []reduced.Coefficients {
	all := make([]reduced.Coefficients, len(states))
	for k, at := range states {
		c := reduced.Coefficients{Terms: r.system.weights(at)}
		for _, p := range r.loads {
			switch {
			case p.term >= 0:
				p.factor *= c.Terms[p.term]
			case p.node >= 0:
				p.factor *= scaled(lagrange(r.nodes, p.node, at.frequency), r.phase(at))
			}
			c.Loads = append(c.Loads, p.factor)
		}
		all[k] = c
	}
	return all
}

// series returns the Taylor series of the coefficients of plane waves about a state, without its
// constant term. The variable is the frequency, in units of the mean distance between the nodes.
func (r *surrogate[F]) series(at state) []reduced.Coefficients {
	series, unit := make([]reduced.Coefficients, seriesLength), (r.nodes[0]-r.nodes[len(r.nodes)-1])/float64(len(r.nodes))
	for n := range series {
		series[n].Terms = make([]complex128, len(r.system.terms))
	}
	for k, t := range r.system.terms { // The weights are quadratic, so three values give their series.
		below, here, above := t.weight(atFrequency(at.frequency-unit)), t.weight(at), t.weight(atFrequency(at.frequency+unit))
		series[0].Terms[k], series[1].Terms[k] = (above-below)/2, (above+below)/2-here
	}
	for _, p := range r.loads {
		polynomial := [seriesLength + 1]float64{1}
		for j, node := range r.nodes {
			if j == p.node {
				continue
			}
			constant, slope := (at.frequency-node)/(r.nodes[p.node]-node), unit/(r.nodes[p.node]-node)
			for n := seriesLength; n > 0; n-- {
				polynomial[n] = constant*polynomial[n] + slope*polynomial[n-1]
			}
			polynomial[0] *= constant
		}
		for n := range series {
			series[n].Loads = append(series[n].Loads, scaled(polynomial[n+1], p.factor*r.phase(at)))
		}
	}
	return series
}

// build chooses snapshots among the candidates. With reduced.ErrTolerance, the model can still be used.
func (r *surrogate[F]) build(ctx context.Context, candidates []state, settings reduced.Settings) (reduced.Report, error) {
	settings.Tolerance = 0.8 * reductionShare * r.tolerance
	if len(r.nodes) > 1 {
		settings.Moments, settings.Series = seriesLength+1, func(k int) []reduced.Coefficients { return r.series(candidates[k]) }
	}
	model, report, err := reduced.Greedy(ctx, r.full, r.coefficients(candidates...), settings)
	if model != nil {
		r.model = model.Watching(r.rim.free)
	}
	return report, explainCandidate(err, candidates)
}

func explainCandidate(err error, candidates []state) error {
	if failed := (*reduced.CandidateError)(nil); errors.As(err, &failed) {
		return explain(failed.Err, candidates[failed.Index])
	}
	return err
}

// solveAt returns the reduced model's sample.
func (r *surrogate[F]) solveAt(ctx context.Context, at state) (sample[F], error) {
	c := r.coefficients(at)[0]
	outputs, rim, estimate, err := r.model.Observe(c)
	if err != nil {
		return sample[F]{}, explain(err, at)
	}
	const step = 1e-8
	for k, change := range r.system.slowing(at) {
		c.Terms[k] += step * change
	}
	slopes, err := r.model.Outputs(c)
	if err != nil {
		return sample[F]{}, explain(err, at)
	}
	for i, y := range outputs {
		slopes[i] = scaled(1/step, slopes[i]-y)
	}
	heard, err := r.hear(ctx, r.system, r.forcing, at, outputs, rim)
	if err != nil {
		return heard, err
	}
	heard.slopes, heard.reduction = slopes, min(estimate, 1e3)
	return heard, r.checkResonance(heard)
}
