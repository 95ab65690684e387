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
func (b *base[F]) limitStep(ctx context.Context, diagonal []F, applyW func(p *blocked.Multiplier[F], dst, x []F)) error {
	team := parallel.NewTeam(b.stiffness.Chunks())
	defer team.Close()
	product := blocked.NewMultiplier[F](b.stiffness.Layout, team)
	scale := make([]F, len(diagonal))
	for p, w := range diagonal {
		scale[p] = num.Sqrt(w)
	}
	largest, err := eigen.Largest(ctx, len(scale),
		func(dst, x []F) { product.Mul(dst, b.stiffness, x) },
		func(dst, x []F) { applyW(product, dst, x) }, scale)
	if err != nil {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		return invalid("the stable step cannot be estimated: %v", err)
	}
	b.stable = 2 / math.Sqrt(largest)
	return nil
}

// inverse returns the reciprocals of a mass's diagonal, in the layout's order,
// with zeros for the fixed unknowns.
func (b *base[F]) inverse(mass []F) []F {
	w := make([]F, len(mass))
	for p := range b.stiffness.Order {
		w[p] = 1 / mass[p]
	}
	b.clearFixed(w)
	return w
}

// multiply sets dst to the entrywise product of w and x.
func multiply[F num.Float](dst, w, x []F) {
	w, x = w[:len(dst)], x[:len(dst)]
	for p := range dst {
		dst[p] = w[p] * x[p]
	}
}
