package wave

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
)

// A Result is what a run recorded, at time 0 and after every step.
type Result[F mesh.Float] struct {
	Times []float64
	// Traces holds the solution at each receiver over time.
	Traces [][]F
	// Energy is the integrator's discrete energy over time, if it was asked for.
	Energy []float64
	// Final holds the coefficients at the end. With the model's space,
	// assembly.NewFunction turns them into a function.
	Final []F
	// Error holds the norms of the error, each integrated over time by Simpson's
	// rule, if there is an exact solution.
	Error assembly.Norms
	// NodesPerWavelength is the fewest anywhere in the mesh, at the highest root
	// mean square frequency of the problem's signals; +Inf if none varies.
	NodesPerWavelength float64
	// Warnings tell of accuracy that the run could not give, the model's included.
	Warnings []string
	// Timing divides the wall time: Loads for integrating data, Errors for
	// measuring them, Start for initial values and the first step with its
	// factorization, Steps for the other steps, and Recording for the rest.
	Timing struct{ Loads, Errors, Start, Steps, Recording time.Duration }
}

// fewestNodes per wavelength give errors of some per cent within a few wavelengths.
const fewestNodes = 8

// Run solves a problem. It is safe for concurrent use.
func (m *Model[F]) Run(ctx context.Context, p Problem[F]) (*Result[F], error) {
	steps, err := m.steps(p)
	if err != nil {
		return nil, err
	}
	result, watch := new(Result[F]), startWatch()
	loads := &loader[F]{Model: m, problem: p}
	defer loads.close()
	run := timestep.Problem[F]{Step: p.End / float64(steps), Steps: steps}
	if run.Load, err = loads.load(ctx); err != nil {
		return nil, err
	}
	if run.Boundary, err = loads.dirichlet(ctx); err != nil {
		return nil, err
	}
	result.Timing.Loads = watch.lap()
	if err := m.initialValues(ctx, &run, p); err != nil {
		return nil, err
	}
	result.Timing.Start = watch.lap()

	rec, err := m.newRecorder(ctx, p, steps, result)
	if err != nil {
		return nil, err
	}
	defer rec.close()
	rec.loads = &loads.spent
	if err := m.scheme.Run(ctx, run, rec.observe); err != nil {
		return nil, loads.explain(err)
	}
	rec.finish()
	m.judgeResolution(result, loads.listeners)
	m.judgeDrift(result, steps)
	return result, nil
}

// steps checks p and returns its number of steps.
func (m *Model[F]) steps(p Problem[F]) (int, error) {
	if err := p.check(); err != nil {
		return 0, err
	}
	steps := float64(p.Steps)
	if steps == 0 {
		steps = math.Ceil(p.End / m.info.Step)
	}
	if err := m.limits.checkRun(steps, p.series()); err != nil {
		return 0, err
	}
	nodal := m.space.Coarse().Mesh()
	if step, stable := p.End/steps, m.info.StableStep; step > stable {
		return 0, fmt.Errorf("%w: %.0f steps are %.4g long, and triangle %d near %v limits them to %.4g; take %.0f or more, or use Crank–Nicolson",
			timestep.ErrUnstable, steps, step, m.info.LimitingTriangle, nodal.Centroid(m.info.LimitingTriangle), stable, math.Floor(p.End/stable)+1)
	}
	return int(steps), p.checkPoints(m.space.Fine().Mesh())
}

func (m *Model[F]) judgeResolution(result *Result[F], listeners []*listener) {
	frequency := 0.0
	for _, l := range listeners {
		frequency = max(frequency, l.frequency())
	}
	result.NodesPerWavelength = 1 / (frequency * m.nodeCrossing)
	result.Warnings = slices.Clone(m.info.Warnings)
	if result.NodesPerWavelength < fewestNodes {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"only %.2g nodes per wavelength at frequency %.3g; %d is the least for a fair result, so choose a smaller size",
			result.NodesPerWavelength, frequency, fewestNodes))
	}
}

// judgeDrift warns of a long run in which nothing holds the mean of the solution.
// Rounding errors then push it about at random, by some ε steps^(3/2) / √unknowns.
func (m *Model[F]) judgeDrift(result *Result[F], steps int) {
	if drift := num.Eps[F]() * math.Pow(float64(steps), 1.5) / math.Sqrt(float64(m.info.Unknowns)); m.floats && drift > 0.02 {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"between rigid walls, %d steps in %s may shift the mean of the solution by %.1g of its size; use float64 or some damping",
			steps, num.Name[F](), drift))
	}
}
