package steperror

import (
	"context"
	"math"

	"github.com/swell/swell/timestep"
)

// These bound how often data are sampled between the steps. A signal costs next to
// nothing, and general data as much as a step.
const (
	mostSignalSamples  = 1 << 18
	mostGeneralSamples = 256
)

// largestMisfit is the relative distance of data from the straight lines between their
// values at the steps, above which the steps miss them. A sine has it at about four
// steps a period.
const largestMisfit = 0.25

// MissesData reports whether the data of the finished run vary too fast for its steps.
// They are sampled up to fineSteps times, which is enough for all that the mesh
// resolves. The Boundary has an entry for each of so many fixed unknowns.
func (m *Monitor[F]) MissesData(ctx context.Context, fixed int, fineSteps float64) bool {
	samples := func(most int) int { return int(min(max(fineSteps, 16), float64(most))) }
	general := samples(mostGeneralSamples)
	if m.size() == 0 {
		general = samples(mostSignalSamples) // a short pulse may lie wholly between two steps
	}
	misses := func(f timestep.Forcing[F], length int) bool {
		for _, term := range f.Terms {
			signal := func(t float64, dst []F) error {
				dst[0] = F(term.Signal(t))
				return nil
			}
			if squares(term.Values) > 0 && m.misfit(ctx, signal, 1, samples(mostSignalSamples)) > largestMisfit {
				return true
			}
		}
		return f.General != nil && m.misfit(ctx, f.General, length, general) > largestMisfit
	}
	return misses(m.problem.Load, len(m.values)) || misses(m.problem.Boundary, fixed)
}

// misfit returns the relative distance of a vector of the given length from its linear
// interpolant between the steps, over so many samples. It is NaN for data that are
// zero throughout or that cannot be evaluated.
func (m *Monitor[F]) misfit(ctx context.Context, eval func(t float64, dst []F) error, length, samples int) float64 {
	before, between, after := make([]F, length), make([]F, length), make([]F, length)
	var distance, size float64
	dt, known := m.problem.Step, -1.0
	for k := range samples {
		// Each sample lies in its own part of the run, at a place given by the golden
		// ratio, so that no period of the data can fall in with them.
		_, offset := math.Modf(float64(k+1) * math.Phi)
		step, fraction := math.Modf((float64(k) + offset) / float64(samples) * float64(m.problem.Steps))
		if step != known && (eval(step*dt, before) != nil || eval((step+1)*dt, after) != nil) {
			return math.NaN()
		}
		if known = step; ctx.Err() != nil || eval((step+fraction)*dt, between) != nil {
			return math.NaN()
		}
		for i, v := range between {
			exact, line := float64(v), (1-fraction)*float64(before[i])+fraction*float64(after[i])
			distance, size = distance+(exact-line)*(exact-line), size+max(exact*exact, line*line)
		}
	}
	return math.Sqrt(distance / size)
}
