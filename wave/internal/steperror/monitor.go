// Package steperror finds out whether the steps of a run were too long, for a scheme
// whose stability does not keep them short.
//
// Two things can go wrong. The steps may miss what the data do between them, which
// shows when the data are sampled more finely. Or they may lag behind the solution's
// own oscillation. A cheap bound rules that out for most runs. Where it does not, the
// run is repeated with half the step, because the bound is far too high for a solution
// that is damped, or that only follows a slow load.
package steperror

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
)

// Limit is the relative error from time stepping, in the mean square over space and
// time, above which the steps are too long.
const Limit = 0.05

// A sketch stands for a whole solution. Each unknown is added to one of its entries
// with a random sign, which keeps norms and distances to within about a tenth.
type sketch [64]float64

// mostKept bounds the sketches that are kept for comparison with a second run.
const mostKept = 512

// A Monitor watches one run.
type Monitor[F mesh.Float] struct {
	problem timestep.Problem[F]
	weights []F // the root of each unknown's share of the area, with its random sign
	values  []F

	recent           [3]sketch // those of the last three steps, the newest first
	thirdDifferences float64   // the sum of their norms over all steps
	stride           int       // the steps from one kept sketch to the next
	kept             []sketch
}

// NewMonitor returns a monitor for a run of p whose unknowns belong to the nodes of space.
func NewMonitor[F mesh.Float](space *assembly.Lagrange[F], p timestep.Problem[F]) *Monitor[F] {
	m := &Monitor[F]{
		problem: p, weights: make([]F, space.Dim()), values: make([]F, space.Dim()),
		stride: 1 + p.Steps/mostKept, kept: make([]sketch, 0, min(p.Steps+1, mostKept)),
	}
	areas, total := make([]float64, space.Dim()), 0.0
	for t := range int32(len(space.Mesh().Triangles())) {
		area := space.Mesh().Area(t)
		total += area
		for _, node := range space.TriangleNodes(t) {
			areas[node] += area
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i, area := range areas {
		m.weights[i] = F(math.Copysign(math.Sqrt(area/total), random.Float64()-0.5))
	}
	return m
}

func (m *Monitor[F]) sketch(state timestep.State[F]) (s sketch) {
	state.Values(m.values, nil)
	for i, x := range m.values {
		s[i%len(s)] += float64(m.weights[i]) * float64(x)
	}
	return s
}

// keeps reports whether the sketch of a step is kept. That of the last always is.
func (m *Monitor[F]) keeps(step int) bool { return (m.problem.Steps-step)%m.stride == 0 }

// Observe must be given every step of the run.
func (m *Monitor[F]) Observe(step int, state timestep.State[F]) {
	now := m.sketch(state)
	if step >= len(m.recent) {
		var third sketch
		for k := range third {
			third[k] = now[k] - 3*m.recent[0][k] + 3*m.recent[1][k] - m.recent[2][k]
		}
		m.thirdDifferences += math.Sqrt(squares(third[:]))
	}
	m.recent = [3]sketch{now, m.recent[0], m.recent[1]}
	if m.keeps(step) {
		m.kept = append(m.kept, now)
	}
}

// size returns the sum of the squared norms of the kept sketches.
func (m *Monitor[F]) size() (sum float64) {
	for k := range m.kept {
		sum += squares(m.kept[k][:])
	}
	return sum
}

// Lags reports whether the error of the finished run is above [Limit]. It may run
// the scheme again. A failure of that run, other than by ctx, proves nothing.
func (m *Monitor[F]) Lags(ctx context.Context, scheme timestep.Scheme[F]) (bool, error) {
	// An oscillation that turns by θ in a step has third differences of θ³ times its
	// size. Crank–Nicolson loses θ³/12 of its phase in that step, and leapfrog gains
	// half as much. A run of a few steps has too few differences to tell.
	const fewestSteps = 8
	size := m.size()
	if m.problem.Steps >= fewestSteps && m.thirdDifferences/12 <= Limit*math.Sqrt(size/float64(len(m.kept))) {
		return false, nil
	}
	// Half the step leaves a quarter of the error, so the runs differ by three quarters.
	allowed := size * (0.75 * Limit) * (0.75 * Limit)
	halved := m.problem
	halved.Step, halved.Steps = halved.Step/2, 2*halved.Steps
	distance, kept, enough := 0.0, m.kept, errors.New("the runs differ")
	err := scheme.Run(ctx, halved, func(step int, state timestep.State[F]) error {
		if step%2 != 0 || !m.keeps(step/2) {
			return nil
		}
		for k, v := range m.sketch(state) {
			distance += (v - kept[0][k]) * (v - kept[0][k])
		}
		if kept = kept[1:]; distance > allowed {
			return enough
		}
		return nil
	})
	return errors.Is(err, enough), ctx.Err()
}

func squares[F mesh.Float](x []F) (sum float64) {
	for _, v := range x {
		sum += float64(v) * float64(v)
	}
	return sum
}
