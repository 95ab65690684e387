package plot

import (
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/swell/swell/mesh"
)

// annotate adds the outline of m and the markers that lie in the window.
func annotate[F mesh.Float](f *figure, m *mesh.Mesh[F], markers []Marker[F]) {
	outline := newPen(f.window, outlineWidth)
	for _, e := range m.BoundaryEdges() {
		ends := m.Edges()[e]
		outline.line(locate(f.window, m.Vertices()[ends[0]]), locate(f.window, m.Vertices()[ends[1]]))
	}
	outline.print(f.inside(f.layer), ink)

	box := f.box(f.area)
	for _, marker := range markers {
		if s := locate(f.window, marker.At); f.window.holds(s) {
			at := vg.Point{X: box.Min.X + vg.Length(s.x), Y: box.Max.Y - vg.Length(s.y)}
			f.symbol(at, marker.Shape)
			f.caption(at, legible(marker.Label))
		}
	}
}

// symbols gives each shape as a polygon whose corners alternate between two
// radii, in multiples of the font size.
var symbols = [...]struct {
	corners int
	radii   [2]vg.Length
}{
	Dot:      {24, [2]vg.Length{0.33, 0.33}},
	Star:     {10, [2]vg.Length{0.75, 0.32}},
	Triangle: {3, [2]vg.Length{0.55, 0.55}},
}

func (f *figure) symbol(at vg.Point, shape Shape) {
	s := symbols[shape]
	polygon := make([]vg.Point, s.corners+1)
	for k := range polygon {
		polygon[k] = at.Add(direction(k, s.corners).Scale(s.radii[k%2] * f.em))
	}
	f.canvas.FillPolygon(markerFill, polygon)
	f.canvas.StrokeLines(f.rule(), polygon)
}

// caption writes beside a symbol, with a halo that sets it off from any colour.
func (f *figure) caption(at vg.Point, label string) {
	style := textStyle(f.em, text.XLeft, middle)
	offset := 0.8 * f.em
	if at.X+offset+style.Width(label) > f.box(f.area).Max.X {
		style.XAlign, offset = text.XRight, -offset
	}
	at.X += offset
	halo := style
	halo.Color = paper
	const copies = 12
	for k := range copies {
		f.canvas.FillText(halo, at.Add(direction(k, copies).Scale(0.1*f.em)), label)
	}
	f.canvas.FillText(style, at, label)
}

// direction returns the unit vector k/n of a turn from straight up.
func direction(k, n int) vg.Point {
	sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(n))
	return vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}
}
