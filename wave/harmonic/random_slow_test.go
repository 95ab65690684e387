//go:build slow

package harmonic_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/harmonic"
)

// A scene is a random problem with its exact responses.
type scene struct {
	mesh    *mesh.Mesh[float64]
	setup   wave.Setup[float64]
	problem harmonic.Problem[float64]
	exact   func(frequency float64, p point) complex128
}

type dice struct{ *rand.Rand }

func (d dice) between(lo, hi float64) float64 { return lo + (hi-lo)*d.Float64() }

func (d dice) scale(lo, hi float64) float64 { return lo * math.Pow(hi/lo, d.Float64()) }

func (d dice) polar(nearest, furthest, opening float64) point {
	r := d.scale(nearest, furthest)
	sin, cos := math.Sincos(d.between(0, opening))
	return point{X: r * cos, Y: r * sin}
}

// upTo returns one frequency, or sometimes a sweep.
func (d dice) upTo(highest float64) []float64 {
	if d.IntN(4) == 0 {
		return spaced(highest*d.between(0.4, 0.9), highest, 60)
	}
	return []float64{highest}
}

// inBox returns a scene with a source and three receivers in a box, at different heights.
func (d dice) inBox(t *testing.T, width, height float64) (s scene, source point) {
	s.mesh = testmesh.Box[float64](t, width, height, min(width, height)*d.scale(0.15, 0.6), d.Rand)
	source = point{X: d.between(0, width), Y: d.between(0.05, 0.95) * height}
	for len(s.problem.Receivers) < 3 {
		if p := (point{X: d.between(0, width), Y: d.between(0, height)}); math.Abs(p.Y-source.Y) > 0.02*height {
			s.problem.Receivers = append(s.problem.Receivers, p)
		}
	}
	s.problem.Loads = []harmonic.Load[float64]{harmonic.PointLoad(source)}
	return s, source
}

