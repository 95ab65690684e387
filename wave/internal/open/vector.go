package open

import (
	"math"

	"github.com/swell/swell/mesh"
)

// A vector is a point or a direction in the plane.
type vector struct{ x, y float64 }

func vectorOf[F mesh.Float](p mesh.Point[F]) vector { return vector{float64(p.X), float64(p.Y)} }

func pointOf[F mesh.Float](v vector) mesh.Point[F] { return mesh.Point[F]{X: F(v.x), Y: F(v.y)} }

// plus returns v + scale w.
func (v vector) plus(scale float64, w vector) vector { return vector{v.x + scale*w.x, v.y + scale*w.y} }
func (v vector) minus(w vector) vector               { return v.plus(-1, w) }
func (v vector) times(scale float64) vector          { return vector{}.plus(scale, v) }
func (v vector) dot(w vector) float64                { return v.x*w.x + v.y*w.y }
func (v vector) cross(w vector) float64              { return v.x*w.y - v.y*w.x }
func (v vector) length() float64                     { return math.Sqrt(v.dot(v)) }
func (v vector) unit() vector                        { return v.times(1 / v.length()) }

// angleTo returns the angle from v to w, counter-clockwise, between −π and π.
func (v vector) angleTo(w vector) float64 { return math.Atan2(v.cross(w), v.dot(w)) }

func (v vector) turned(angle float64) vector {
	sin, cos := math.Sincos(angle)
	return vector{v.x*cos - v.y*sin, v.x*sin + v.y*cos}
}
