package plot

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/swell/swell/mesh"
)

// curveColors are from Okabe and Ito's set, which colour-blind readers can tell apart.
var curveColors = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

var curveGlyphs = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}}

// A sheet is a chart on its canvas.
type sheet struct {
	Chart
	ruler
	box  vg.Rectangle
	x, y placement
}

func (c Chart) draw(canvas draw.Canvas) {
	em := chartFontSize * canvas.Size().X
	s := sheet{Chart: c, ruler: ruler{canvas, em}, box: draw.Crop(canvas, em, -1.5*em, 2.2*em, -em).Rectangle}
	canvas.SetColor(paper)
	canvas.Fill(canvas.Path())
	if c.Title != "" {
		s.box.Max.Y -= 1.5 * em
	}
	if c.XLabel != "" {
		s.box.Min.Y += 1.4 * em
	}
	if c.YLabel != "" {
		s.box.Min.X += 1.4 * em
	}
	s.box.Max.X -= s.drawLegend()

	xs, ys := c.extents()
	var xTicks, yTicks []tick
	s.y, yTicks = c.axis(ys, 0.05, func(r interval) []tick { return linearTicks(r, 8) })
	s.box.Min.X += widestLabel(yTicks, em)
	s.x, xTicks = c.axis(xs, 0, func(r interval) []tick { return spacedTicks(r, s.box.Size().X, em) })
	s.drawGrid(xTicks, yTicks)
	s.corner(s.box)
	s.xAxis(s.box, s.x, xTicks)
	s.yAxis(s.box, s.y, yTicks, -1)
	s.name(s.box, vg.Point{X: 1.1 * em, Y: 1.1 * em}, oneLine(c.XLabel), oneLine(c.YLabel))
	top := vg.Point{X: (s.box.Min.X + s.box.Max.X) / 2, Y: canvas.Max.Y - em/2}
	canvas.FillText(textStyle(titleSize*em, text.XCenter, text.YTop), top, oneLine(c.Title))
	for i, curve := range c.Curves {
		var points []vg.Point
		for _, p := range thin(curve.X, curve.Y, 2*int(canvas.Size().X)) {
			points = append(points, s.place(p.X, p.Y))
		}
		if s.drawCurve(i, points, points); curve.hasGuide() {
			s.drawGuide(curve)
		}
	}
}

func (c Curve) hasGuide() bool { return c.Slope != 0 && len(c.X) > 1 }

// extents returns the ranges of the curves and their guides.
func (c Chart) extents() (x, y interval) {
	x, y = emptyInterval(), emptyInterval()
	for _, curve := range c.Curves {
		for k := range curve.X {
			x.add(curve.X[k])
			y.add(curve.Y[k])
		}
		if curve.hasGuide() {
			_, ends := curve.guide()
			y.add(max(ends[0], 1/maxValue))
			y.add(max(ends[1], 1/maxValue))
		}
	}
	return x, y
}

// axis widens the range of the data. The margin and the ticks are those of a linear axis.
func (c Chart) axis(r interval, margin float64, ticks func(interval) []tick) (placement, []tick) {
	switch {
	case c.LogLog:
		factor := math.Pow(10, min(0.04*(math.Log10(r.hi)-math.Log10(r.lo)), 1))
		if r.flat() {
			factor = 2
		}
		r = interval{r.lo / factor, r.hi * factor}
		return r.logShare, logTicks(r)
	case r.flat():
		r.lo, r.hi = autoscale(r, Sequential)
	default:
		r = r.padded(margin)
	}
	return r.share, ticks(r)
}

func (s sheet) place(x, y float64) vg.Point {
	return s.box.Min.Add(vg.Point{X: s.x(x) * s.box.Size().X, Y: s.y(y) * s.box.Size().Y})
}

