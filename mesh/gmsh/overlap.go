package gmsh

import (
	"cmp"
	"slices"

	"github.com/swell/swell/mesh"
)

// overlapping returns a triangle that lies on top of others, if it finds one.
// Surfaces that were drawn over one another are each a valid mesh, but the
// boundary then winds twice around the centroids along a rim.
func overlapping[F mesh.Float](m *mesh.Mesh[F]) (t int32, found bool) {
	type probe struct {
		mesh.Point[F]
		triangle, winding int32
	}
	probes := make([]probe, len(m.BoundaryEdges()))
	for i, e := range m.BoundaryEdges() {
		t := m.EdgeTriangles(e)[0]
		probes[i] = probe{Point: m.Centroid(t), triangle: t}
	}
	slices.SortFunc(probes, func(p, q probe) int { return cmp.Compare(p.Y, q.Y) })
	for _, e := range m.BoundaryEdges() {
		low, high, turn := m.Vertices()[m.Edges()[e][0]], m.Vertices()[m.Edges()[e][1]], int32(1)
		if low.Y > high.Y {
			low, high, turn = high, low, -1
		}
		ux, uy := high.Sub(low)
		i, _ := slices.BinarySearchFunc(probes, low.Y, func(p probe, y F) int { return cmp.Compare(p.Y, y) })
		for ; i < len(probes) && probes[i].Y < high.Y; i++ {
			if vx, vy := probes[i].Sub(low); ux*vy > uy*vx { // the edge passes on the right
				probes[i].winding += turn
			}
		}
	}
	for _, p := range probes {
		if p.winding > 1 {
			return p.triangle, true
		}
	}
	return 0, false
}
