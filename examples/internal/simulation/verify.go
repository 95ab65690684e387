package simulation

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
)

// Verify runs a shot again at a tenth of the tolerance, and prints how far each trace of the first run
// is from that. The second run is in float64, so that the first one's rounding shows too.
func Verify[F mesh.Float](ctx context.Context, o *Options, sources []mesh.Point[float64], first *Result[F], stdout, stderr io.Writer) error {
	plan, err := NewPlan[float64](o, len(sources), sources)
	if err != nil {
		return err
	}
	tolerance := plan.Setup.Tolerance
	plan.Setup.Tolerance, plan.problem.Steps = tolerance/10, 0
	model, err := plan.Build(ctx, stderr)
	if err != nil {
		return fmt.Errorf("-verify: %w", err)
	}
	bar := cli.NewProgress(stderr, "verifying")
	second, err := model.Run(ctx, Shot[float64]{Sources: sources, Progress: bar.Update})
	bar.Close()
	if err != nil {
		return fmt.Errorf("-verify: %w", err)
	}
	for _, warning := range second.Warnings {
		if !slices.Contains(first.Warnings, warning) {
			cli.Warn(stderr, "-verify, in its finer run: "+warning)
		}
	}
	// The components of a receiver are judged together, since one of them may be all but zero.
	names, components := plan.Names(), len(first.Traces)/max(1, len(plan.Stations))
	for k := 0; k < len(first.Traces); k += components {
		name := strings.Join(names[k:k+components], " with ")
		var differences, squares float64
		for c := k; c < k+components; c++ {
			for step, t := range first.Times {
				want := interpolate(second.Traces[c], t/second.Times[1])
				miss := float64(first.Traces[c][step]) - want
				differences, squares = differences+miss*miss, squares+want*want
			}
		}
		difference := math.Sqrt(differences / squares)
		if differences == 0 {
			difference = 0
		}
		fmt.Fprintf(stdout, "verified    %s differs by %.2g from a run at the tolerance %.3g\n", name, difference, plan.Setup.Tolerance)
		if difference > tolerance {
			cli.Warn(stderr, fmt.Sprintf("%s misses the tolerance of %g, as it may near a source, in deep shadow or before the waves arrive; lower -tolerance",
				name, tolerance))
		}
	}
	return nil
}

// interpolate returns the value between evenly spaced samples, by Lagrange's formula on the eight
// that are nearest to the position.
func interpolate(samples []float64, position float64) (value float64) {
	count := min(8, len(samples))
	first := max(0, min(int(position)-3, len(samples)-count))
	for i := first; i < first+count; i++ {
		weight := 1.0
		for j := first; j < first+count; j++ {
			if j != i {
				weight *= (position - float64(j)) / float64(i-j)
			}
		}
		value += weight * samples[i]
	}
	return value
}
