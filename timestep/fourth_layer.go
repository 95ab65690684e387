package timestep

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/tiled"
	"github.com/swell/swell/internal/linalg/chol"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/simd"
)

// An operator may end in a matched layer, whose terms hold the filter q = 1/(∂/∂t + α). They enter
// the second product only. With the same trapezoidal q in the stiffness and in the mass, the layer
// stays matched in discrete time, and the terms in Δt²/12 cancel at its edge to leading order.
//
// The mass adds the force (δ² + γ δ₀) w, for w = (c q + e q²) y and the rate of damping γ. The
// filters are fed with the first difference v. The next one enters w with the factor
// μ = c h + e h², for the gain h, and so μ joins the mass. The rest is known before the step.

// layerWeights holds the layer's terms for one length of step. Its vectors have only the strips
// that reach into it.
type layerWeights[F num.Float] struct {
	filter  tiled.Filter
	offsets []int // of each strip in those vectors, or -1
	// The known force is ofV v + ofState s₁ + ofTwice q²v, and springs times y.
	ofV, ofState, ofTwice []F
	springs               strips.Table[F]
	// added holds what joins the mass at the held places. The blocks of the mass that gain some
	// have their own inverses, in the same order.
	added    []float64
	inverses []*chol.Inverse[F]
}

// newLayerWeights also adds the layer's mass to the corrector.
func (s *fourthScheme[F]) newLayerWeights(ctx context.Context, step float64, corrector []F) (w *layerWeights[F], err error) {
	l := s.tiles.Inertia
	w = &layerWeights[F]{filter: l.Filter(step), offsets: num.Filled(s.layout.Strips(), -1), added: make([]float64, len(s.held))}
	stripOf, length := make([]int32, len(l.Places)), 0
	for k, place := range l.Places {
		strip, _ := s.layout.Find(place)
		if stripOf[k] = int32(strip); w.offsets[strip] < 0 {
			w.offsets[strip], length = length, length+s.layout.Starts[strip+1]-s.layout.Starts[strip]
		}
	}
	w.ofV, w.ofState, w.ofTwice = simd.Aligned[F](length), simd.Aligned[F](length), simd.Aligned[F](length)
	added := make([]float64, s.layout.Len())
	h, decay := w.filter.Gain, w.filter.Decay
	for k, place := range l.Places {
		var g float64
		if s.damping.rates != nil {
			g = float64(s.damping.rates[place]) * step / 2
		}
		c, e, i := float64(l.Linear[k]), float64(l.Quadratic[k]), w.offsets[stripOf[k]]+int(place)-s.layout.Starts[stripOf[k]]
		added[place] = (1 + g) * h * (c + e*h)
		// After the filters' step, q v = (s₁ − h v)/decay.
		ofState := ((1+g)*((decay-1)*(c+e*h)+2*e*h) + 2*g*c) / decay
		w.ofV[i], w.ofState[i] = F((2*added[place]-h*ofState)/step/step), F(ofState/step/step)
		w.ofTwice[i] = F(e * ((1+g)*(decay-1) + 2*g) / step / step)
	}
	w.springs = strips.NewTable(s.layout, l.Sprung, l.Springs)
	for k, place := range l.Sprung { // A spring acts on the mean of three steps, with the weights ¼, ½, ¼.
		added[place] += float64(l.Springs[k]) * step * step / 4
	}
	for _, place := range l.Places {
		weight := float64(corrector[place])
		corrector[place] = F(weight / (1 + weight*added[place]/step/step))
	}
	for k, place := range s.held {
		w.added[k] = added[place]
	}
	w.inverses, err = s.mass.inversesWith(ctx, w.added, 1/dampedDivisor(s.damping.common*step))
	return w, err
}

// addLayerForce adds the known force to a strip of the second product. That strip of z has been
// used, and serves as scratch space.
func (r *fourthRun[F]) addLayerForce(strip int, product []F) {
	w := r.weights.layer
	offset, lo, n := w.offsets[strip], r.scheme.layout.Starts[strip], len(product)
	if offset < 0 {
		return
	}
	v, twice, state := r.v[lo:][:n], r.z[lo:][:n], r.layerState[2*offset:][:2*n]
	r.recurrence.Step(twice, twice, state, v)
	simd.AddProduct(product, product, 1, w.ofV[offset:], v)
	simd.AddProduct(product, product, 1, w.ofState[offset:], state)
	simd.AddProduct(product, product, 1, w.ofTwice[offset:], twice)
	for _, spring := range w.springs.In(strip) {
		product[spring.Offset] += spring.Value * r.y[lo+int(spring.Offset)]
	}
}

func (r *fourthRun[F]) openLayer() {
	w := r.weights.layer
	r.layerState, r.recurrence.Gain, r.recurrence.Decay = simd.Aligned[F](2*len(w.ofV)), F(w.filter.Gain), F(w.filter.Decay)
	for lane := range r.recurrence.Input {
		r.recurrence.Input[lane] = 1
	}
}
