package open

import (
	"slices"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// FindChannel returns a point of an open side beyond which two reflecting walls go on side by side,
// or nearly so. Regions of m must not touch at a vertex.
func FindChannel[F mesh.Float](m *mesh.Mesh[F], sides medium.Sides) (at mesh.Point[F], found bool) {
	const widest = 30 * degree
	for _, c := range findChains(m, sides[medium.Open]) {
		opening := c.ends[0].flare + c.ends[1].flare
		for k, l := range c.links[1:] {
			opening += c.links[k].normal.angleTo(l.normal)
		}
		absorbs := func(e end) bool { return slices.Contains(sides[medium.Absorbing], e.wall) }
		if !c.closed && opening < widest && !slices.ContainsFunc(c.ends[:], absorbs) {
			return medium.Middle(m, 1, c.links[len(c.links)/2].edge), true
		}
	}
	return at, false
}
