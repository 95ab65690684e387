package plot

import (
	"image"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

var (
	paper      = color.RGBA{0xff, 0xff, 0xff, 0xff}
	ink        = color.RGBA{0x22, 0x22, 0x22, 0xff}
	guideInk   = color.RGBA{0x66, 0x66, 0x66, 0xff}
	gridInk    = color.RGBA{0xe4, 0xe4, 0xe4, 0xff}
	meshInk    = color.RGBA{0x2b, 0x52, 0x80, 0xff}
	meshFill   = color.RGBA{0xf3, 0xf7, 0xfb, 0xff}
	blankField = color.RGBA{0xf7, 0xf7, 0xf7, 0xff} // zero in the diverging colours
	markerFill = color.RGBA{0xff, 0xd2, 0x3f, 0xff}
)

// Sizes, as shares of the longer side of a window or a chart.
const (
	meshLineWidth = 0.001
	outlineWidth  = 0.0025
	fontSize      = 0.023
	chartFontSize = 0.018
)

// Sizes, as multiples of the font size.
const (
	titleSize   = 1.15
	ruleWidth   = 0.06
	tickSize    = 0.3
	tickSpacing = 4 // at least
)

// newCanvas returns a canvas whose unit of length is a pixel, and its image.
func newCanvas(size image.Point, background color.Color) (draw.Canvas, *image.RGBA) {
	c := vgimg.NewWith(
		vgimg.UseWH(vg.Length(size.X), vg.Length(size.Y)),
		vgimg.UseDPI(int(vg.Inch)),
		vgimg.UseBackgroundColor(background))
	return draw.New(c), c.Image().(*image.RGBA)
}
