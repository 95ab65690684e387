package plot

import (
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A ruler draws axes along the sides of a box.
type ruler struct {
	canvas draw.Canvas // with y upward
	em     vg.Length   // the font size
}

// A placement returns the share of an axis at which a value lies.
type placement func(value float64) vg.Length

func (r interval) share(value float64) vg.Length { return vg.Length((value - r.lo) / r.length()) }

func (r interval) logShare(value float64) vg.Length {
	return interval{math.Log(r.lo), math.Log(r.hi)}.share(math.Log(value))
}

func (r ruler) rule() draw.LineStyle { return draw.LineStyle{Color: ink, Width: ruleWidth * r.em} }

func (r ruler) frame(box vg.Rectangle) {
	r.canvas.SetLineStyle(r.rule())
	r.canvas.Stroke(box.Path())
}

// corner draws the left side and the bottom.
func (r ruler) corner(box vg.Rectangle) {
	r.canvas.StrokeLines(r.rule(), []vg.Point{{X: box.Min.X, Y: box.Max.Y}, box.Min, {X: box.Max.X, Y: box.Min.Y}})
}

func (r ruler) length(t tick) vg.Length {
	if t.label == "" {
		return tickSize * r.em / 2
	}
	return tickSize * r.em
}

func (r ruler) xAxis(box vg.Rectangle, place placement, ticks []tick) {
	for _, t := range ticks {
		x := box.Min.X + box.Size().X*place(t.value)
		r.canvas.StrokeLine2(r.rule(), x, box.Min.Y, x, box.Min.Y-r.length(t))
		r.canvas.FillText(textStyle(r.em, text.XCenter, text.YTop), vg.Point{X: x, Y: box.Min.Y - 1.5*tickSize*r.em}, t.label)
	}
}

// yAxis draws ticks left of box if side is -1, and right of it if side is 1.
func (r ruler) yAxis(box vg.Rectangle, place placement, ticks []tick, side vg.Length) {
	x, align := box.Min.X, text.XRight
	if side > 0 {
		x, align = box.Max.X, text.XLeft
	}
	for _, t := range ticks {
		y := box.Min.Y + box.Size().Y*place(t.value)
		r.canvas.StrokeLine2(r.rule(), x, y, x+side*r.length(t), y)
		r.canvas.FillText(textStyle(r.em, align, middle), vg.Point{X: x + 2*side*tickSize*r.em, Y: y}, t.label)
	}
}

// name writes the name of the x axis at the height at.Y, and that of the y axis at at.X.
func (r ruler) name(box vg.Rectangle, at vg.Point, x, y string) {
	style := textStyle(r.em, text.XCenter, middle)
	r.canvas.FillText(style, vg.Point{X: (box.Min.X + box.Max.X) / 2, Y: at.Y}, x)
	style.Rotation = math.Pi / 2
	r.canvas.FillText(style, vg.Point{X: at.X, Y: (box.Min.Y + box.Max.Y) / 2}, y)
}
