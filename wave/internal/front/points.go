package front

import (
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/plan"
)

// PlaceAll returns the points in m, which is the given mesh or a refinement of it, and whose
// triangles may follow their curves. An error calls each point what.
func PlaceAll[F mesh.Float](m, given *mesh.Mesh[F], curved bool, what string, points []mesh.Point[F]) (placed []mesh.Point[F], err error) {
	place := plan.Place[F]
	if curved {
		place = plan.PlaceOnCurves[F]
	}
	placed = slices.Clone(points)
	for k, p := range points {
		if placed[k], err = place(m, given, p); err != nil {
			return nil, fmt.Errorf("%s %d of %d: %w", what, k+1, len(points), err)
		}
	}
	return placed, nil
}

// WarnHeld returns a warning if some points lie among the fixed nodes, which ascend. It calls a point
// what, and names the effect that it lacks. Unless exempt is nil, it tells which points may lie there.
func WarnHeld[F mesh.Float](space *assembly.Lagrange[F], fixed []int32, what string, points []mesh.Point[F], effect string, exempt func(point int) bool) []string {
	held := heldPoints(space, points, fixed)
	if exempt != nil {
		held = slices.DeleteFunc(held, exempt)
	}
	if len(held) == 0 {
		return nil
	}
	warning := fmt.Sprintf("%s %d, at %v, lies on a Dirichlet side or nearer to one than the mesh resolves, so it %s nothing; "+
		"move it inside, or make the side Neumann", what, held[0]+1, points[held[0]], effect)
	if len(held) > 1 {
		warning += fmt.Sprintf(" (%d of the %d %ss lie so)", len(held), len(points), what)
	}
	return []string{warning}
}

// heldPoints returns the indices of the points at which the solution depends on next to
// nothing but the fixed unknowns.
func heldPoints[F mesh.Float](space *assembly.Lagrange[F], points []mesh.Point[F], fixed []int32) (held []int) {
	const negligible = 1e-3
	probe, err := assembly.Probe(space, points)
	if err != nil {
		// Rounding has left a point of the fine mesh out of the coarse one. The others are judged
		// without it.
		if half := len(points) / 2; half > 0 {
			held = heldPoints(space, points[:half], fixed)
			for _, k := range heldPoints(space, points[half:], fixed) {
				held = append(held, half+k)
			}
		}
		return held
	}
	for k := range points {
		free := 0.0
		for j := probe.RowStart[k]; j < probe.RowStart[k+1]; j++ {
			if _, isFixed := slices.BinarySearch(fixed, probe.Col[j]); !isFixed {
				free += math.Abs(float64(probe.Val[j]))
			}
		}
		if free < negligible {
			held = append(held, k)
		}
	}
	return held
}
