package singular

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// solid returns a sector with a shear modulus and Poisson's ratio.
func solid(degrees, shear, poisson float64) Solid {
	return Solid{degrees * math.Pi / 180, shear * (2 - 2*poisson) / (1 - 2*poisson), shear}
}

func TestElasticExponentsOfKnownCorners(t *testing.T) {
	corner := []Solid{solid(270, 3e10, 0.3)}
	assert.InDeltaSlice(t, []float64{0.5444837, 0.9085292, 1.6292574}, ElasticExponents(corner, true, false, false)[:3], 1e-6)
	assert.InDeltaSlice(t, []float64{2.7395934}, ElasticExponents([]Solid{solid(90, 1, 0.3)}, true, false, false), 0.011)
	assert.InDelta(t, 0.7112, ElasticExponents([]Solid{solid(90, 1, 0.3)}, true, true, false)[0], 1e-4)
	for _, clamped := range []bool{false, true} {
		assert.InDeltaSlice(t, []float64{0.5, 1.5, 2.5}, ElasticExponents([]Solid{solid(360, 1, 0.3)}, true, clamped, clamped), 1e-6)
		assert.Empty(t, ElasticExponents([]Solid{solid(70, 1, 0.3), solid(110, 1, 0.3)}, true, clamped, clamped))
	}
	assert.Empty(t, ElasticExponents([]Solid{solid(100, 1, 0.3), solid(260, 1, 0.3)}, false, false, false))
	assert.Empty(t, ElasticExponents([]Solid{solid(90, 1, 0.3), solid(90, 1, 0.3), solid(90, 1e4, 0.1), solid(90, 1e4, 0.1)}, false, false, false))
	// A nearly rigid inclusion clamps the rest, and a nearly empty one frees it.
	assert.InDelta(t, ElasticExponents(corner, true, true, true)[0],
		ElasticExponents([]Solid{solid(270, 1, 0.3), solid(90, 1e4, 0.3)}, false, false, false)[0], 1e-3)
	assert.InDelta(t, 0.5445, ElasticExponents([]Solid{solid(270, 1e4, 0.3), solid(90, 1, 0.3)}, false, false, false)[0], 1e-3)
}

// The equations are those of Williams (1952), with κ = 3 − 4ν.
func TestElasticRootsSolveWilliamsEquations(t *testing.T) {
	for degrees := 50.0; degrees <= 360; degrees += 31 {
		for _, poisson := range []float64{-0.6, 0.25, 0.495} {
			s, kappa := solid(degrees, 1, poisson), complex(3-4*poisson, 0)
			for _, clamped := range [][2]bool{{false, false}, {true, true}, {true, false}, {false, true}} {
				for _, alpha := range (solidFan{[]Solid{s}, true, clamped[0], clamped[1]}).roots() {
					a, b := cmplx.Sin(alpha*complex(s.Angle, 0)), alpha*complex(math.Sin(s.Angle), 0)
					residual := a*a - b*b
					if clamped[0] != clamped[1] {
						residual = kappa*a*a + b*b - (kappa+1)*(kappa+1)/4
					} else if clamped[0] {
						residual = kappa*kappa*a*a - b*b
					}
					require.Less(t, cmplx.Abs(residual), 1e-6, "%v°, ν = %v, %v", degrees, poisson, clamped)
				}
			}
		}
	}
}

