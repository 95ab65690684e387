package plot

import (
	"image"
	"image/color"
	"image/draw"
	"math"
)

// A pen draws smooth lines in a window, at a cost that follows their visible
// length. A vector canvas is too slow for the millions of edges of a mesh.
type pen struct {
	mask  *image.Alpha
	reach float64 // distance from a line, in pixels, at which its ink ends
}

// newPen returns a pen whose width is the given share of the window's size.
func newPen(w window, width float64) pen {
	return pen{image.NewAlpha(image.Rect(0, 0, w.width, w.height)), max(width*w.size(), 1)/2 + 0.5}
}

func (p pen) line(a, b spot) {
	// Step along x, after a transposition if the line is steep.
	nx, ny, strideX, strideY := p.mask.Rect.Dx(), p.mask.Rect.Dy(), 1, p.mask.Stride
	if math.Abs(b.y-a.y) > math.Abs(b.x-a.x) {
		a, b = spot{a.y, a.x}, spot{b.y, b.x}
		nx, ny, strideX, strideY = ny, nx, strideY, strideX
	}
	// In a deep zoom only the end near the window has accurate digits.
	if math.Abs(b.x) < math.Abs(a.x) {
		a, b = b, a
	}
	length := math.Sqrt((b.x-a.x)*(b.x-a.x) + (b.y-a.y)*(b.y-a.y))
	cos, sin := 1.0, 0.0
	if length > 0 {
		cos, sin = (b.x-a.x)/length, (b.y-a.y)/length
	}
	slope, spread := sin/cos, p.reach/math.Abs(cos)
	left, right := centres(min(a.x, b.x)-p.reach, max(a.x, b.x)+p.reach, nx)
	for i := left; i < right; i++ {
		dx := float64(i) + 0.5 - a.x
		top, bottom := centres(a.y+slope*dx-spread, a.y+slope*dx+spread, ny)
		for j := top; j < bottom; j++ {
			pixel := &p.mask.Pix[i*strideX+j*strideY]
			if *pixel == 0xff {
				continue
			}
			dy := float64(j) + 0.5 - a.y
			along, across := dx*cos+dy*sin, dy*cos-dx*sin
			beyond := max(-along, along-length, 0)
			cover := p.reach - math.Sqrt(beyond*beyond+across*across)
			*pixel = max(*pixel, uint8(0xff*min(max(cover, 0), 1)))
		}
	}
}

// print puts the lines on an image of the window.
func (p pen) print(img *image.RGBA, c color.Color) {
	draw.DrawMask(img, img.Rect, image.NewUniform(c), image.Point{}, p.mask, image.Point{}, draw.Over)
}
