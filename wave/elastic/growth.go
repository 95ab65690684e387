package elastic

import (
	"cmp"
	"fmt"
	"math"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/medium"
)

// A growthWatch ends a run whose waves grow by themselves. A matched layer amplifies any guided wave
// whose energy travels against its phase, and no look at the materials finds all of those.
//
// It follows the size of the solution, which is the sum of the squares of a few hundred unknowns, by
// its maximum in each window of steps. Once the data are over, a size that rises has the energy
// checked, which costs more and cannot rise in a sound run. While they last, only a steep rise counts.
type growthWatch[F mesh.Float] struct {
	loader   *loader[F]
	unknowns []int32
	values   []F

	levels, peaks []float64 // of the data: the latest, and the greatest so far
	active        bool      // some datum has acted in this window

	size, peak  float64 // the greatest in this window, and in the run
	least       float64 // of the windows since the data ended
	leastEnergy float64 // of those that were checked since then

	// At the time markTime, the peaks were markPeak and markPeaks.
	markTime, markPeak float64
	markPeaks          []float64
}

const (
	watchedUnknowns = 512
	stepsPerLook    = 7 // a prime, which seldom keeps time with a wave
	stepsPerWindow  = 16 * stepsPerLook
)

func newGrowthWatch[F mesh.Float](l *loader[F]) *growthWatch[F] {
	data := len(l.Levels(nil))
	w := &growthWatch[F]{
		loader: l, values: make([]F, watchedUnknowns), least: math.Inf(1), leastEnergy: math.Inf(1),
		levels: make([]float64, data), peaks: make([]float64, data), markPeaks: make([]float64, data),
	}
	for k := range watchedUnknowns {
		// Multiples of the golden ratio spread evenly over the unknowns.
		_, share := math.Modf(float64(k+1) * math.Phi)
		w.unknowns = append(w.unknowns, int32(share*float64(l.info.Unknowns)))
	}
	return w
}

func (w *growthWatch[F]) observe(step int, time float64, state timestep.State[F]) error {
	const negligible = 1e-6
	w.levels = w.loader.Levels(w.levels[:0])
	for k, level := range w.levels {
		w.peaks[k] = max(w.peaks[k], level)
		w.active = w.active || level > negligible*w.peaks[k]
	}
	left := w.loader.run.Steps - step
	if left%stepsPerLook != 0 {
		return nil
	}
	state.Values(w.values, w.unknowns)
	var size float64
	for _, value := range w.values {
		size += float64(value) * float64(value)
	}
	if w.size = max(w.size, size); left%stepsPerWindow != 0 {
		return nil
	}
	w.peak = max(w.peak, w.size)
	if w.growsAtRest(state) || w.outgrowsData(time) {
		return w.explain(time)
	}
	w.size, w.active = 0, false
	return nil
}

// growsAtRest reports whether the energy has risen since the data ended, at a size that matters.
func (w *growthWatch[F]) growsAtRest(state timestep.State[F]) bool {
	if w.active {
		w.least, w.leastEnergy = math.Inf(1), math.Inf(1)
		return false
	}
	// Slow waves of the mesh itself, at some hundredths of the tolerance, wander in and out of the
	// layer.
	matters := cmp.Or(w.loader.Tolerance, 0.01) / 10
	// Without a layer the energy is that of the scheme, which never rises.
	if w.least = min(w.least, w.size); w.size < 2*w.least || w.size <= matters*matters*w.peak || !w.loader.boundary.Has(medium.Open) {
		return false
	}
	energy := state.Energy()
	if energy > 0 {
		w.leastEnergy = min(w.leastEnergy, energy)
	}
	return energy > 3*w.leastEnergy
}

// outgrowsData reports whether the size has risen far more since half the time than resonance or a
// free flight could make it. It starts once the waves have filled the domain, and anew if the data rise.
func (w *growthWatch[F]) outgrowsData(time float64) bool {
	const steepest = 1e4
	risen := false
	for k, peak := range w.peaks {
		risen = risen || peak > 2*w.markPeaks[k]
	}
	if risen {
		w.markTime, w.markPeak = time, 0
		copy(w.markPeaks, w.peaks)
	}
	if w.markPeak > 0 && w.peak > steepest*w.markPeak {
		return true
	}
	if time >= 2*w.markTime+2*w.loader.crossing {
		w.markTime, w.markPeak = time, w.peak
	}
	return false
}

func (w *growthWatch[F]) explain(time float64) error {
	cure := "use float64, or clamp or damp the body"
	if w.loader.boundary.Has(medium.Open) {
		cure = "an open side amplifies some of the waves that a plate or a soft layer guides into it; " +
			"make the sides that cut such a layer absorbing, or give the layer damping"
	}
	return fmt.Errorf("%w: the waves grow by themselves, as seen at time %.4g; %s", timestep.ErrUnstable, time, cure)
}
