package timestep_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
	"github.com/swell/swell/timestep"
)

func integrators[F num.Float]() map[string]timestep.Integrator[F] {
	iterative := timestep.Solver{Iterative: true}
	return map[string]timestep.Integrator[F]{
		"Lumped":                  timestep.Lumped[F]{},
		"Lumped on free block":    timestep.Lumped[F]{FreeBlock: true},
		"Blended":                 timestep.Blended[F]{},
		"Leapfrog":                timestep.Leapfrog[F]{},
		"Leapfrog iterative":      timestep.Leapfrog[F]{Solver: iterative},
		"CrankNicolson":           timestep.CrankNicolson[F]{},
		"CrankNicolson iterative": timestep.CrankNicolson[F]{Solver: iterative},
	}
}

func public[F num.Float](a *csr.Matrix[F]) *assembly.Matrix[F] { return (*assembly.Matrix[F])(a) }

func raw[F num.Float](a *assembly.Matrix[F]) *csr.Matrix[F] { return (*csr.Matrix[F])(a) }

// gridMass returns the mass matrix of linear elements along the edges of a grid.
func gridMass[F num.Float](g testmat.Grid) *assembly.Matrix[F] {
	a := testmat.GridLaplacian[F](g)
	for k, v := range a.Val {
		a.Val[k] = max(v/3, -v/6)
	}
	return public(a)
}

// gridSystem has uneven coefficients near 1, and damping of the given strength on
// one side.
func gridSystem[F num.Float](r *rand.Rand, nx, ny int, damping float64) timestep.System[F] {
	grid := func(scale, reach float64) testmat.Grid {
		phase := 10 * r.Float64()
		return testmat.Grid{NX: nx, NY: ny, Triangles: true, Weight: func(x, y float64) float64 {
			if x > reach*float64(nx) {
				return 0
			}
			return scale * math.Exp(math.Sin(phase+2*x+3*y))
		}}
	}
	stiffness := grid(1, 2)
	stiffness.Neumann = nx*ny > 1 && r.IntN(2) == 0
	s := timestep.System[F]{Mass: gridMass[F](grid(1, 2)), Stiffness: public(testmat.GridLaplacian[F](stiffness))}
	if damping > 0 {
		s.Damping = gridMass[F](grid(damping, 0.5))
	}
	return s
}

// drawSystem leaves at least one unknown free.
func drawSystem[F num.Float](t *rapid.T, damping ...float64) timestep.System[F] {
	r := prop.Rand(t)
	s := gridSystem[F](r, 1+r.IntN(5), 1+r.IntN(4), rapid.SampledFrom(damping).Draw(t, "damping"))
	share := rapid.SampledFrom([]float64{0, 0.3}).Draw(t, "fixed")
	for i := 1; i < s.Mass.Rows; i++ {
		if r.Float64() < share {
			s.Fixed = append(s.Fixed, int32(i))
		}
	}
	return s
}

// largeSystem is cut into several chunks.
func largeSystem[F num.Float]() timestep.System[F] {
	s := gridSystem[F](rand.New(rand.NewPCG(1, 2)), 150, 61, 1)
	s.Fixed = []int32{0, 77, 4000, 9149}
	return s
}

// A harmonic is the vector cos(ωt) c + sin(ωt) s.
type harmonic[F num.Float] struct{ c, s []F }

const omega = 1.3

func randomHarmonic[F num.Float](r *rand.Rand, n int) harmonic[F] {
	return harmonic[F]{prop.Vector[F](r, n), prop.Vector[F](r, n)}
}

func (h harmonic[F]) at(t float64, i int) float64 {
	return math.Cos(omega*t)*float64(h.c[i]) + math.Sin(omega*t)*float64(h.s[i])
}

// forcing splits h evenly over dense terms, a sparse one that names each index
// twice, and the general part.
func (h harmonic[F]) forcing() timestep.Forcing[F] {
	sparse := timestep.Term[F]{Signal: func(t float64) float64 { return math.Sin(omega*t) / 4 }, Indices: []int32{}}
	for i, v := range slices.Backward(h.s) {
		sparse.Indices, sparse.Values = append(sparse.Indices, int32(i), int32(i)), append(sparse.Values, v, v)
	}
	dense := timestep.Term[F]{Signal: func(t float64) float64 { return math.Cos(omega*t) / 4 }, Values: h.c}
	return timestep.Forcing[F]{Terms: []timestep.Term[F]{dense, sparse, dense}, General: func(t float64, dst []F) error {
		sin, cos := math.Sincos(omega * t)
		for i := range dst {
			dst[i] = (F(cos)*h.c[i] + F(sin)*h.s[i]) / 2
		}
		return nil
	}}
}

// A drivenProblem has harmonic loads and boundary values, and a start that fits them.
type drivenProblem[F num.Float] struct {
	timestep.Problem[F]
	load, boundary harmonic[F]
}

func newDrivenProblem[F num.Float](r *rand.Rand, s timestep.System[F], step float64, steps int) drivenProblem[F] {
	n := s.Mass.Rows
	p := drivenProblem[F]{load: randomHarmonic[F](r, n), boundary: randomHarmonic[F](r, len(s.Fixed))}
	p.Problem = timestep.Problem[F]{
		Step: step, Steps: steps, Initial: prop.Vector[F](r, n), Velocity: prop.Vector[F](r, n),
		Load: p.load.forcing(), Boundary: p.boundary.forcing(),
	}
	for k, i := range s.Fixed {
		p.Initial[i], p.Velocity[i] = p.boundary.c[k], omega*p.boundary.s[k]
	}
	return p
}

func prepare[F num.Float](t require.TestingT, in timestep.Integrator[F], s timestep.System[F]) timestep.Scheme[F] {
	scheme, err := in.Prepare(context.Background(), s)
	require.NoError(t, err, "%#v", in)
	return scheme
}

// A history has the values of all steps, one after the other, and their energies.
type history[F num.Float] struct {
	values   []F
	energies []float64
}

func record[F num.Float](scheme timestep.Scheme[F], p timestep.Problem[F], n int) (h history[F], err error) {
	x := make([]F, n)
	err = scheme.Run(context.Background(), p, func(_ int, state timestep.State[F]) error {
		state.Values(x, nil)
		h.values, h.energies = append(h.values, x...), append(h.energies, state.Energy())
		return nil
	})
	return h, err
}
