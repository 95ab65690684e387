package plot

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// curveColors are from Okabe and Ito's set, which colour-blind readers can tell apart.
var curveColors = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

var curveGlyphs = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}}

func (c Chart) draw(canvas draw.Canvas) {
	em := chartFontSize * canvas.Size().X
	canvas.SetColor(paper)
	canvas.Fill(canvas.Path())
	canvas = draw.Crop(canvas, em/2, -em, em/2, -em/2)

	p := gonum.New()
	p.Title.Text, p.Title.Padding = oneLine(c.Title), em/2
	p.Title.TextStyle = textStyle(titleSize*em, text.XCenter, text.YTop)
	grid := draw.LineStyle{Color: gridInk, Width: ruleWidth * em}
	p.Add(&plotter.Grid{Vertical: grid, Horizontal: grid})
	entry := min(em, (canvas.Size().Y-2*em)/1.5/vg.Length(len(c.Curves)))
	legend := gonum.Legend{
		TextStyle: textStyle(entry, text.XLeft, text.YBottom),
		Top:       true, Left: true, Padding: entry / 3, ThumbnailWidth: 2 * em, YPosition: draw.PosCenter,
	}
	if c.Title != "" {
		legend.YOffs = -2 * em
	}
	var widest vg.Length
	for i, curve := range c.Curves {
		parts := c.addCurve(p, i, em)
		if curve.Name != "" {
			legend.Add(oneLine(curve.Name), parts...)
			widest = max(widest, legend.TextStyle.Width(oneLine(curve.Name))+3.5*em)
		}
	}
	// The legend has a column of its own, where it hides no data.
	column := min(widest, canvas.Size().X/2)
	legend.Draw(draw.Crop(canvas, canvas.Size().X-column+em, 0, 0, 0))
	canvas = draw.Crop(canvas, 0, -column, 0, 0)

	c.setAxis(&p.X, c.XLabel, 0, em, func(r interval) []gonum.Tick { return spacedTicks(r, 0.85*canvas.Size().X, em) })
	c.setAxis(&p.Y, c.YLabel, 0.05, em, func(r interval) []gonum.Tick { return linearTicks(r, 8) })
	p.Draw(canvas)
}

// addCurve adds curve i to p and returns what stands for it in the legend.
func (c Chart) addCurve(p *gonum.Plot, i int, em vg.Length) []gonum.Thumbnailer {
	curve := c.Curves[i]
	style := draw.LineStyle{Color: curveColors[i%len(curveColors)], Width: 0.11 * em}
	if round := vg.Length(i / len(curveColors)); round > 0 {
		style.Dashes = []vg.Length{0.6 * em / round, 0.25 * em}
	}
	line := &plotter.Line{XYs: thin(curve.X, curve.Y, 2*int(em/chartFontSize)), LineStyle: style}
	p.Add(line)
	if !c.LogLog && len(curve.X) > 1 {
		return []gonum.Thumbnailer{line}
	}
	points := &plotter.Scatter{XYs: line.XYs, GlyphStyle: draw.GlyphStyle{
		Color: style.Color, Radius: 0.27 * em, Shape: curveGlyphs[i%len(curveGlyphs)],
	}}
	p.Add(points)
	if curve.Slope != 0 && len(curve.X) > 1 {
		addGuide(p, curve, em)
	}
	return []gonum.Thumbnailer{line, points}
}

func addGuide(p *gonum.Plot, curve Curve, em vg.Length) {
	x, y := curve.guide()
	style, offset := textStyle(0.85*em, text.XLeft, text.YTop), vg.Point{X: em / 8, Y: -em / 8}
	style.Color = guideInk
	if curve.Slope < 0 {
		style.XAlign, offset.X = text.XRight, -offset.X
	}
	p.Add(&plotter.Line{
		XYs:       plotter.XYs{{X: x[0], Y: y[0]}, {X: x[1], Y: y[1]}},
		LineStyle: draw.LineStyle{Color: guideInk, Width: ruleWidth * em, Dashes: []vg.Length{0.4 * em, 0.25 * em}},
	}, &plotter.Labels{
		XYs:       plotter.XYs{{X: math.Sqrt(x[0]) * math.Sqrt(x[1]), Y: math.Sqrt(y[0]) * math.Sqrt(y[1])}},
		Labels:    []string{withMinus(fmt.Sprintf("slope %.3g", curve.Slope))},
		TextStyle: []text.Style{style},
		Offset:    offset,
	})
}

// setAxis styles an axis that has seen all data, and widens its range. The
// margin and the ticks are those of a linear axis.
func (c Chart) setAxis(a *gonum.Axis, label string, margin float64, em vg.Length, ticks func(interval) []gonum.Tick) {
	r := interval{a.Min, a.Max}
	switch {
	case c.LogLog:
		factor := math.Pow(10, min(0.04*(math.Log10(r.hi)-math.Log10(r.lo)), 1))
		if r.flat() {
			factor = 2
		}
		r, ticks = interval{r.lo / factor, r.hi * factor}, logTicks
		a.Scale = gonum.LogScale{}
	case r.flat():
		r.lo, r.hi = autoscale(r, Sequential)
	default:
		r = r.padded(margin)
	}
	a.Min, a.Max, a.Padding = r.lo, r.hi, 0
	a.LineStyle = draw.LineStyle{Color: ink, Width: ruleWidth * em}
	a.Label.Text, a.Label.Padding = oneLine(label), em/3
	a.Tick.Marker, a.Tick.LineStyle, a.Tick.Length = gonum.ConstantTicks(ticks(r)), a.LineStyle, tickSize*em
	a.Label.TextStyle = textStyle(em, a.Label.TextStyle.XAlign, a.Label.TextStyle.YAlign)
	a.Tick.Label = textStyle(em, a.Tick.Label.XAlign, a.Tick.Label.YAlign)
}

// thin returns the points of a curve that matter at a resolution of the given
// number of columns: if x ascends, the first, lowest, highest and last of each.
func thin(x, y []float64, columns int) plotter.XYs {
	var points plotter.XYs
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
			points = append(points, plotter.XY{X: x[k], Y: y[k]})
		}
		first = end
	}
	return points
}
