package timestep

import (
	"context"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/eigen"
)

// limitStep sets the stable step to 2/√λ, with λ an upper estimate of the largest
// eigenvalue of W A. The function applyW multiplies by W, the inverse mass, and
// diagonal is roughly that of W.
func (o *orderedSystem[F]) limitStep(ctx context.Context, diagonal []F, applyW func(p *blocked.Multiplier[F], dst, x []F)) error {
	team := parallel.NewTeam(o.stiffness.Chunks())
	defer team.Close()
	product := blocked.NewMultiplier[F](o.stiffness.Layout, team)
	scale := make([]F, len(diagonal))
	for p, w := range diagonal {
		scale[p] = num.Sqrt(w)
	}
	largest, err := eigen.Largest(ctx, len(scale),
		func(dst, x []F) { product.Mul(dst, o.stiffness, x) },
		func(dst, x []F) { applyW(product, dst, x) }, scale)
	o.stableStep = 2 / math.Sqrt(largest)
	return estimateError(ctx, err)
}

// estimateError explains the failure, if any, to estimate the largest eigenvalue.
func estimateError(ctx context.Context, err error) error {
	if err == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	return invalid("the stable step cannot be estimated: %v", err)
}
