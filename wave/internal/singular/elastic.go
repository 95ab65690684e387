package singular

import (
	"math"
	"math/cmplx"
	"slices"
)

// A Solid is a sector of one elastic material at a vertex.
type Solid struct {
	Angle float64
	// Pressure and Shear are the moduli λ + 2μ and μ.
	Pressure, Shear float64
}

// ElasticExponents returns, ascending and each once, the exponents α with 0 < Re α < 3 of the
// displacements r^α f(θ) in plane strain that are not whole numbers. The sectors follow each
// other around the vertex, either all round or between two sides that are each free or clamped.
//
// A complex α is given as its real part, unless that is so near a whole number that
// sin²(π Re α) is less than half of its strength, min(1, |sin πα|²). Then it is given as the
// nearest smaller number that has half of that strength.
func ElasticExponents(sectors []Solid, hasSides, firstClamped, lastClamped bool) (alphas []float64) {
	f := solidFan{sectors, hasSides, firstClamped, lastClamped}
	if f.smooth() {
		return nil
	}
	for _, alpha := range f.roots() {
		whole := math.Round(real(alpha))
		if real(alpha) < highestExponent && (whole == 0 || cmplx.Abs(alpha-complex(whole, 0)) >= nearlyWhole) {
			alphas = append(alphas, realExponent(alpha))
		}
	}
	slices.Sort(alphas)
	return slices.CompactFunc(alphas, func(a, b float64) bool { return math.Abs(a-b) < nearlyWhole*a })
}

// realExponent returns the real number that stands for alpha.
func realExponent(alpha complex128) float64 {
	whole := math.Round(real(alpha))
	leastGap := math.Asin(min(1, cmplx.Abs(cmplx.Sin(math.Pi*alpha)))/math.Sqrt2) / math.Pi
	if whole == 0 || math.Abs(real(alpha)-whole) >= leastGap {
		return real(alpha)
	}
	return whole - leastGap
}

// A solidFan is the elastic sectors around a vertex.
type solidFan struct {
	sectors                             []Solid
	hasSides, firstClamped, lastClamped bool
}

// smooth recognizes the commonest vertices without a search: those inside one material, on a
// straight interface, or on a straight side of one kind.
func (f solidFan) smooth() bool {
	straight := func(s Solid) bool { return math.Abs(s.Angle-math.Pi) < nearlyWhole }
	switch s := f.sectors; {
	case len(s) == 0:
		return true
	case f.hasSides:
		return len(s) == 1 && straight(s[0]) && f.firstClamped == f.lastClamped
	case len(s) == 3:
		return straight(s[1]) && s[0].Pressure == s[2].Pressure && s[0].Shear == s[2].Shear
	default:
		return len(s) == 1 || len(s) == 2 && straight(s[1])
	}
}

// A rayState is a solution on a ray from the vertex, at r = 1. It holds U = u_r + i u_θ and
// Ū = u_r − i u_θ, and then the like pair T, T̄ of Muskhelishvili's resultant force across the
// ray. All are continuous at an interface. For a complex α the pairs are not conjugates.
type rayState [4]complex128

// carry takes the states through an angle from the first ray, or back from the last ray if it is
// negative. Within a sector, the potentials φ = A z^α and ψ = B z^α give T = φ + z φ̄′ + ψ̄
// and 2μU = (κ + 1) φ − T, with κ = (λ + 3μ)/(λ + μ).
func (f solidFan) carry(alpha complex128, states []rayState, angle float64) {
	for n := 0; n < len(f.sectors) && angle != 0; n++ {
		s := f.sectors[n]
		if angle < 0 {
			s = f.sectors[len(f.sectors)-1-n]
		}
		s.Angle = math.Copysign(min(s.Angle, math.Abs(angle)), angle)
		angle -= s.Angle
		ahead, turn := cmplx.Exp(alpha*complex(0, s.Angle)), cmplx.Rect(1, s.Angle)
		phases, turns := [2]complex128{ahead, 1 / ahead}, [2]complex128{turn, cmplx.Conj(turn)}
		shear := 2 * s.Shear / f.sectors[0].Shear
		share := complex((s.Pressure-s.Shear)/(2*s.Pressure), 0) // 1/(κ + 1)
		for i, old := range states {
			sums := [2]complex128{complex(shear, 0)*old[0] + old[2], complex(shear, 0)*old[1] + old[3]}
			for k := range 2 {
				force := old[2+k]*phases[1-k] + share*(sums[k]*(phases[k]-phases[1-k])+alpha*sums[1-k]*phases[1-k]*(turns[k]*turns[k]-1))
				// The last factor turns the components to the new ray.
				states[i][k] = (sums[k]*phases[k] - force) * complex(1/shear, 0) * turns[1-k]
				states[i][2+k] = force * turns[1-k]
			}
		}
	}
}