// The two materials enter through Dundurs's parameters a and b.
func TestElasticRootsOfTwoMaterials(t *testing.T) {
	for _, contrast := range []float64{3, 20, 1e4} {
		k1, k2 := 3-4*0.2, 3-4*0.35
		a := (contrast*(k2+1) - (k1 + 1)) / (contrast*(k2+1) + k1 + 1)
		b := (contrast*(k2-1) - (k1 - 1)) / (contrast*(k2+1) + k1 + 1)

		// A crack along the interface has α = ½ ± iε (Williams 1959).
		crack := solidFan{sectors: []Solid{solid(180, contrast, 0.2), solid(180, 1, 0.35)}, hasSides: true}
		want, nearest := complex(0.5, math.Log((1-b)/(1+b))/(2*math.Pi)), math.Inf(1)
		for _, alpha := range crack.roots() {
			nearest = min(nearest, cmplx.Abs(alpha-want))
		}
		assert.Less(t, nearest, 1e-6)

		// Bogy (1968) has the equation of two bonded quarter planes.
		alpha := ElasticExponents([]Solid{solid(90, contrast, 0.2), solid(90, 1, 0.35)}, true, false, false)[0]
		s, p := math.Pow(math.Sin(math.Pi*alpha/2), 2), alpha*alpha
		assert.Less(t, alpha, 1.0)
		assert.InDelta(t, 0, (s-p)*(s-p)*b*b+2*p*(s-p)*a*b+p*(p-1)*a*a+s*(1-s), 1e-7)
	}
	// Cook and Erdogan (1972) have a crack that ends squarely on aluminium in epoxy, and the reverse.
	assert.InDelta(t, 0.6619, ElasticExponents([]Solid{solid(90, 1, 0.35), solid(180, 23.08, 0.3), solid(90, 1, 0.35)}, true, false, false)[0], 2e-4)
	assert.InDelta(t, 0.1752, ElasticExponents([]Solid{solid(90, 23.08, 0.3), solid(180, 1, 0.35), solid(90, 23.08, 0.3)}, true, false, false)[0], 2e-4)
}

func TestComplexExponentsKeepTheirStrength(t *testing.T) {
	assert.InDelta(t, 0.75, realExponent(1+0.5i), 1e-12)
	assert.InDelta(t, 1.45, realExponent(1.45+0.5i), 1e-12)
	assert.InDelta(t, 1.01, realExponent(1.01), 1e-12)
}

// turning returns the change in the argument of f along a segment.
func turning(f func(complex128) complex128, from, to complex128) float64 {
	middle := (from + to) / 2
	first, second := cmplx.Phase(f(middle)/f(from)), cmplx.Phase(f(to)/f(middle))
	if length := cmplx.Abs(to - from); length < 1e-3 || length < 0.1 && math.Abs(first)+math.Abs(second) < 0.5 {
		return first + second
	}
	return turning(f, from, middle) + turning(f, middle, to)
}

// The argument principle counts the roots in a rectangle, of which symmetry leaves a quarter to walk.
func TestNoElasticRootIsMissed(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		f := solidFan{make([]Solid, 1+r.IntN(5)), r.IntN(3) > 0, r.IntN(2) > 0, r.IntN(2) > 0}
		opening, sum := 2*math.Pi, 0.0
		if f.hasSides {
			opening *= min(1, 0.05+1.1*r.Float64())
		}
		for i := range f.sectors {
			shear, ratio := math.Pow(1e4, float64(r.IntN(5))/4), 1.2*math.Pow(10/1.2, r.Float64())
			f.sectors[i] = Solid{0.05 + r.Float64(), shear * ratio * ratio, shear}
			sum += f.sectors[i].Angle
		}
		for i := range f.sectors {
			f.sectors[i].Angle *= opening / sum
		}
		const width, height = 2.9371, 2.5
		count := 0
		for _, alpha := range f.roots() {
			if real(alpha) < width && math.Abs(imag(alpha)) < height {
				count++
			}
		}
		want := (turning(f.misfit, width, complex(width, height)) + turning(f.misfit, complex(width, height), complex(0, height))) / math.Pi
		assert.InDelta(t, want, count, 0.01, "%+v: %.4f", f, f.roots())
	}
}

func BenchmarkElasticExponents(b *testing.B) {
	sectors := []Solid{solid(270, 1, 0.3), solid(90, 10, 0.2)}
	for b.Loop() {
		ElasticExponents(sectors, false, false, false)
	}
}
