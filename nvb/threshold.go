package nvb

import (
	"context"
	"math"

	"github.com/swell/swell/mesh"
)

// Threshold returns the biscale mesh of Longva's thesis, for a domain about one
// unit wide. The coarse mesh is initial refined by [ToSize]. For each corner,
// with λ = Exponent/2 and K = ⌈(2/λ) log₂(1/size)⌉, round k = 1 … 2K−1 bisects
// the triangles that lie within 2^(−k/2) of it and have a diameter of at least
// size · 2^(−k(2−λ)/4).
//
// This goes deeper than any corner away from the origin can resolve; see
// [Result.Truncated]. [Grade] is far lighter and works in any unit.
func Threshold[F mesh.Float](ctx context.Context, initial *mesh.Mesh[F], size float64, corners []Corner, limits Limits) (*Result[F], error) {
	if err := checkSize(size); err != nil {
		return nil, err
	}
	if err := checkCorners(initial, corners); err != nil {
		return nil, err
	}
	estimate := countAtSize(initial, size)
	for _, c := range corners {
		estimate += countThreshold(size, c.Exponent/2)
	}
	if err := limits.Check(estimate); err != nil {
		return nil, err
	}
	uniform, err := ToSize(ctx, initial, size, limits)
	if err != nil {
		return nil, err
	}
	f, err := newForest(uniform.Fine(), estimate, limits)
	if err != nil {
		return nil, err
	}
	search := newFlood(f.coarse)
	for _, c := range corners {
		if err := f.threshold(ctx, search.near(c.Vertex, math.Sqrt(0.5)), c, size); err != nil {
			return nil, err
		}
	}
	return f.result(ctx)
}

// maxRounds is past the depth at which any triangle is resolved.
const maxRounds = 2000

func rounds(size, lambda float64) int {
	return int(min(2*math.Ceil(2/lambda*math.Log2(1/size))-1, maxRounds))
}

// thresholdWidth is evaluated exactly so, because powers of two meet it in ties.
func thresholdWidth(size, lambda float64, k int) float64 {
	return size * math.Pow(2, -float64(k)*(2-lambda)/4)
}

// threshold runs the rounds for one corner. The candidates shrink with the radius.
func (f *forest[F]) threshold(ctx context.Context, candidates []int32, c Corner, size float64) error {
	centre, lambda := f.points[c.Vertex], c.Exponent/2
	var leaves, marked []int32
	for k := 1; k <= rounds(size, lambda); k++ {
		leaves = leaves[:0]
		for _, t := range candidates {
			leaves = f.appendLeaves(leaves, t)
		}
		radiusSquared, width := math.Ldexp(1, -k), thresholdWidth(size, lambda, k)
		radius := math.Sqrt(radiusSquared)
		candidates, marked = candidates[:0], marked[:0]
		for _, t := range leaves {
			p := f.corners(t)
			inside := distanceSquared(p[0], centre) <= radiusSquared &&
				distanceSquared(p[1], centre) <= radiusSquared && distanceSquared(p[2], centre) <= radiusSquared
			if inside && diameterSquared(p) >= width*width {
				marked = append(marked, t)
			}
			if inside || mayReach(p, centre, radius) {
				candidates = append(candidates, t)
			}
		}
		for _, t := range marked {
			if err := f.refine(ctx, t); err != nil {
				return err
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// countThreshold estimates the triangles around one corner, ring by ring.
func countThreshold(size, lambda float64) (count float64) {
	for k := 2; k <= min(rounds(size, lambda), 200); k++ {
		ring := math.Pi / (2 * lambda) * math.Ldexp(1, -k) / 4
		width := thresholdWidth(size, lambda, k)
		count += ring / (width * width / 5)
	}
	return count
}
