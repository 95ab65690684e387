package plot

import (
	"image"
	"image/color"
	imagedraw "image/draw"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// A figure is all that surrounds and covers a mesh or a field: axes, colour bar,
// outline and markers. It is drawn once, on a transparent layer.
type figure struct {
	window window
	area   image.Rectangle // the window's place in the image
	layer  *image.RGBA
	ruler  // draws on layer
}

// Sizes of the colour bar, as multiples of the font size.
const (
	barGap   = 1.0
	barWidth = 0.9
)

// newFigure lays out a figure, with a bar each for the colours and the medium unless they
// are nil.
func newFigure(w window, titled bool, colors *scale, medium *backdrop) *figure {
	em := vg.Length(fontSize * w.size())
	lines := float64(w.height) / float64(em)
	xTicks, yTicks := spacedTicks(w.x, vg.Length(w.width), em), linearTicks(w.y, max(lines/tickSpacing, 2.5))
	overhang := widestLabel(xTicks, em)/2 + em/2
	left, right := max(widestLabel(yTicks, em)+1.3*em, overhang), max(em, overhang)
	top, bottom := em, 2.1*em
	if titled {
		top = 2.4 * em
	}
	var bars []colorBar
	var barsWidth vg.Length
	addBar := func(values interval, label string, at func(float64) color.RGBA) {
		ticks := linearTicks(values, max(lines/tickSpacing, min(lines, 5)))
		bars = append(bars, colorBar{values, ticks, legible(label), at, barsWidth})
		barsWidth += max((barGap+barWidth+1.3)*em+widestLabel(ticks, em), (barGap+0.5)*em+widestLabel([]tick{{label: legible(label)}}, em))
	}
	if colors != nil {
		addBar(colors.bar, "", colors.at)
	}
	if medium != nil {
		addBar(medium.bar, medium.label, func(value float64) color.RGBA { return darken(blankField, medium.shade(value), 1) })
	}
	right = max(right, barsWidth)

	f := &figure{window: w, ruler: ruler{em: em}, area: image.Rect(0, 0, w.width, w.height).Add(image.Pt(int(left), int(top)))}
	f.canvas, f.layer = newCanvas(f.area.Max.Add(image.Pt(int(right), int(bottom))), color.Transparent)
	box := f.box(f.area)
	if w.zoomed {
		f.frame(box)
	} else {
		f.corner(box)
	}
	f.xAxis(box, w.x.share, xTicks)
	f.yAxis(box, w.y.share, yTicks, -1)
	for _, bar := range bars {
		f.drawBar(bar)
	}
	return f
}

// box converts a rectangle of the image to the canvas.
func (f *figure) box(r image.Rectangle) vg.Rectangle {
	height := f.layer.Rect.Dy()
	return vg.Rectangle{
		Min: vg.Point{X: vg.Length(r.Min.X), Y: vg.Length(height - r.Max.Y)},
		Max: vg.Point{X: vg.Length(r.Max.X), Y: vg.Length(height - r.Min.Y)},
	}
}

// A colorBar explains colours, to the right of the window.
type colorBar struct {
	values interval
	ticks  []tick
	label  string
	at     func(value float64) color.RGBA
	offset vg.Length // the room that the bars before it take
}

func (f *figure) drawBar(b colorBar) {
	bar := f.area
	bar.Min.X = bar.Max.X + int(b.offset+barGap*f.em)
	bar.Max.X = bar.Min.X + int(barWidth*f.em)
	for y := bar.Min.Y; y < bar.Max.Y; y++ {
		share := (float64(bar.Max.Y-y) - 0.5) / float64(bar.Dy())
		for x := bar.Min.X; x < bar.Max.X; x++ {
			f.layer.SetRGBA(x, y, b.at(b.values.lo+share*b.values.length()))
		}
	}
	f.frame(f.box(bar))
	f.yAxis(f.box(bar), b.values.share, b.ticks, 1)
	if b.label != "" {
		f.canvas.FillText(textStyle(f.em, text.XLeft, text.YTop), f.box(bar).Min.Sub(vg.Point{Y: 1.5 * tickSize * f.em}), b.label)
	}
}

// blank returns an empty sheet of the figure's size.
func (f *figure) blank() *image.RGBA {
	img := image.NewRGBA(f.layer.Rect)
	wipe(img)
	return img
}

func wipe(img *image.RGBA) {
	imagedraw.Draw(img, img.Rect, image.NewUniform(paper), image.Point{}, imagedraw.Src)
}

// inside returns the window's part of img, with its corner at the origin.
func (f *figure) inside(img *image.RGBA) *image.RGBA {
	part := img.SubImage(f.area).(*image.RGBA)
	part.Rect = part.Rect.Sub(f.area.Min)
	return part
}

// finish lays the figure and a title over img. A long title shrinks to fit.
func (f *figure) finish(img *image.RGBA, title string) {
	imagedraw.Draw(img, img.Rect, f.layer, image.Point{}, imagedraw.Over)
	if title == "" {
		return
	}
	title = legible(title)
	canvas, strip := newCanvas(image.Pt(img.Rect.Dx(), f.area.Min.Y), color.Transparent)
	style := textStyle(titleSize*f.em, text.XCenter, middle)
	centre := vg.Point{X: vg.Length(f.area.Min.X+f.area.Max.X) / 2, Y: canvas.Center().Y}
	room := 2 * min(centre.X, canvas.Max.X-centre.X)
	style.Font.Size *= min(1, 0.95*room/style.Width(title))
	canvas.FillText(style, centre, title)
	imagedraw.Draw(img, strip.Rect, strip, image.Point{}, imagedraw.Over)
}