// misfit returns an analytic function of α² that vanishes at the exponents. The roots at zero,
// which are translations and point forces, are divided out.
func (f solidFan) misfit(alpha complex128) complex128 {
	states := [4]rayState{{0: 1}, {1: 1}, {2: 1}, {3: 1}}
	if !f.hasSides {
		// Going half way round in each direction loses fewer digits than going all round.
		back, half := states, 0.0
		for _, s := range f.sectors {
			half += s.Angle / 2
		}
		f.carry(alpha, states[:], half)
		f.carry(alpha, back[:], -half)
		for i := range states {
			for k := range states[i] {
				states[i][k] -= back[i][k]
			}
		}
		return determinant(states) / (alpha * alpha * alpha * alpha)
	}
	allowed, vanishing := states[:2], 2
	if f.firstClamped {
		allowed = states[2:]
	}
	if f.lastClamped {
		vanishing = 0
	}
	f.carry(alpha, allowed, math.Inf(1))
	det := allowed[0][vanishing]*allowed[1][vanishing+1] - allowed[0][vanishing+1]*allowed[1][vanishing]
	if f.firstClamped == f.lastClamped {
		det /= alpha * alpha
	}
	return det
}

// determinant expands by the minors of the first two and the last two rows.
func determinant(a [4]rayState) complex128 {
	minor := func(row, i, j int) complex128 { return a[row][i]*a[row+1][j] - a[row][j]*a[row+1][i] }
	return minor(0, 0, 1)*minor(2, 2, 3) - minor(0, 0, 2)*minor(2, 1, 3) + minor(0, 0, 3)*minor(2, 1, 2) +
		minor(0, 1, 2)*minor(2, 0, 3) - minor(0, 1, 3)*minor(2, 0, 2) + minor(0, 2, 3)*minor(2, 0, 1)
}

// roots returns the zeros of the misfit with 0 < Re α < 3, as often as they count, and some
// beyond. Each is divided out once it is found, so that close ones do not hide each other.
func (f solidFan) roots() (found []complex128) {
	deflated := func(alpha complex128) complex128 {
		divisor := complex(1, 0)
		for _, root := range found {
			divisor *= (alpha - root) * (alpha + root)
		}
		return f.misfit(alpha) / divisor
	}
	const mostRoots = 64 // The searches meet about 16 at a crack.
	for _, height := range [...]float64{0.07, 0.9} {
		for start := 0.04; start < highestExponent+0.2; start += 0.3 {
			for len(found) < mostRoots {
				root, ok := muller(deflated, complex(start, height))
				if !ok {
					break
				}
				if real(root) < 0 {
					root = -root
				}
				if found = append(found, root); math.Abs(imag(root)) > 10*nearlyWhole {
					found = append(found, cmplx.Conj(root))
				}
			}
		}
	}
	return found
}

// muller seeks a root of f from start by Muller's method, which steps to the nearer root of the
// parabola through the last three points. It gives up far from the exponents that matter.
func muller(f func(complex128) complex128, start complex128) (root complex128, ok bool) {
	const longestStep, reach = 0.5, highestExponent + 1
	x0, x1, x2 := start+0.05, start+0.05i, start
	f0, f1, f2 := f(x0), f(x1), f(x2)
	var length float64
	for range 80 {
		slope := (f2 - f1) / (x2 - x1)
		curvature := (slope - (f1-f0)/(x1-x0)) / (x2 - x0)
		slope += curvature * (x2 - x1)
		radical := cmplx.Sqrt(slope*slope - 4*f2*curvature)
		if real(slope*cmplx.Conj(radical)) < 0 {
			radical = -radical
		}
		step := -2 * f2 / (slope + radical)
		if length = cmplx.Abs(step); length > longestStep {
			step *= complex(longestStep/length, 0)
		}
		x0, x1, x2 = x1, x2, x2+step
		if length < 1e-7 {
			return x2, true
		}
		if !(math.Abs(real(x2)) < reach && math.Abs(imag(x2)) < reach) {
			return 0, false
		}
		f0, f1, f2 = f1, f2, f(x2)
	}
	// Rounding keeps the steps from shrinking further at a multiple root.
	return x2, length < nearlyWhole
}
