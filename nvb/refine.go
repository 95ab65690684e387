package nvb

import (
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/mesh"
)

// A Result is a refinement that may have stopped early.
type Result[F mesh.Float] struct {
	Mesh *mesh.Biscale[F]
	// Truncated reports that some triangles were left whole because their
	// midpoints would not have been well resolved in F.
	Truncated bool
}

// Refine returns the smallest conforming refinement of m in which each marked
// triangle is bisected. With none marked, the fine mesh is m itself.
func Refine[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], marked []int32, limits Limits) (*Result[F], error) {
	n := len(m.Triangles())
	f, err := newForest(m, float64(n+min(n, len(marked))), limits)
	if err != nil {
		return nil, err
	}
	for _, t := range marked {
		if t < 0 || int(t) >= n {
			return nil, fmt.Errorf("%w: marked triangle %d is outside 0 to %d", ErrInvalid, t, n-1)
		}
		if err := f.refine(ctx, t); err != nil {
			return nil, err
		}
	}
	return f.result(ctx)
}

// ToSize bisects the triangles of m until every diameter is below size.
func ToSize[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], size float64, limits Limits) (*mesh.Biscale[F], error) {
	if err := checkSize(size); err != nil {
		return nil, err
	}
	f, err := newForest(m, countAtSize(m, size), limits)
	if err != nil {
		return nil, err
	}
	wide := func(t int32) bool { return diameterSquared(f.corners(t)) >= size*size }
	if err := f.refineWhile(ctx, wide); err != nil {
		return nil, err
	}
	for t := int32(0); f.truncated; t++ {
		if f.isLeaf(t) && wide(t) {
			return nil, unresolved(f.corners(t)[0])
		}
	}
	r, err := f.result(ctx)
	if err != nil {
		return nil, err
	}
	return r.Mesh, nil
}

// countAtSize estimates the triangles that ToSize makes: two bisections halve a
// diameter.
func countAtSize[F mesh.Float](m *mesh.Mesh[F], size float64) (count float64) {
	for t := range m.Triangles() {
		ratio := diameterSquared(m.Points(int32(t))) / size / size
		count += math.Exp2(max(0, math.Logb(ratio)+1))
	}
	return count
}
