package timestep

import "github.com/swell/swell/internal/base/num"

// The first product takes no notice of a layer, so it sees a jump of the flux at the layer's edge. The
// waves in z are right all the same, but y has a spike there of up to some per cent, which falls
// off within a triangle or two. Without it, z − y would be (Δt²/12) (ÿ + Γ ẏ). So the spike is known
// a step later, and is smooth enough in time to be extrapolated.

// A spike follows that of one place.
type spike[F num.Float] struct {
	place int32
	// gap is y − z at the last step, and before the first difference that led to it.
	gap, before F
	earlier     [2]F // the spikes of the two steps before that
	known       int  // how many steps have been followed
}

// spikes are those of the places that the observer has asked for by index.
type spikes[F num.Float] struct {
	all    []spike[F]
	number map[int32]int // in that list, or -1 where z − y also holds the pull of a side
}

func (r *fourthRun[F]) newSpikes() *spikes[F] {
	s := &spikes[F]{number: map[int32]int{}}
	for _, place := range r.scheme.fixed {
		s.number[place] = -1
	}
	if strip := r.scheme.strip; strip != nil {
		for _, place := range strip.places[:strip.core] {
			s.number[place] = -1
		}
	}
	return s
}

// lastSpike returns the spike at the step before the current one.
func (r *fourthRun[F]) lastSpike(s *spike[F]) F {
	change := r.v[s.place] - s.before
	if r.earlierV != nil {
		change += r.scheme.damping.rates[s.place] * F(r.step/2) * (r.v[s.place] + s.before)
	}
	return s.gap + change/12
}

// followSpikes must be called between the two products of a step.
func (r *fourthRun[F]) followSpikes() {
	for k := range r.spikes.all {
		s := &r.spikes.all[k]
		s.earlier, s.known = [2]F{r.lastSpike(s), s.earlier[0]}, s.known+1
		s.gap, s.before = r.y[s.place]-r.z[s.place], r.v[s.place]
	}
}

// spikeAt returns the current spike at a place, once that has been followed for three steps.
func (r *fourthRun[F]) spikeAt(place int32) F {
	k, followed := r.spikes.number[place]
	if !followed {
		r.spikes.number[place], r.spikes.all = len(r.spikes.all), append(r.spikes.all, spike[F]{place: place})
	}
	if !followed || k < 0 || r.spikes.all[k].known < 3 {
		return 0
	}
	s := &r.spikes.all[k]
	return 3*(r.lastSpike(s)-s.earlier[0]) + s.earlier[1]
}
