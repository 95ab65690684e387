package nvb

import (
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/mark"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// DefaultMaxTriangles is the limit on a refined mesh unless [Limits] sets another.
const DefaultMaxTriangles = 40_000_000

var (
	// ErrInvalid marks a size, index or exponent out of range.
	ErrInvalid = mark.Input("invalid refinement")
	// ErrResolution marks a size too small for the precision of the coordinates.
	ErrResolution = mark.Input("refinement past the resolution of the coordinates")
)

// Limits bounds a refinement. One that would pass a limit is refused from an
// estimate, before the work starts, with an error that wraps [mesh.ErrTooLarge].
type Limits struct {
	// MaxTriangles is the most triangles in the result. Zero means
	// DefaultMaxTriangles, and more than mesh.MaxTriangles means that.
	MaxTriangles int
}

// Check returns the error for a mesh of about so many triangles, or nil if it is
// within the limits.
func (l Limits) Check(triangles float64) error {
	limit := min(l.MaxTriangles, mesh.MaxTriangles)
	if limit == 0 {
		limit = DefaultMaxTriangles
	}
	if triangles <= float64(limit) {
		return nil
	}
	estimate := fmt.Sprintf("about %.3g", triangles)
	if !num.Finite(triangles) {
		estimate = "more than 1e+300"
	}
	return fmt.Errorf("mesh %w: refining would make %s triangles, and the limit is %d; choose a larger size or raise MaxTriangles",
		mesh.ErrTooLarge, estimate, limit)
}

func checkSize(size float64) error {
	if !num.Positive(size) {
		return fmt.Errorf("%w: the size is %v; it must be positive and finite", ErrInvalid, size)
	}
	return nil
}

// resolved reports whether the triangle p, shrunk by the given factor, is still
// many roundings of its coordinates high and has an area in the range of F.
func resolved[F mesh.Float](p [3]mesh.Point[F], shrink float64) bool {
	const roundings = 128
	smallestArea := 1e-200
	if num.Single[F]() {
		smallestArea = 1e-30
	}
	ux, uy := p[1].Sub(p[0])
	vx, vy := p[2].Sub(p[0])
	area := (ux*vy - uy*vx) / 2 * shrink * shrink
	diameter := math.Sqrt(diameterSquared(p)) * shrink
	magnitude := float64(num.Abs(p[0].X)+num.Abs(p[0].Y)) + diameter
	return area > smallestArea && 2*area > roundings*num.Eps[F]()*magnitude*diameter
}

func unresolved[F mesh.Float](near mesh.Point[F]) error {
	return fmt.Errorf("%w: near %v in %s; choose a larger size, move the mesh toward the origin or use float64",
		ErrResolution, near, num.Name[F]())
}

func distanceSquared[F mesh.Float](p, q mesh.Point[F]) float64 {
	dx, dy := p.Sub(q)
	return float64(dx*dx) + float64(dy*dy) // never fused, so that ties fall alike on all processors
}

func diameterSquared[F mesh.Float](p [3]mesh.Point[F]) float64 {
	return max(distanceSquared(p[0], p[1]), distanceSquared(p[1], p[2]), distanceSquared(p[2], p[0]))
}
