package wave

import (
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/plan"
)

// placed returns p with its sources and receivers in m, which is the given mesh or a
// refinement of it, and whose triangles may follow their curves.
func (p Problem[F]) placed(m, given *mesh.Mesh[F], curved bool) (_ Problem[F], err error) {
	place := plan.Place[F]
	if curved {
		place = plan.PlaceOnCurves[F]
	}
	p.Sources, p.Receivers = slices.Clone(p.Sources), slices.Clone(p.Receivers)
	for k, source := range p.Sources {
		if p.Sources[k].At, err = place(m, given, source.At); err != nil {
			return p, fmt.Errorf("source %d of %d: %w", k+1, len(p.Sources), err)
		}
	}
	for k, receiver := range p.Receivers {
		if p.Receivers[k], err = place(m, given, receiver); err != nil {
			return p, fmt.Errorf("receiver %d of %d: %w", k+1, len(p.Receivers), err)
		}
	}
	return p, nil
}

// judgePoints warns of sources on Dirichlet sides, and of receivers on those that have
// no data.
func (m *Model[F]) judgePoints(result *Result[F], p Problem[F]) {
	if len(m.fixed) == 0 {
		return
	}
	warn := func(what string, points []mesh.Point[F], fixed []int32, effect string) {
		held := m.heldPoints(points, fixed)
		if len(held) == 0 {
			return
		}
		warning := fmt.Sprintf("%s %d, at %v, lies on a Dirichlet side or nearer to one than the mesh resolves, so it %s nothing; "+
			"move it inside, or make the side Neumann", what, held[0]+1, points[held[0]], effect)
		if len(held) > 1 {
			warning += fmt.Sprintf(" (%d of the %d %ss lie so)", len(held), len(points), what)
		}
		result.Warnings = append(result.Warnings, warning)
	}
	sources := make([]mesh.Point[F], len(p.Sources))
	for k, source := range p.Sources {
		sources[k] = source.At
	}
	warn("source", sources, m.fixed, "sends")
	warn("receiver", p.Receivers, m.fixedAtZero(p), "records")
}

// fixedAtZero returns the unknowns on the Dirichlet sides to which p gives no data.
func (m *Model[F]) fixedAtZero(p Problem[F]) []int32 {
	nodal, fixed := m.space.Coarse(), slices.Clone(m.fixed)
	driven, _ := findDrivenSides(nodal.Mesh(), m.boundary, p.Boundary) // the run has checked the data
	for _, side := range driven {
		if side.dirichlet && (len(side.data.Terms) > 0 || side.data.General != nil) {
			nodes := nodal.EdgeNodes(side.edges)
			fixed = slices.DeleteFunc(fixed, func(i int32) bool { return contains(nodes, i) })
		}
	}
	return fixed
}

// heldPoints returns the indices of the points at which the solution depends on next to
// nothing but the fixed unknowns.
func (m *Model[F]) heldPoints(points []mesh.Point[F], fixed []int32) (held []int) {
	const negligible = 1e-3
	for k, p := range points {
		probe, err := assembly.Probe(m.space.Coarse(), []mesh.Point[F]{p})
		if err != nil {
			continue // the point is in the fine mesh, and rounding has left it out of the coarse one
		}
		free := 0.0
		for j, unknown := range probe.Col {
			if !contains(fixed, unknown) {
				free += math.Abs(float64(probe.Val[j]))
			}
		}
		if free < negligible {
			held = append(held, k)
		}
	}
	return held
}

func contains(ascending []int32, i int32) bool {
	_, found := slices.BinarySearch(ascending, i)
	return found
}
