package timestep

import (
	"slices"

	"github.com/swell/swell/internal/base/num"
)

// The first product takes no notice of a layer, so it sees a jump of the flux at
// the layer's edge. The waves in z are right all the same, but y has a spike there
// of up to some per cent, which falls off within a triangle or two. Without it,
// z − y would be (Δt²/12) (ÿ + Γ ẏ). So the spike is known a step later, and is
// smooth enough in time to be extrapolated.

// A spike holds the recent history of the spike at one place.
type spike[F num.Float] struct {
	place int32
	// gap is y − z at the last step, and before the first difference that led to it.
	gap, before F
	earlier     [2]F // the spikes of the two steps before that
	known       int  // how many steps have been followed
}

// spikes follows the spikes at the places that the observer has asked for by index.
type spikes[F num.Float] struct {
	all    []spike[F]
	number map[int32]int // in that list, or -1 far from the layer and where z − y also holds the pull of a side
	near   []int32       // the places near the layer, ascending
	// An observer mostly asks for the same unknowns at every step, so their numbers are kept.
	asked   []int32
	numbers []int
}

func (r *fourthRun[F]) newSpikes() *spikes[F] {
	s := &spikes[F]{number: map[int32]int{}, near: r.scheme.tiles.Inertia.Near}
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

// removeSpikes takes the current spikes from the values of some unknowns, once they
// have been followed for three steps.
func (r *fourthRun[F]) removeSpikes(values []F, indices []int32) {
	for k, number := range r.spikes.numbersOf(indices, r.scheme.shown) {
		if number >= 0 && r.spikes.all[number].known >= 3 {
			s := &r.spikes.all[number]
			values[k] -= 3*(r.lastSpike(s)-s.earlier[0]) + s.earlier[1]
		}
	}
}

// numbersOf returns the numbers of the spikes of some unknowns, and starts to
// follow any that are new.
func (s *spikes[F]) numbersOf(indices, places []int32) []int {
	if slices.Equal(indices, s.asked) {
		return s.numbers
	}
	s.asked, s.numbers = append(s.asked[:0], indices...), s.numbers[:0]
	for _, i := range indices {
		if _, known := s.number[places[i]]; !known {
			s.number[places[i]] = -1
			if _, isNear := slices.BinarySearch(s.near, places[i]); isNear {
				s.number[places[i]], s.all = len(s.all), append(s.all, spike[F]{place: places[i]})
			}
		}
		s.numbers = append(s.numbers, s.number[places[i]])
	}
	return s.numbers
}