var scenes = map[string]func(t *testing.T, d dice) scene{
	"room": func(t *testing.T, d dice) scene {
		width, speed := d.scale(0.01, 100), d.scale(0.1, 5000)
		height, highest := width*d.between(0.4, 1), speed/width*d.scale(0.1, 7)
		s, source := d.inBox(t, width, height)
		rate := float64(min(d.IntN(4), 1)) * highest * d.scale(0.003, 1)
		s.setup.Speed, s.setup.Damping, s.problem.Frequencies = uniform[float64](speed), uniform[float64](rate), d.upTo(highest)
		s.exact = func(f float64, p point) complex128 {
			omega, kappa := 2*math.Pi*f, complex(speed*speed, 0)
			return guided(complex(omega*omega, omega*rate)/kappa, width, height, source, p) / kappa
		}
		return s
	},
	"duct": func(t *testing.T, d dice) scene {
		s, source := d.inBox(t, 1, d.between(1, 3))
		s.setup.Boundary, s.problem.Frequencies = map[string]wave.BoundaryKind{"top": wave.Open, "bottom": wave.Open}, d.upTo(d.scale(0.1, 2.5))
		s.exact = func(f float64, p point) complex128 { return guided(complex(4*math.Pi*math.Pi*f*f, 0), 1, 0, source, p) }
		return s
	},
	"ground": func(t *testing.T, d dice) scene {
		s, source := d.inBox(t, d.between(1, 3), 1)
		kind := wave.BoundaryKind(d.IntN(2))
		s.setup.Boundary, s.problem.Frequencies = map[string]wave.BoundaryKind{wave.Elsewhere: wave.Open, "bottom": kind}, d.upTo(d.scale(0.02, 3))
		s.exact = func(f float64, p point) complex128 {
			return green(2*math.Pi*f, p.Distance(source)) + complex(1-2*float64(kind), 0)*green(2*math.Pi*f, p.Distance(point{X: source.X, Y: -source.Y}))
		}
		return s
	},
	"free": func(t *testing.T, d dice) scene {
		s, source := d.inBox(t, d.between(1, 2), 1)
		s.problem.Receivers = append(s.problem.Receivers, d.polar(3, 100, 7), point{X: -d.scale(1e-3, 0.3), Y: d.between(-0.05, 0.1)})
		s.setup.Boundary, s.problem.Frequencies = map[string]wave.BoundaryKind{wave.Elsewhere: wave.Open}, d.upTo(d.scale(0.005, 4))
		s.exact = func(f float64, p point) complex128 { return green(2*math.Pi*f, p.Distance(source)) }
		return s
	},
	"cylinder": func(t *testing.T, d dice) (s scene) {
		c := cylinders[d.IntN(len(cylinders))]
		c.speed, c.density = d.scale(0.6, 3), d.scale(0.2, 8)
		s.mesh, s.setup = around[float64](t, c, 0, d.Rand)
		s.problem.Receivers, s.problem.Frequencies = []point{d.polar(1.1, 2, 7), d.polar(2, 2.2, 7), d.polar(3, 100, 7)}, d.upTo(d.scale(0.05, 1.6))
		source, direction := d.polar(1.5, 1.9, 7), d.between(0, 7)
		s.problem.Loads = []harmonic.Load[float64]{harmonic.PointLoad(source)}
		s.exact = func(f float64, p point) complex128 { return c.besideSource(2*math.Pi*f, source, p) }
		if d.IntN(2) == 0 {
			s.problem.Loads[0] = harmonic.Load[float64]{PlaneWaves: []harmonic.PlaneWave{{Angle: direction, Amplitude: 1}}}
			s.exact = func(f float64, p point) complex128 { return c.inPlaneWave(2*math.Pi*f, direction, p) }
		}
		return s
	},
	// The rim of a sector is driven with its most singular mode, and a regular one.
	"sector": func(t *testing.T, d dice) (s scene) {
		opening := d.between(1.15, 1.95) * math.Pi
		s.mesh = testmesh.PolarMesh[float64](t, testmesh.Polar{Outer: 1, Opening: opening, Size: d.scale(0.2, 0.4), Order: 4, Jitter: d.Rand})
		s.setup.Boundary, s.problem.Frequencies = map[string]wave.BoundaryKind{"outer": wave.Dirichlet}, d.upTo(d.scale(0.05, 3))
		shape := func(p point) float64 {
			return math.Cos(math.Pi / opening * math.Mod(math.Atan2(p.Y, p.X)+2*math.Pi+1e-12, 2*math.Pi))
		}
		s.problem.Receivers = []point{d.polar(0.2, 0.95, opening), d.polar(0.2, 0.95, opening)}
		s.problem.Loads = []harmonic.Load[float64]{{Boundary: map[string]func(point) complex128{"outer": func(p point) complex128 { return complex(shape(p), 1) }}}}
		s.exact = func(f float64, p point) complex128 {
			k, r := 2*math.Pi*f, p.Distance(point{})
			return complex(shape(p)*bessel(math.Pi/opening, k*r)/bessel(math.Pi/opening, k), math.J0(k*r)/math.J0(k))
		}
		return s
	},
}

// bessel sums the power series of J for any order, which keeps eight digits up to x = 20.
func bessel(order, x float64) (sum float64) {
	term := math.Pow(x/2, order) / math.Gamma(order+1)
	for m := 1.0; m < 80; m++ {
		sum, term = sum+term, -term*x*x/4/(m*(m+order))
	}
	return sum
}

func TestRandomScenesMeetTheirTolerance(t *testing.T) {
	for name, draw := range scenes {
		for seed := range 40 {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) {
				d := dice{rand.New(rand.NewPCG(uint64(seed), uint64(name[0])))}
				s := draw(t, d)
				s.setup.Tolerance = d.scale(2e-4, 2e-2)
				r := solve(t, s.mesh, s.setup, s.problem)
				f := s.problem.Frequencies
				miss := worstReceiver(r.Responses[0], func(k, receiver int) complex128 { return s.exact(f[k], s.problem.Receivers[receiver]) })
				t.Logf("%s: %d frequencies to %.3g, tolerance %.1e: error %.2f of it, expected %.2f, %d unknowns, %d factorizations %v",
					t.Name(), len(f), f[len(f)-1], s.setup.Tolerance, miss/s.setup.Tolerance, r.ExpectedError/s.setup.Tolerance, r.Unknowns, r.Factorizations, r.Warnings)
				if name != "duct" { // which may be near a cutoff
					assert.Empty(t, r.Warnings)
				}
				if len(r.Warnings) == 0 {
					assert.Less(t, miss, s.setup.Tolerance)
				}
			})
		}
	}
}
