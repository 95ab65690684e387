package timestep

import (
	"context"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/tiled"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/eigen"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/simd"
)

// FourthOrder is leapfrog with its leading error removed, for a mass matrix that is
// diagonal but for some blocks, as that of the lumped elements is. With W = M⁻¹ and no
// damping, a step is
//
//	z = xⁿ + (Δt²/12) W (b − A xⁿ),    δ²x = W (b + (Δt²/12) δ²b − A z).
//
// That is two products with A, for a step √3 times as long as leapfrog's: it is stable
// for Δt² λ < 12, with λ the largest eigenvalue of W A. The order holds with damping,
// loads and fixed unknowns that move, provided that their data are smooth in time.
//
// Damping on the diagonal of C is nearly free, and the step is kept below 3 Mᵢᵢ/Cᵢᵢ. The
// rest of C, such as an absorbing side, costs a sparse solve on the unknowns near it.
type FourthOrder[F float32 | float64] struct {
	// MaxEigenvalue is a known upper bound on λ. Zero means that λ is estimated, which
	// costs about as much as fifty steps.
	MaxEigenvalue float64
}

// Prepare implements [Integrator].
func (f FourthOrder[F]) Prepare(ctx context.Context, s System[F]) (Scheme[F], error) {
	return compiled.As[func(context.Context, FourthOrder[F], System[F]) (Scheme[F], error)](compiledPrepareFourthOrder)(ctx, f, s)
}

func prepareFourthOrder[F float32 | float64](ctx context.Context, f FourthOrder[F], s System[F]) (Scheme[F], error) {
	if f.MaxEigenvalue != 0 && !num.Positive(f.MaxEigenvalue) {
		return nil, invalid("MaxEigenvalue is %v; it must be positive and finite, or zero", f.MaxEigenvalue)
	}
	stiffness, err := stripedStiffness(ctx, s)
	if err != nil {
		return nil, err
	}
	scheme := &fourthScheme[F]{stiffness: stiffness, layout: stiffness.Layout()}
	scheme.tiles, _ = stiffness.(*tiled.Matrix[F])
	if scheme.shown = scheme.layout.Place; scheme.tiles != nil && scheme.tiles.Inertia != nil {
		scheme.shown = scheme.shown[:scheme.tiles.Inertia.Shown]
	}
	for _, i := range s.Fixed {
		if int(i) >= len(scheme.shown) {
			break
		}
		scheme.fixed = append(scheme.fixed, scheme.layout.Place[i])
	}
	if scheme.mass, err = newBlockMass(ctx, s, scheme.layout); err != nil {
		return nil, err
	}
	scheme.damping = splitDamping(s, scheme.layout, scheme.mass)
	scheme.strip = newDampedStrip(stiffness, scheme.mass, scheme.damping)
	scheme.holdBack()

	largest := f.MaxEigenvalue
	if largest == 0 {
		if largest, err = scheme.largestEigenvalue(ctx); err != nil {
			return nil, err
		}
	}
	scheme.stableStep = min(math.Sqrt(12/largest), 3/scheme.damping.fastest)
	return scheme, nil
}

// stripedStiffness checks s, and returns its stiffness in either form.
func stripedStiffness[F float32 | float64](ctx context.Context, s System[F]) (strips.Matrix[F], error) {
	if s.Operator == nil {
		if err := s.check(); err != nil {
			return nil, err
		}
		return strips.FromCSR(ctx, raw(s.Stiffness))
	}
	if s.Stiffness != nil || s.Mass == nil {
		return nil, invalid("a system with an Operator needs a mass matrix and no stiffness matrix")
	}
	n, _ := s.Operator.Dims()
	return tiled.Of[F](s.Operator), s.checkSize(n)
}