func (s sheet) drawGrid(xTicks, yTicks []tick) {
	style := draw.LineStyle{Color: gridInk, Width: ruleWidth * s.em}
	for _, t := range xTicks {
		if x := s.box.Min.X + s.x(t.value)*s.box.Size().X; t.label != "" {
			s.canvas.StrokeLine2(style, x, s.box.Min.Y, x, s.box.Max.Y)
		}
	}
	for _, t := range yTicks {
		if y := s.box.Min.Y + s.y(t.value)*s.box.Size().Y; t.label != "" {
			s.canvas.StrokeLine2(style, s.box.Min.X, y, s.box.Max.X, y)
		}
	}
}

// drawLegend gives the legend a column of its own, where it hides no data, and
// returns its width.
func (s sheet) drawLegend() (width vg.Length) {
	style := textStyle(min(s.em, s.box.Size().Y/1.5/vg.Length(len(s.Curves))), text.XLeft, middle)
	for _, curve := range s.Curves {
		if curve.Name != "" {
			width = min(max(width, style.Width(oneLine(curve.Name))+3*s.em), s.canvas.Size().X/2)
		}
	}
	at := vg.Point{X: s.box.Max.X - width + 1.2*s.em, Y: s.box.Max.Y - style.Font.Size/2}
	for i, curve := range s.Curves {
		if curve.Name != "" {
			s.drawCurve(i, []vg.Point{at, at.Add(vg.Point{X: 2 * s.em})}, []vg.Point{at.Add(vg.Point{X: s.em})})
			s.canvas.FillText(style, at.Add(vg.Point{X: 2.3 * s.em}), oneLine(curve.Name))
			at.Y -= 1.4 * style.Font.Size
		}
	}
	return width
}

// drawCurve draws a line in the style of curve i, and its marks if the curve has any.
func (s sheet) drawCurve(i int, line, marks []vg.Point) {
	style := draw.LineStyle{Color: curveColors[i%len(curveColors)], Width: 0.11 * s.em}
	if round := vg.Length(i / len(curveColors)); round > 0 {
		style.Dashes = []vg.Length{0.6 * s.em / round, 0.25 * s.em}
	}
	if s.canvas.StrokeLines(style, line); !s.LogLog && len(s.Curves[i].X) > 1 {
		return
	}
	for _, at := range marks {
		s.canvas.DrawGlyph(draw.GlyphStyle{Color: style.Color, Radius: 0.27 * s.em, Shape: curveGlyphs[i%len(curveGlyphs)]}, at)
	}
}

func (s sheet) drawGuide(curve Curve) {
	x, y := curve.guide()
	style, offset := textStyle(0.85*s.em, text.XLeft, text.YTop), vg.Point{X: s.em / 8, Y: -s.em / 8}
	if style.Color = guideInk; curve.Slope < 0 {
		style.XAlign, offset.X = text.XRight, -offset.X
	}
	from, to := s.place(x[0], y[0]), s.place(x[1], max(y[1], 1/maxValue))
	s.canvas.StrokeLines(draw.LineStyle{Color: guideInk, Width: ruleWidth * s.em, Dashes: []vg.Length{0.4 * s.em, 0.25 * s.em}}, []vg.Point{from, to})
	s.canvas.FillText(style, from.Add(to).Scale(0.5).Add(offset), withMinus(fmt.Sprintf("slope %.3g", curve.Slope)))
}

// thin returns the points of a curve that matter at a resolution of the given
// number of columns: if x ascends, the first, lowest, highest and last of each.
func thin(x, y []float64, columns int) (points []mesh.Point[float64]) {
	var width float64
	if len(x) > 4*columns && slices.IsSorted(x) {
		width = (x[len(x)-1] - x[0]) / float64(columns)
	}
	for first := 0; first < len(x); {
		lowest, highest, end := first, first, first+1
		for ; end < len(x) && width > 0 && x[end]-x[first] < width; end++ {
			if y[end] < y[lowest] {
				lowest = end
			}
			if y[end] > y[highest] {
				highest = end
			}
		}
		for _, k := range slices.Compact([]int{first, min(lowest, highest), max(lowest, highest), end - 1}) {
			points = append(points, mesh.Point[float64]{X: x[k], Y: y[k]})
		}
		first = end
	}
	return points
}
