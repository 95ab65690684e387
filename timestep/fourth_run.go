package timestep

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/tiled"
	"github.com/swell/swell/internal/linalg/chol"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/simd"
)

// A fourthRun steps y = x − (Δt²/12) Γ ẋ, which is x itself where nothing is damped.
type fourthRun[F num.Float] struct {
	scheme  *fourthScheme[F]
	weights *stepWeights[F]
	step    float64
	load    *stagedLoad[F]
	product strips.Product[F]
	tiles   *tiled.Product[F] // the same, or nil if the stiffness is assembled
	solver  *massSolver[F]
	guard   overflowGuard

	y, z     []F
	v        []F // yⁿ − yⁿ⁻¹
	earlierV []F // the same a step before; nil without damping in the volume
	held     []F // A y − B or A z − B at the scheme's held places

	layerState []F
	spikes     *spikes[F]
	filtered   [2][]float64 // scratch space by held place

	strip       *stripRun
	loadOnStrip func(dst []float64)
	inStrip     []bool // for each block of the mass

	// The methods that the workers call, bound once so that steps allocate nothing.
	predictStrip, correctStrip   func(strip int, product []F)
	predictBlocks, correctBlocks blockPass[F]

	predicted, corrected [][]F  // the vectors that the two products update
	scratch              [2][]F // for energies
}

func (s *fourthScheme[F]) Run(ctx context.Context, p Problem[F], observe Observer[F]) error {
	if err := p.check(len(s.shown), len(s.fixed), s.stableStep); err != nil {
		return err
	}
	weights, err := s.weightsFor(ctx, p.Step)
	if err != nil {
		return err
	}
	r := s.newRun(p, weights)
	defer r.product.Team().Close()
	state := &fourthState[F]{run: r}
	show := func(step int) error {
		if observe == nil {
			return nil
		}
		err := observe(step, state)
		if state.overflowed {
			return overflow[F](float64(step) * p.Step)
		}
		return err
	}
	for n := range p.Steps {
		if err := r.advance(ctx, p, n); err != nil {
			return err
		}
		if n == 0 { // The energy at step 0 is that over the first step, which leaves x⁰ in z.
			state.initial = r.z
			if err := show(0); err != nil {
				return err
			}
			state.initial = nil
		}
		if err := show(n + 1); err != nil {
			return err
		}
	}
	return nil
}

func (s *fourthScheme[F]) newRun(p Problem[F], weights *stepWeights[F]) *fourthRun[F] {
	r := &fourthRun[F]{
		scheme: s, weights: weights, step: p.Step, load: newStagedLoad(s, p), product: s.stiffness.NewProduct(),
		guard: newOverflowGuard[F](12 * largestMagnitude(s.mass.diagonal) / s.stableStep / s.stableStep),
		held:  make([]F, len(s.held)), inStrip: make([]bool, len(s.mass.blocks)),
	}
	if r.tiles, _ = r.product.(*tiled.Product[F]); weights.layer != nil {
		r.openLayer()
	}
	r.solver = s.mass.newSolver(r.product, s.layout)
	r.predictStrip, r.correctStrip = r.predict, r.correct
	r.predictBlocks, r.correctBlocks = blockPass[F]{r.ownInverse, r.predictHeld}, blockPass[F]{r.prepareCorrection, r.correctHeld}
	if s.strip != nil {
		r.strip, r.loadOnStrip = weights.strip.newRun(), r.load.restrictTo(s.strip.places[:s.strip.core])
		isMember := make([]bool, len(s.held))
		for _, number := range s.strip.held {
			isMember[number] = true
		}
		for k, b := range s.mass.blocks {
			r.inStrip[k] = isMember[b.lo]
		}
	}
	return r
}

// advance goes from step n to the next.
func (r *fourthRun[F]) advance(ctx context.Context, p Problem[F], n int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	b, g, err := r.load.moveTo(n)
	if err != nil {
		return err
	}
	r.guard.note(b*r.weights.largest + g)
	if n == 0 {
		r.start(p)
		r.confine()
		r.predicted, r.corrected = [][]F{r.z, r.weights.predictor}, [][]F{r.y, r.v, r.weights.corrector}
	} else {
		r.leap(n)
	}
	r.load.setFixed(r.y, r.scheme.fixed, n, stencil{3: 1})
	r.load.setFixed(r.v, r.scheme.fixed, n, stencil{2: -1, 3: 1})
	if r.guard.due(n, p.Steps) {
		largest := largestMagnitude(r.y)
		if !(largest <= largestValue[F]()) {
			return overflow[F](float64(n+1) * r.step)
		}
		r.guard.note(largest)
	}
	return nil
}

