package singular

import (
	"math"
	"slices"

	"github.com/swell/swell/wave/internal/medium"
)

// A fan is the sectors around a vertex, between two sides or all round. Near the vertex a
// solution is a sum of terms r^α f(θ) with (κ f′)′ + α² κ f = 0.
type fan struct {
	sectors    []sector
	hasSides   bool
	start, end medium.Kind
	grips      [2]float64 // of those sides, or zero unless they absorb
}

// A sector has a shear modulus only in a solid, whose kappa is λ + 2μ.
type sector struct{ angle, kappa, shear float64 }

const (
	// highestExponent is that above which no element loses anything that matters.
	highestExponent = 3
	// nearlyWhole is the distance from a whole number that rounding of the mesh may cause.
	nearlyWhole = 1e-4
	// logarithmic is the exponent whose strength stands for the term r log r, which appears where
	// the flux jumps along a straight side.
	logarithmic = 0.9
)

// allExponents adds those that show a little way from the vertex, where a side with a strong grip
// acts as a Dirichlet one.
func (f fan) allExponents() []float64 {
	const strong = 3
	held := f
	if f.grips[0] > strong {
		held.start = medium.Dirichlet
	}
	if f.grips[1] > strong {
		held.end = medium.Dirichlet
	}
	if held.start == f.start && held.end == f.end {
		return f.exponents()
	}
	return append(f.exponents(), held.exponents()...)
}

// exponents returns the α that are not whole numbers.
func (f fan) exponents() (alphas []float64) {
	switch {
	case f.sectors[0].shear > 0:
		alphas = f.solidExponents()
	case !f.hasSides:
		alphas = f.periodicRoot()
	case len(f.sectors) > 1:
		alphas = f.roots()
	default:
		first, gap := math.Pi/f.sectors[0].angle, math.Pi/f.sectors[0].angle
		if (f.start == medium.Dirichlet) != (f.end == medium.Dirichlet) {
			first /= 2
		}
		for alpha := first; alpha < highestExponent; alpha += gap {
			alphas = append(alphas, alpha)
		}
	}
	fluxJumps := math.Abs(f.grips[0]-f.grips[1]) > 0.03*max(f.grips[0], f.grips[1]) && f.start != medium.Dirichlet && f.end != medium.Dirichlet
	if fluxJumps && len(alphas) > 0 && math.Abs(alphas[0]-1) < 1-logarithmic {
		alphas = append(alphas, logarithmic)
	}
	return slices.DeleteFunc(alphas, func(alpha float64) bool { return alpha > 0.5 && math.Abs(alpha-math.Round(alpha)) < nearlyWhole })
}

// solidExponents includes 1 for a straight side, as the scalar ones do.
func (f fan) solidExponents() []float64 {
	solids := make([]Solid, len(f.sectors))
	for k, s := range f.sectors {
		solids[k] = Solid{s.angle, s.kappa, s.shear}
	}
	alphas := ElasticExponents(solids, f.hasSides, f.start == medium.Dirichlet, f.end == medium.Dirichlet)
	if f.hasSides && len(alphas) == 0 {
		return []float64{1}
	}
	return alphas
}

// carry takes the value f and the flux κ f′/α across all sectors.
func (f fan) carry(alpha, value, flux float64) (_, _ float64) {
	for _, s := range f.sectors {
		sin, cos := math.Sincos(alpha * s.angle)
		kappa := s.kappa / f.sectors[0].kappa
		value, flux = cos*value+sin*flux/kappa, cos*flux-sin*value*kappa
	}
	return value, flux
}

// next returns the exponent to try after alpha. High contrasts bring roots close to zero.
func next(alpha float64) float64 { return min(2*alpha, alpha+0.03) }

const leastExponent = 1e-6

// roots returns the α for which a solution meets the conditions on both sides.
func (f fan) roots() (alphas []float64) {
	misfit := func(alpha float64) float64 {
		value, flux := 1.0, 0.0
		if f.start == medium.Dirichlet {
			value, flux = 0, 1
		}
		if value, flux = f.carry(alpha, value, flux); f.end == medium.Dirichlet {
			return value
		}
		return flux
	}
	for alpha, before := leastExponent, misfit(leastExponent); alpha < highestExponent; alpha = next(alpha) {
		after := misfit(next(alpha))
		if (before < 0) != (after < 0) {
			alphas = append(alphas, bisect(misfit, alpha, next(alpha)))
		}
		before = after
	}
	return alphas
}

// periodicRoot returns the lowest α for which a solution closes on itself. The trace of the
// map across the sectors falls from 2 and then rises to 2 again there. It may just touch that.
func (f fan) periodicRoot() []float64 {
	if len(f.sectors) <= 3 && math.Abs(f.sectors[min(1, len(f.sectors)-1)].angle-math.Pi) < nearlyWhole {
		return nil // The interface is straight.
	}
	excess := func(alpha float64) float64 {
		value, _ := f.carry(alpha, 1, 0)
		_, flux := f.carry(alpha, 0, 1)
		return value + flux - 2
	}
	rising := false
	for alpha, before := leastExponent, excess(leastExponent); alpha < highestExponent; alpha = next(alpha) {
		after := excess(next(alpha))
		switch {
		case before < 0 && after >= 0:
			return []float64{bisect(excess, alpha, next(alpha))}
		case rising && after < before:
			return []float64{alpha}
		}
		rising, before = after > before, after
	}
	return nil
}

// bisect returns a root of f between lo and hi, where it has opposite signs.
func bisect(f func(float64) float64, lo, hi float64) float64 {
	negative := f(lo) < 0
	for range 16 {
		if middle := (lo + hi) / 2; (f(middle) < 0) == negative {
			lo = middle
		} else {
			hi = middle
		}
	}
	return (lo + hi) / 2
}