// A fourthScheme keeps its vectors in the layout of the stiffness, where the index of
// an unknown is called its place. Most unknowns are updated strip by strip, as a
// product hands them over. The others are held back for a solve: those in the blocks of
// the mass, and those of the [dampedStrip], which is not one of the layout's strips.
type fourthScheme[F num.Float] struct {
	stiffness strips.Matrix[F]
	tiles     *tiled.Matrix[F] // the same, or nil if it is assembled
	layout    *strips.Layout
	// The places of the unknowns that problems and observers see, which are not those
	// of a layer, and of the fixed ones among them.
	shown, fixed []int32
	mass         *blockMass[F]
	damping      *dampingSplit[F]
	strip        *dampedStrip // nil if all damping is diagonal
	stableStep   float64

	// held lists the places in the blocks of the mass, in their order, and then the others
	// of the damped strip. heldIn gives their numbers in that list.
	held   []int32
	heldIn strips.Table[int32]

	weights stepCache[stepWeights[F]]
}

func (s *fourthScheme[F]) StableStep() float64 { return s.stableStep }

// holdBack lists the held places.
func (s *fourthScheme[F]) holdBack() {
	s.held = slices.Clip(s.mass.places)
	if s.strip != nil {
		for _, place := range s.strip.places {
			number, inBlock := s.mass.numbers()[place]
			if !inBlock {
				number, s.held = int32(len(s.held)), append(s.held, place)
			}
			s.strip.held = append(s.strip.held, number)
		}
	}
	numbers := make([]int32, len(s.held))
	for k := range numbers {
		numbers[k] = int32(k)
	}
	s.heldIn = strips.NewTable(s.layout, s.held, numbers)
}

// largestEigenvalue estimates that of M⁻¹A on the free unknowns.
func (s *fourthScheme[F]) largestEigenvalue(ctx context.Context) (float64, error) {
	product := s.stiffness.NewProduct()
	solver := s.mass.newSolver(product, s.layout)
	defer product.Team().Close()
	weights, scale := s.mass.weights(1), make([]F, s.layout.Len())
	for place, mass := range s.mass.diagonal {
		if mass > 0 {
			scale[place] = 1 / num.Sqrt(mass)
		}
	}
	largest, err := eigen.Largest(ctx, len(scale),
		func(dst, x []F) { strips.Mul(product, s.layout, dst, x) },
		func(dst, x []F) { solver.apply(dst, x, weights, 1) }, scale)
	return largest, estimateError(ctx, err)
}

// stepWeights holds what depends on the length of the step.
type stepWeights[F num.Float] struct {
	// predictor is Δt²/Mᵢᵢ outside the blocks of the mass. corrector is the same over the
	// damping's divisor, and zero at all held places. friction is Cᵢᵢ/Δt, or nil.
	predictor, corrector, friction []F
	largest                        float64 // of the predictor
	strip                          *stripSolver
	layer                          *layerWeights[F] // nil without a layer
}

func (s *fourthScheme[F]) weightsFor(ctx context.Context, step float64) (*stepWeights[F], error) {
	return s.weights.get(step, func() (w *stepWeights[F], err error) {
		w = &stepWeights[F]{predictor: s.mass.weights(step * step)}
		w.corrector, w.largest = w.predictor, largestMagnitude(w.predictor)
		stretched := s.tiles != nil && s.tiles.Inertia != nil
		if s.damping.rates == nil && !stretched {
			return w, nil
		}
		w.corrector = simd.Aligned[F](len(w.predictor))
		if copy(w.corrector, w.predictor); s.damping.fastest > 0 {
			w.friction = simd.Aligned[F](len(w.predictor))
			for place, rate := range s.damping.rates {
				w.corrector[place] = F(float64(w.predictor[place]) / dampedDivisor(float64(rate)*step))
				w.friction[place] = F(float64(rate) * float64(s.mass.diagonal[place]) / step)
			}
		}
		for _, place := range s.held {
			w.corrector[place] = 0
		}
		var added *csr.Matrix[float64]
		if stretched {
			if w.layer, err = s.newLayerWeights(ctx, step, w.corrector); err != nil {
				return nil, err
			}
			added = w.layer.added
		}
		if s.strip != nil {
			w.strip, err = s.strip.factor(ctx, step, added)
		}
		return w, err
	})
}