// leap takes any step but the first.
func (r *fourthRun[F]) leap(n int) {
	fixed := r.scheme.fixed
	if common := r.scheme.damping.common; common > 0 {
		r.load.setFixed(r.y, fixed, n, current.plus(-common*r.step/12, firstDifference))
	}
	if r.tiles != nil {
		r.tiles.Spread(float64(n+1) * r.step)
	}
	r.load.choose(n, &predictorLoad)
	r.product.Apply(r.y, r.predictStrip, r.predicted...)
	r.solver.solve(r.held, &r.predictBlocks)
	r.load.setFixed(r.z, fixed, n, current.plus(1.0/12, secondDifference))
	r.load.choose(n, &correctorLoad)
	if r.weights.layer == nil {
		r.product.Apply(r.z, r.correctStrip, r.corrected...)
	} else {
		r.followSpikes()
		r.tiles.ApplyStretched(r.z, &r.weights.layer.filter, r.correctStrip, r.corrected...)
	}
	r.solver.solve(r.held, &r.correctBlocks)
	if r.strip != nil {
		r.correctDampedStrip(n)
	}
}

// residual takes the load from a strip of a product, and keeps its held entries.
func (r *fourthRun[F]) residual(strip int, product []F) (lo, hi int) {
	r.load.subtractFrom(product, strip)
	for _, item := range r.scheme.heldIn.In(strip) {
		r.held[item.Value] = product[item.Offset]
	}
	return r.scheme.layout.Starts[strip], r.scheme.layout.Starts[strip+1]
}

// predict forms a strip of z from the first product, A y.
func (r *fourthRun[F]) predict(strip int, product []F) {
	lo, hi := r.residual(strip, product)
	simd.AddProduct(r.z[lo:hi], r.y[lo:hi], -1.0/12, r.weights.predictor[lo:hi], product)
}

// correct advances a strip of y and v by the second product, A z.
func (r *fourthRun[F]) correct(strip int, product []F) {
	if r.weights.layer != nil {
		r.addLayerForce(strip, product)
	}
	lo, hi := r.residual(strip, product)
	if r.earlierV != nil {
		copy(r.earlierV[lo:hi], r.v[lo:hi])
		simd.AddProduct(product, product, 1, r.weights.friction[lo:hi], r.v[lo:hi])
	}
	simd.Advance(r.y[lo:hi], r.y[lo:hi], r.v[lo:hi], product, r.weights.corrector[lo:hi])
}

func (r *fourthRun[F]) ownInverse(k int) *chol.Inverse[F] { return r.scheme.mass.blocks[k].inverse }

// predictHeld completes z at places whose block of the mass has been solved.
func (r *fourthRun[F]) predictHeld(solved []F, places []int32) {
	scale, z := F(r.step*r.step/12), r.z
	for i, place := range places {
		z[place] -= scale * solved[i]
	}
}

// prepareCorrection completes the residual of block k, and returns its inverse
// unless the damped strip has it.
func (r *fourthRun[F]) prepareCorrection(k int) *chol.Inverse[F] {
	inverse, layer := r.ownInverse(k), r.weights.layer
	stretched := layer != nil && layer.inverses[k] != inverse
	if stretched && layer.zoned[0] != nil {
		r.addBlockForce(k)
	}
	switch {
	case r.inStrip[k]:
		return nil
	case !stretched:
		return inverse
	case r.scheme.damping.common > 0:
		r.addFriction(k)
	}
	return layer.inverses[k]
}

// correctHeld completes the step at places whose block of the mass has been solved.
func (r *fourthRun[F]) correctHeld(solved []F, places []int32) {
	z := r.scheme.damping.common * r.step
	scale, friction, y, v := F(r.step*r.step/dampedDivisor(z)), F(z/dampedDivisor(z)), r.y, r.v
	for i, place := range places {
		e := -scale*solved[i] - friction*v[place]
		v[place], y[place] = v[place]+e, y[place]+e
	}
}

func (r *fourthRun[F]) correctDampedStrip(n int) {
	r.load.choose(n, &loadRate)
	r.loadOnStrip(r.strip.load)
	if r.load.boundary != nil {
		r.load.setFixed(r.z, r.scheme.fixed, n, firstDifference)
		for k := range r.strip.load {
			cols, vals := r.strip.toFixed.Row(k)
			for i, place := range cols {
				r.strip.load[k] -= vals[i] * float64(r.z[place])
			}
		}
	}
	advanceStrip(r.strip, r.y, r.v, r.held, r.step)
}
