package plot

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const polarSize = 900

// Polar draws a closed curve into a PNG file, as for a radiation pattern. Its X are
// angles in radians, counter-clockwise from the right, and its Y distances from the
// centre.
func Polar(path string, curve Curve, title string) error {
	if err := cmp.Or(checkExtension(path, ".png"), Chart{Curves: []Curve{curve}}.check()); err != nil {
		return err
	}
	if least := slices.Min(curve.Y); least < 0 {
		return invalid("a polar curve has the distance %g, which must not be negative", least)
	}
	canvas, img := newCanvas(image.Pt(polarSize, polarSize), paper)
	em := 0.021 * canvas.Size().X
	centre, radius := canvas.Center().Sub(vg.Point{Y: em}), canvas.Size().X/2-4.5*em
	reach := cmp.Or(1.04*slices.Max(curve.Y), 1)
	place := func(angle, distance float64) vg.Point {
		sin, cos := math.Sincos(angle)
		return centre.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius * vg.Length(distance/reach)))
	}
	circle := func(style draw.LineStyle, distance float64) {
		points := make([]vg.Point, 361)
		for k := range points {
			points[k] = place(float64(k)*math.Pi/180, distance)
		}
		canvas.StrokeLines(style, points)
	}

	grid := draw.LineStyle{Color: gridInk, Width: ruleWidth * em}
	for degrees := 0; degrees < 360; degrees += 30 {
		angle := float64(degrees) * math.Pi / 180
		canvas.StrokeLines(grid, []vg.Point{centre, place(angle, reach)})
		canvas.FillText(textStyle(em, text.XCenter, text.YCenter), place(angle, reach*float64(1+1.6*em/radius)), fmt.Sprint(degrees, "°"))
	}
	for _, tick := range linearTicks(interval{0, reach}, 5) {
		if tick.value > 0 && tick.label != "" {
			circle(grid, tick.value)
			canvas.FillText(textStyle(0.85*em, text.XLeft, text.YTop), place(math.Pi/2, tick.value).Add(vg.Point{X: em / 4}), tick.label)
		}
	}
	circle(draw.LineStyle{Color: ink, Width: ruleWidth * em}, reach)

	points := make([]vg.Point, len(curve.X))
	for k, angle := range curve.X {
		points[k] = place(angle, curve.Y[k])
	}
	canvas.StrokeLines(draw.LineStyle{Color: curveColors[0], Width: 0.13 * em}, append(points, points[0]))
	canvas.FillText(textStyle(titleSize*em, text.XCenter, text.YTop), vg.Point{X: centre.X, Y: canvas.Max.Y - em/2}, oneLine(legible(title)))
	return writePNG(path, img)
}
