package wave_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

// A ringing is a bump at rest that rings on in the L-shape.
type ringing struct {
	degree     int
	space      wave.SpaceKind
	walls      wave.BoundaryKind
	integrator int // in integrators, or past them for the iterative leapfrog and Crank–Nicolson
	tolerance  float64
	steps      int
}

const crankNicolson, iterativeCrankNicolson = 3, 5

// ring runs with the given step, or with the default one if that is zero.
func ring[F mesh.Float](t *testing.T, c ringing, step float64) (*wave.Result[F], float64) {
	solver := timestep.Solver{Iterative: true, Tolerance: c.tolerance}
	all := append(integrators[F](), timestep.Leapfrog[F]{Solver: solver}, timestep.CrankNicolson[F]{Solver: solver})
	model := build(t, mesh.LShape[F](), wave.Setup[F]{
		Size: 0.4, Degree: c.degree, Space: c.space, Boundary: kinds{wave.Elsewhere: c.walls}, Integrator: all[c.integrator],
	})
	if step == 0 {
		step = model.Info().Step
	}
	return run(t, model, wave.Problem[F]{End: step * float64(c.steps), Steps: c.steps, Initial: func(p mesh.Point[F]) F {
		x, y := float64(p.X), float64(p.Y)
		return F(math.Exp(-30 * ((x+0.2)*(x+0.2) + (y+0.1)*(y+0.1))))
	}}), step
}

// requireNoGrowth compares the end of a run in float32 with that of a direct solver in
// float64, node by node, as the growth starts at the corner.
func requireNoGrowth(t *testing.T, c ringing, within float64) {
	single, step := ring[float32](t, c, 0)
	direct := c
	if c.integrator > crankNicolson {
		direct.integrator -= 2
	}
	double, _ := ring[float64](t, direct, step)
	t.Logf("peaks of %.5f and %.5f", peak(single.Final), peak(double.Final))
	if len(single.Final) == len(double.Final) {
		assert.InDeltaSlice(t, double.Final, single.Final, within)
	} else { // the grading has stopped sooner in float32
		assert.InDelta(t, peak(double.Final), peak(single.Final), within)
	}
}

// forEachScheme calls test for every integrator, degree, space and kind of wall.
func forEachScheme(t *testing.T, test func(*testing.T, ringing)) {
	for degree := 1; degree <= 4; degree++ {
		for _, space := range []wave.SpaceKind{wave.Corrected, wave.Coarse, wave.Fine} {
			for integrator := range iterativeCrankNicolson + 1 {
				if lumps := integrator < 2; degree > 1 && (lumps || space == wave.Corrected) {
					continue
				}
				for _, walls := range []wave.BoundaryKind{wave.Neumann, wave.Dirichlet} {
					c := ringing{degree: degree, space: space, walls: walls, integrator: integrator}
					t.Run(fmt.Sprintf("degree %d, space %d, %v, integrator %d", degree, space, walls, integrator), func(t *testing.T) { test(t, c) })
				}
			}
		}
	}
}

func TestSinglePrecisionDoesNotGrow(t *testing.T) {
	t.Parallel()
	forEachScheme(t, func(t *testing.T, c ringing) {
		if c.space == wave.Fine && c.degree > 1 {
			return // the slow tests take all of these, and the two below the hardest
		}
		c.steps = 100
		requireNoGrowth(t, c, 1e-4)
	})
	requireNoGrowth(t, ringing{degree: 3, space: wave.Fine, integrator: crankNicolson, steps: 300}, 1e-5)
	requireNoGrowth(t, ringing{degree: 2, space: wave.Fine, integrator: iterativeCrankNicolson, steps: 100}, 1e-4)
}

func TestLooseToleranceDoesNotGrow(t *testing.T) {
	t.Parallel()
	requireNoGrowth(t, ringing{degree: 2, space: wave.Fine, integrator: iterativeCrankNicolson, tolerance: 0.01, steps: 300}, 1e-2)
}
