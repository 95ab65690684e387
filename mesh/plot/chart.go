package plot

import (
	"cmp"
	"image"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/swell/swell/internal/files/atomicfile"
)

// A Chart is a set of curves on common axes.
type Chart struct {
	Title, XLabel, YLabel string
	Curves                []Curve
	// LogLog makes both axes logarithmic and marks each point, as for errors
	// against mesh sizes.
	LogLog bool
	// Size is the width in pixels, from 100 to 8000. Zero means 1400.
	Size int
}

// A Curve joins points by straight lines.
type Curve struct {
	Name string // for the legend, which omits curves without one
	X, Y []float64
	// Slope, unless zero, adds a dashed guide y ∝ x^Slope just below the curve
	// and parallel to where it should be heading. It needs LogLog.
	Slope float64
}

const chartSize = 1400

// Lines draws a chart into a PNG or an SVG file, as the path's extension says.
func Lines(path string, chart Chart) error {
	if err := cmp.Or(checkExtension(path, ".png", ".svg"), chart.check()); err != nil {
		return err
	}
	width := cmp.Or(chart.Size, chartSize)
	size := image.Pt(width, width/2)
	if chart.LogLog {
		size.Y = width * 2 / 3
	}
	if extension(path) == ".png" {
		canvas, img := newCanvas(size, paper)
		chart.legible().draw(canvas)
		return writePNG(path, img)
	}
	const pixel = vg.Inch / 96
	svg := vgsvg.New(vg.Length(size.X)*pixel, vg.Length(size.Y)*pixel)
	chart.draw(draw.New(svg))
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := svg.WriteTo(w)
		return err
	})
}

// legible returns the chart with texts that the font can draw. An SVG file has no need of
// that, since its viewer sets the text with fonts of its own.
func (c Chart) legible() Chart {
	c.Title, c.XLabel, c.YLabel = legible(c.Title), legible(c.XLabel), legible(c.YLabel)
	c.Curves = slices.Clone(c.Curves)
	for i := range c.Curves {
		c.Curves[i].Name = legible(c.Curves[i].Name)
	}
	return c
}

func (c Chart) check() error {
	if len(c.Curves) == 0 {
		return invalid("the chart has no curves")
	}
	for i, curve := range c.Curves {
		switch {
		case len(curve.X) != len(curve.Y) || len(curve.X) == 0:
			return invalid("curve %d %q has %d x and %d y values; give the same number, at least one", i, curve.Name, len(curve.X), len(curve.Y))
		case !drawable(curve.Slope) || curve.Slope != 0 && !c.LogLog:
			return invalid("curve %d %q has the slope %g, which must be finite and needs LogLog", i, curve.Name, curve.Slope)
		}
		for k, x := range curve.X {
			y := curve.Y[k]
			if !drawable(x) || !drawable(y) {
				return invalid("point %d of curve %d %q is (%g, %g)", k, i, curve.Name, x, y)
			}
			if c.LogLog && min(x, y) < 1/maxValue {
				return invalid("point %d of curve %d %q is (%g, %g); logarithmic axes need positive values", k, i, curve.Name, x, y)
			}
		}
	}
	return checkSize(c.Size)
}

// guide returns the ends of the line that shows the curve's slope. It spans the
// half of the curve where that slope leads downward, the asymptotic one.
func (c Curve) guide() (x, y [2]float64) {
	extent := emptyInterval()
	for _, v := range c.X {
		extent.add(v)
	}
	x = [2]float64{extent.lo, math.Sqrt(extent.lo) * math.Sqrt(extent.hi)}
	if c.Slope < 0 {
		x[0] = extent.hi
	}
	const clearance = 0.7
	y[0] = math.Inf(1)
	for k, v := range c.X {
		if min(x[0], x[1])*0.999 <= v && v <= max(x[0], x[1])*1.001 {
			y[0] = min(y[0], clearance*c.Y[k]*math.Pow(x[0]/v, c.Slope))
		}
	}
	y[0] = max(y[0], 1/maxValue)
	y[1] = min(y[0]*math.Pow(x[1]/x[0], c.Slope), maxValue)
	return x, y
}
