package corrector

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/mark"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/mesh"
)

// CappedMass returns the lumped mass of ρ, corrected so that no eigenvalue of the
// stiffness of κ over it passes the limit. An explicit scheme can then take the step
// of the ordinary triangles on a mesh that also has rings, slivers or fine spots.
//
// A zone is a connected set of triangles whose own largest eigenvalue passes the
// limit. Each of them gains mass in its modes that are too fast, and none in the
// polynomials that are slow enough; constants always are. The matrix is diagonal
// but for a sparse block for each zone, as timestep.FourthOrder wants it. The
// stiffness and the space stay as they are.
//
// The limit should be at least the largest eigenvalue of the triangles that resolve
// the waves. Over an area of triangles that are more than seven times smaller than
// those, waves of angular frequency ω are slowed by the share ω²/(2 limit).
//
// The error wraps [ErrInvalid] or [assembly.ErrNotFinite], or is that of ctx.
func CappedMass[F mesh.Float](ctx context.Context, l *assembly.Lagrange[F], rho, kappa assembly.Coefficient[F], limit float64) (*assembly.Matrix[F], error) {
	if !l.Lumped() || !num.Positive(limit) {
		return nil, fmt.Errorf("%w: zones need the elements of assembly.NewLumped and a positive limit, which is %v", ErrInvalid, limit)
	}
	mass, err := lumped.NewMass(ctx, l.Mesh(), l.Degree(), lumped.Coefficient[F]{At: rho})
	var stiffness *lumped.Stiffness[F]
	if err == nil {
		stiffness, err = lumped.NewStiffness(ctx, l.Mesh(), l.Degree(), lumped.Coefficient[F]{At: kappa})
	}
	if errors.Is(err, lumped.ErrNotFinite) {
		return nil, mark.With(err, assembly.ErrNotFinite)
	} else if err != nil {
		return nil, err
	}
	for t, total := range mass.Totals {
		if !(total > 0) {
			return nil, fmt.Errorf("%w: triangle %d at %v has the mass %v; ρ must be positive", ErrInvalid, t, l.Mesh().Centroid(int32(t)), total)
		}
	}
	if err := cmp.Or(mass.CheckSign(), stiffness.CheckSign()); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	zones, err := lumped.NewZones(ctx, stiffness, mass, lumped.Largest(stiffness, mass), limit)
	if err != nil {
		return nil, err
	}
	u := lumped.Numbering{Nodes: l.Dim(), Components: 1, TriangleNodes: l.TriangleNodes}
	return public(lumped.Assemble(zones, mass.Sum(u), u, func(int32) float64 { return 1 })), nil
}
