package front

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/mark"
	"github.com/swell/swell/internal/linalg/eigen"
	"github.com/swell/swell/wave/internal/fault"
)

// ResolveModes calls solve until the goal's mesh resolves the modes that it finds; solve returns
// their highest eigenvalue. Without a Frequency in g, the highest frequency is guessed by Weyl's
// law, from the domain's area over the square of the speed, and raised if it proves too low.
func ResolveModes(g Goal, count int, near *float64, area float64, solve func(Goal) (float64, error)) (warnings []string, err error) {
	if g.Tolerance == 0 {
		_, err = solve(g)
		return nil, err
	}
	guesses, highest := g.Frequency == 0, g.Frequency
	if guesses {
		highest = 1.3 * math.Sqrt(float64(count+2)/(math.Pi*area))
		if near != nil {
			highest = math.Hypot(highest, math.Sqrt(max(*near, 0))/(2*math.Pi))
		}
	}
	for {
		// The errors of a Ricker pulse are those of a single frequency that is about a third higher than
		// its peak. The error of the phase over one radian is the relative one of the frequency.
		g.Frequency, g.Duration = highest/1.3, 1/(2*math.Pi*highest)
		eigenvalue, err := solve(g)
		switch found := math.Sqrt(eigenvalue) / (2 * math.Pi); {
		case err != nil || found <= highest:
			return nil, err
		case guesses:
			highest = 1.1 * found
		default:
			return []string{fmt.Sprintf(
				"the modes reach the frequency %.4g and the mesh was made for %g, so they may miss the tolerance; raise Frequency, or leave it out", found, highest)}, nil
		}
	}
}

// MarkEigen gives a failure of the eigensolver its public sentinel.
func MarkEigen(ctx context.Context, err error) error {
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, eigen.ErrSettings), errors.Is(err, eigen.ErrMatrix):
		return mark.With(err, fault.ErrInvalid)
	}
	return mark.With(err, assembly.ErrNotConverged)
}
