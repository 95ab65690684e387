package timestep

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/tiled"
	"github.com/swell/swell/internal/linalg/chol"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
)

// An operator may end in a matched layer, whose terms hold the filter
// q = 1/(∂/∂t + α). They enter the second product only. With the same trapezoidal q
// in the stiffness and in the mass, the layer stays matched in discrete time, and
// the terms in Δt²/12 cancel at its edge to leading order.
//
// The mass adds the force (δ² + γ δ₀) w, for w = (c q + e q²) y and the rate of
// damping γ. The filters are fed with the first difference v. The next one enters w
// with the factor μ = c h + e h², for the gain h, and so μ joins the mass. The rest
// is known before the step.

// layerWeights holds the layer's terms for one length of step. Its vectors have
// only the strips that reach into it.
type layerWeights[F num.Float] struct {
	filter  tiled.Filter
	offsets []int // of each strip in those vectors, or -1
	// The known force is ofV v + ofState s₁ + ofTwice q²v.
	ofV, ofState, ofTwice []F
	// These matrices are among the held places. Added joins the mass, and the blocks
	// that gain some have their own inverses, in the same order. Zoned holds c and e of
	// the blocks' own mass.
	added *csr.Matrix[float64]
	zoned [2]*csr.Matrix[float64]
	// states gives where each place of the blocks has s₁ and s₂, or zeros outside the layer.
	states   [][2]int32
	inverses []*chol.Inverse[F]
}

// newLayerWeights also adds the layer's mass to the corrector.
func (s *fourthScheme[F]) newLayerWeights(ctx context.Context, step float64, corrector []F) (w *layerWeights[F], err error) {
	l := s.tiles.Inertia
	w = &layerWeights[F]{filter: l.Filter(step), offsets: num.Filled(s.layout.Strips(), -1)}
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
		if spring := float64(l.Springs[place]); spring > 0 { // It acts on the mean of the last q v and the next, over Δt.
			added[place], ofState = added[place]+spring*step*h/2, ofState+spring*step*(decay+1)/2/decay
		}
		w.ofV[i], w.ofState[i] = F((2*added[place]-h*ofState)/step/step), F(ofState/step/step)
		w.ofTwice[i] = F(e * ((1+g)*(decay-1) + 2*g) / step / step)
	}
	for _, place := range l.Places {
		weight := float64(corrector[place])
		corrector[place] = F(weight / (1 + weight*added[place]/step/step))
	}
	return w, s.addToBlocks(ctx, w, step, added)
}

// addToBlocks makes the layer's terms among the held places, given the mass that it
// adds by place.
func (s *fourthScheme[F]) addToBlocks(ctx context.Context, w *layerWeights[F], step float64, added []float64) (err error) {
	diagonal := make([]float64, len(s.held))
	for k, place := range s.held {
		diagonal[k] = added[place]
	}
	w.added, w.states = csr.Diagonal(diagonal), make([][2]int32, len(s.mass.places))
	scale := 1 + s.damping.common*step/2
	for k, term := range s.tiles.Inertia.Zoned {
		if term == nil {
			break
		}
		var entries csr.Triplets[float64]
		term.Each(func(i, j int32, value F) {
			if value == 0 {
				return
			}
			row, rowIsFree := s.mass.numbers()[s.layout.Place[i]]
			if column, isFree := s.mass.numbers()[s.layout.Place[j]]; isFree && rowIsFree {
				entries.Add(row, column, float64(value))
			}
		})
		w.zoned[k], scale = entries.Matrix(len(s.held), len(s.held)), scale*w.filter.Gain
		w.added = csr.Add(w.added, scale, w.zoned[k])
	}
	for k, place := range s.mass.places {
		if strip, offset := s.layout.Find(place); w.offsets[strip] >= 0 {
			first := int32(2*w.offsets[strip]) + offset
			w.states[k] = [2]int32{first, first + int32(s.layout.Starts[strip+1]-s.layout.Starts[strip])}
		}
	}
	w.inverses, err = s.mass.inversesWith(ctx, w.added, 1/dampedDivisor(s.damping.common*step))
	return err
}

// addBlockForce adds to the residual of block k the known force of its own mass.
func (r *fourthRun[F]) addBlockForce(k int) {
	w, b := r.weights.layer, &r.scheme.mass.blocks[k]
	h, decay, g := w.filter.Gain, w.filter.Decay, r.scheme.damping.common*r.step/2
	for i := b.lo; i < b.hi; i++ {
		v := float64(r.v[r.scheme.held[i]])
		once := (float64(r.layerState[w.states[i][0]]) - h*v) / decay
		twice := (float64(r.layerState[w.states[i][1]]) - h*once) / decay
		change := 2*h*v + (decay-1)*once
		r.filtered[0][i], r.filtered[1][i] = (1+g)*change+2*g*once, (1+g)*(h*(2*once+change)+(decay-1)*twice)+2*g*twice
	}
	for i := b.lo; i < b.hi; i++ {
		r.held[i] += F((w.zoned[0].RowDot(i, r.filtered[0]) + w.zoned[1].RowDot(i, r.filtered[1])) / r.step / r.step)
	}
}

// addFriction corrects the residual of a block whose mass the layer has changed.
// The step takes the friction as a multiple of v, which would let it act on the
// added mass too.
func (r *fourthRun[F]) addFriction(k int) {
	b, rate := &r.scheme.mass.blocks[k], r.scheme.damping.common
	for i := b.lo; i < b.hi; i++ {
		r.filtered[0][i] = float64(r.v[r.scheme.held[i]])
	}
	for i := b.lo; i < b.hi; i++ {
		r.held[i] -= F(rate / r.step / dampedDivisor(rate*r.step) * r.weights.layer.added.RowDot(i, r.filtered[0]))
	}
}

// addLayerForce adds the known force to a strip of the second product.
func (r *fourthRun[F]) addLayerForce(strip int, product []F) {
	w := r.weights.layer
	offset, lo, n := w.offsets[strip], r.scheme.layout.Starts[strip], len(product)
	if offset < 0 {
		return
	}
	simd.AddResponse(product, r.layerState[2*offset:], r.v[lo:][:n], F(w.filter.Gain), F(w.filter.Decay),
		simd.Response[F]{OfInput: w.ofV[offset:], OfState: w.ofState[offset:], OfTwice: w.ofTwice[offset:]})
}

func (r *fourthRun[F]) openLayer() {
	w := r.weights.layer
	r.layerState = simd.Aligned[F](2 * len(w.ofV))
	r.filtered = [2][]float64{make([]float64, len(r.held)), make([]float64, len(r.held))}
	r.spikes = r.newSpikes()
}
