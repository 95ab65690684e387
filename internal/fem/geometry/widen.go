package geometry

import "github.com/swell/swell/mesh"

// Widen returns p in float64.
func Widen[F mesh.Float](p mesh.Point[F]) mesh.Point[float64] {
	return mesh.Point[float64]{X: float64(p.X), Y: float64(p.Y)}
}
