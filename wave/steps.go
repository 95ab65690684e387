package wave

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/plan"
	"github.com/swell/swell/wave/internal/steperror"
)

// stepSafety is the default step as a share of the stable one.
const stepSafety = 0.9

// stepsPerCrossing is, by degree, the number of steps in the time that a wave takes
// across a triangle. With so many, a scheme of second order errs about as much as the
// elements do, over some ten periods of a wave with 15 nodes per wavelength.
var stepsPerCrossing = [...]float64{1: 4, 2: 16, 3: 100, 4: 320}

// accurateStep returns the longest default step that keeps the error in time near that
// of the elements, or +Inf where stability sees to that. It does for leapfrog at
// degree 1, and a scheme that is neither leapfrog nor always stable is trusted to.
func (s Setup[F]) accurateStep(c medium.Crossings, alwaysStable bool) float64 {
	if alwaysStable || s.stepping.Leapfrog && s.Degree > 1 {
		return c.Mean / stepsPerCrossing[s.Degree]
	}
	return math.Inf(1)
}

// steps checks p and returns its number of steps.
func (m *engine[F]) steps(p Problem[F]) (int, error) {
	if err := p.check(); err != nil {
		return 0, err
	}
	steps := float64(p.Steps)
	if steps == 0 {
		steps = math.Ceil(p.End / m.info.Step)
	}
	if err := m.limits.internal().CheckRun(steps, p.series()); err != nil {
		return 0, err
	}
	nodal := m.space.Coarse().Mesh()
	if step, stable := p.End/steps, m.info.StableStep; step > stable {
		otherwise := "use Crank–Nicolson"
		if m.promise != nil {
			otherwise = "leave their number to the default"
		}
		return 0, fmt.Errorf("%w: %.0f steps are %.4g long, and triangle %d near %v limits them to %.4g; take %.0f or more, or %s",
			timestep.ErrUnstable, steps, step, m.info.LimitingTriangle, nodal.Centroid(m.info.LimitingTriangle), stable, math.Floor(p.End/stable)+1, otherwise)
	}
	return int(steps), nil
}

// checkSteps refuses a problem that the model is sure to refuse, from a step that
// neither its default one nor the stable one of an explicit scheme exceeds.
func checkSteps[F mesh.Float](s Setup[F], p plan.Plan[F], problem Problem[F]) error {
	slack := 2.0
	if p.Subdivisions > 0 {
		slack = 1000 // a medium that varies within triangles may be far slower than its samples
	}
	stable := math.Inf(1)
	if s.stepping.Leapfrog {
		stable = slack * math.Ldexp(p.Crossings.Mean, -p.Splits) / float64(p.Degree)
	}
	longest := min(stable, slack*math.Ldexp(s.accurateStep(p.Crossings, s.stepping.AlwaysStable), -p.Splits))
	steps := cmp.Or(float64(problem.Steps), problem.End/longest)
	if problem.Steps > 0 && p.HasFreeVertex && problem.End/steps > stable {
		return fmt.Errorf("%w: %d steps are %.4g long, and the stable step is below %.2g; leave Steps at zero or use Crank–Nicolson",
			timestep.ErrUnstable, problem.Steps, problem.End/steps, stable)
	}
	return s.Limits.internal().CheckRun(steps, problem.series())
}

// judgeSteps warns if the steps that the problem asked for were too long. The monitor
// is nil if they are known to be short enough.
func (m *engine[F]) judgeSteps(ctx context.Context, result *Result[F], p Problem[F], monitor *steperror.Monitor[F]) error {
	if monitor == nil {
		return nil
	}
	watch, enough := startWatch(), math.Ceil(p.End/m.info.Step)
	defer func() { result.Timing.Recording += watch.lap() }()
	harm := "miss what the sources, forces or boundary data do between them"
	if !monitor.MissesData(ctx, len(m.fixed), enough) {
		if lags, err := monitor.Lags(ctx, m.scheme); err != nil || !lags {
			return err
		}
		harm = fmt.Sprintf("make an error of more than %.0f %%", 100*steperror.Limit)
	}
	result.Warnings = append(result.Warnings, fmt.Sprintf(
		"too few time steps: %d of length %.3g %s; take more, or leave their number to the default of %.0f",
		p.Steps, p.End/float64(p.Steps), harm, enough))
	return nil
}
