package wave

import (
	"cmp"
	"fmt"
	"math"

	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/plan"
)

// stepSafety is the default step as a share of the stable one.
const stepSafety = 0.9

// accurateStep returns a step at which a scheme that is always stable errs no more
// than the elements do, on the waves that they resolve.
func accurateStep(c medium.Crossings, degree int) float64 { return c.Mean / float64(4*degree*degree) }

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
	return int(steps), nil
}

// checkSteps refuses a problem that the model is sure to refuse, from a step that
// neither its default one nor the stable one of an explicit scheme exceeds.
func (s Setup[F]) checkSteps(p plan.Plan[F], problem Problem[F]) error {
	slack := 2.0
	if p.Subdivisions > 0 {
		slack = 1000 // a medium that varies within triangles may be far slower than its samples
	}
	longest, explicit := math.Inf(1), s.lumps()
	switch s.Integrator.(type) {
	case timestep.Leapfrog[F], *timestep.Leapfrog[F]:
		explicit = true
	case timestep.CrankNicolson[F], *timestep.CrankNicolson[F]:
		longest = slack * math.Ldexp(accurateStep(p.Crossings, p.Degree), -p.Splits)
	}
	if explicit {
		longest = slack * math.Ldexp(p.Crossings.Mean, -p.Splits) / float64(p.Degree)
	}
	steps := cmp.Or(float64(problem.Steps), problem.End/longest)
	if problem.Steps > 0 && explicit && p.HasFreeVertex && problem.End/steps > longest {
		return fmt.Errorf("%w: %d steps are %.4g long, and the stable step is below %.2g; leave Steps at zero or use Crank–Nicolson",
			timestep.ErrUnstable, problem.Steps, problem.End/steps, longest)
	}
	return s.Limits.checkRun(steps, problem.series())
}
