package geometry

import "github.com/swell/swell/mesh"

// Foot returns the share of the way along a straight segment at which it is nearest
// to p, and the offset of p from there.
func Foot[F mesh.Float](from, to, p mesh.Point[F]) (along, x, y float64) {
	ex, ey := to.Sub(from)
	x, y = p.Sub(from)
	if from != to {
		along = min(max((x*ex+y*ey)/(ex*ex+ey*ey), 0), 1)
	}
	return along, x - along*ex, y - along*ey
}
