package wave

import (
	"slices"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/front"
)

// placePoints returns p with its sources and receivers in m, which is the given mesh or a
// refinement of it, and whose triangles may follow their curves.
func placePoints[F mesh.Float](p Problem[F], m, given *mesh.Mesh[F], curved bool) (_ Problem[F], err error) {
	points, err := front.PlaceAll(m, given, curved, "source", p.sourcePoints())
	if err != nil {
		return p, err
	}
	p.Sources = slices.Clone(p.Sources)
	for k, at := range points {
		p.Sources[k].At = at
	}
	p.Receivers, err = front.PlaceAll(m, given, curved, "receiver", p.Receivers)
	return p, err
}

func (p Problem[F]) sourcePoints() []mesh.Point[F] {
	points := make([]mesh.Point[F], len(p.Sources))
	for k, source := range p.Sources {
		points[k] = source.At
	}
	return points
}

// judgePoints warns of sources on Dirichlet sides, and of receivers on those that have
// no data.
func (m *engine[F]) judgePoints(result *Result[F], p Problem[F]) {
	if len(m.fixed) == 0 {
		return
	}
	result.Warnings = slices.Concat(result.Warnings,
		front.WarnHeld(m.space.Coarse(), m.fixed, "source", p.sourcePoints(), "sends", nil),
		front.WarnHeld(m.space.Coarse(), m.fixedAtZero(p), "receiver", p.Receivers, "records", nil))
}

// fixedAtZero returns the unknowns on the Dirichlet sides to which p gives no data.
func (m *engine[F]) fixedAtZero(p Problem[F]) []int32 {
	nodal, fixed := m.space.Coarse(), slices.Clone(m.fixed)
	driven, _ := front.FindDrivenSides(nodal.Mesh(), m.boundary, p.Boundary) // the run has checked the data
	for _, side := range driven {
		if side.Dirichlet && !side.Data.isZero() {
			nodes := nodal.EdgeNodes(side.Edges)
			fixed = slices.DeleteFunc(fixed, func(i int32) bool { return contains(nodes, i) })
		}
	}
	return fixed
}

func contains(ascending []int32, i int32) bool {
	_, found := slices.BinarySearch(ascending, i)
	return found
}
