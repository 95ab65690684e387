package plot

import (
	"cmp"
	"math"

	"github.com/swell/swell/mesh"
)

// An interval is a range of values.
type interval struct{ lo, hi float64 }

func emptyInterval() interval { return interval{math.Inf(1), math.Inf(-1)} }

func (r *interval) add(x float64) { r.lo, r.hi = min(r.lo, x), max(r.hi, x) }

func (r interval) length() float64 { return r.hi - r.lo }

func (r interval) peak() float64 { return max(math.Abs(r.lo), math.Abs(r.hi)) }

// flat reports whether r is empty or too short to tell its ends apart.
func (r interval) flat() bool { return r.length() <= max(1e-13*r.peak(), 1/maxValue) }

// padded returns r with the given share of its length added at each end.
func (r interval) padded(share float64) interval {
	return interval{r.lo - share*r.length(), r.hi + share*r.length()}
}

// A spot is a position in pixels, right of and below a window's top left corner.
type spot struct{ x, y float64 }

// A window maps a rectangle of the plane to square pixels.
type window struct {
	x, y          interval
	pixel         float64 // side of a pixel in the plane
	width, height int
	zoomed        bool
}

const (
	meshMargin = 0.02 // around a whole mesh, as a share of its longer side
	minAspect  = 0.1  // a thinner window is widened to leave room for its axis
)

func newWindow[F mesh.Float](m *mesh.Mesh[F], view View[F], defaultSize int) window {
	lo, hi, margin := view.Lo, view.Hi, 0.0
	if !view.zoomed() {
		lo, hi = m.Bounds()
		margin = meshMargin
	}
	dx, dy := hi.Sub(lo)
	long, size := max(dx, dy), float64(cmp.Or(view.Size, defaultSize))
	w := window{pixel: long * (1 + 2*margin) / size, zoomed: view.zoomed()}
	fit := func(start F, length float64) (interval, int) {
		pixels := math.Round(max((length+2*margin*long)/w.pixel, minAspect*size))
		first := float64(start) - (pixels*w.pixel-length)/2
		return interval{first, first + pixels*w.pixel}, int(pixels)
	}
	w.x, w.width = fit(lo.X, dx)
	w.y, w.height = fit(lo.Y, dy)
	return w
}

// locate subtracts before it scales, which keeps the digits of a mesh that is
// far from the origin.
func locate[F mesh.Float](w window, p mesh.Point[F]) spot {
	return spot{(float64(p.X) - w.x.lo) / w.pixel, (w.y.hi - float64(p.Y)) / w.pixel}
}

// holds reports whether s is in the window, or within half a pixel of it.
func (w window) holds(s spot) bool {
	return -0.5 <= s.x && s.x <= float64(w.width)+0.5 && -0.5 <= s.y && s.y <= float64(w.height)+0.5
}

// size returns the longer side in pixels.
func (w window) size() float64 { return float64(max(w.width, w.height)) }

// centres returns the range of the pixels, out of n in a line, whose centres lie
// in [lo, hi).
func centres(lo, hi float64, n int) (first, end int) {
	index := func(x float64) int { return int(min(max(math.Ceil(x-0.5), 0), float64(n))) }
	return index(lo), index(hi)
}
