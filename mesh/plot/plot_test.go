package plot

import (
	"cmp"
	"context"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

type (
	point = mesh.Point[float64]
	view  = View[float64]
)

func sample[F mesh.Float](m *mesh.Mesh[F], f func(x, y float64) float64) []F {
	var values []F
	for _, p := range m.Vertices() {
		values = append(values, F(f(float64(p.X), float64(p.Y))))
	}
	return values
}

func readPNG(t *testing.T, path string) image.Image {
	t.Helper()
	f, err := os.Open(path)
	require.NoError(t, err)
	defer f.Close()
	img, err := png.Decode(f)
	require.NoError(t, err)
	return img
}

// colorAt returns the colour that a picture with the given layout has at p.
func colorAt(img image.Image, fig *figure, p point) color.Color {
	s := locate(fig.window, p)
	return color.RGBAModel.Convert(img.At(fig.area.Min.X+int(s.x), fig.area.Min.Y+int(s.y)))
}

func TestRasterAgreesWithPointLocation(t *testing.T) {
	prop.Check(t, rasterAgrees[float32], rasterAgrees[float64])
}

func rasterAgrees[F mesh.Float](t *rapid.T) {
	m := testmesh.Biscale[F](t, 4, 3).Fine()
	v := View[F]{Size: 40}
	if rapid.Bool().Draw(t, "zoom") {
		c := m.Centroid(0)
		v.Lo, v.Hi = mesh.Point[F]{X: c.X - 0.1, Y: c.Y - 0.2}, mesh.Point[F]{X: c.X + 0.2, Y: c.Y + 0.2}
	}
	w := newWindow(m, v, 0)
	r, values := newRaster(m, w), prop.Vector[F](prop.Rand(t), len(m.Vertices()))
	seen, drawn := gather(nil, r, values), map[image.Point]float64{}
	for _, run := range r.runs {
		for i := range run.length {
			pixel := image.Pt(int(run.x+i), int(run.y))
			_, twice := drawn[pixel]
			require.False(t, twice)
			drawn[pixel] = run.at(i, seen)
		}
	}
	for i := range w.width * w.height {
		x, y := i%w.width, i/w.width
		p := mesh.Point[F]{X: F(w.x.lo + (float64(x)+0.5)*w.pixel), Y: F(w.y.hi - (float64(y)+0.5)*w.pixel)}
		got, inside := drawn[image.Pt(x, y)]
		triangle, weights, err := m.Locate(p)
		if err != nil {
			require.False(t, inside)
			continue
		}
		if !inside {
			require.Less(t, min(weights[0], weights[1], weights[2]), 1e-4, "only a pixel on an edge may be left out")
			continue
		}
		var want float64
		for k, vertex := range m.Triangles()[triangle] {
			want += weights[k] * float64(values[vertex])
		}
		require.InDelta(t, want, got, 1e-4)
	}
}

func TestRasterHasNoGapsWhereEdgesMeetPixelCentres(t *testing.T) {
	m, err := mesh.Rectangle(point{}, point{X: 1, Y: 1}, 200, 200)
	require.NoError(t, err)
	covered := 0
	for _, run := range newRaster(m, newWindow(m, view{Hi: point{X: 1, Y: 1}}, 100)).runs {
		covered += int(run.length)
	}
	require.Equal(t, 100*100, covered)
}

func TestRasterIgnoresUnitAndPosition(t *testing.T) {
	pixels := func(origin, unit float64) (values []float64) {
		m, err := mesh.Rectangle(point{X: origin, Y: origin}, point{X: origin + 2*unit, Y: origin + unit}, 3, 2)
		require.NoError(t, err)
		w := newWindow(m, view{}, 101)
		r := newRaster(m, w)
		seen := gather(nil, r, []float64{3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8})
		values = make([]float64, w.width*w.height)
		for _, run := range r.runs {
			for i := range run.length {
				values[int(run.y)*w.width+int(run.x+i)] = run.at(i, seen)
			}
		}
		return values
	}
	want := pixels(0, 1)
	require.InDeltaSlice(t, want, pixels(6e6, 1), 1e-5)
	require.InDeltaSlice(t, want, pixels(0, 1e-12), 1e-5)
	require.InDeltaSlice(t, want, pixels(-1e9, 1e9), 1e-5)
}

func TestFieldPicture(t *testing.T) {
	m, path := mesh.LShape[float64](), filepath.Join(t.TempDir(), "field.PNG")
	source := point{X: -0.3, Y: 0.3}
	v := view{Title: "u", Size: 300, Min: -0.1, Max: 0.1, Markers: []Marker[float64]{{At: source, Shape: Star, Label: "s"}}}
	require.NoError(t, Field(path, m, sample(m, func(_, y float64) float64 { return y }), v))

	colors := newScale(-0.1, 0.1, Diverging)
	img, fig := readPNG(t, path), newFigure(newWindow(m, v, 0), true, colors, nil)
	red, blue := colors.colors[levels-1], colors.colors[0]
	assert.True(t, red.R > red.B && blue.B > blue.R)
	assert.Equal(t, red, colorAt(img, fig, point{X: 0.3, Y: 0.3}))
	assert.Equal(t, blue, colorAt(img, fig, point{X: -0.3, Y: -0.3}))
	assert.Equal(t, paper, colorAt(img, fig, point{X: 0.3, Y: -0.3}))
	assert.Equal(t, markerFill, colorAt(img, fig, source))
}

func TestMeshPictureInADeepZoom(t *testing.T) {
	const h = 1e-15
	m, path := mesh.LShape[float64](), filepath.Join(t.TempDir(), "mesh.png")
	v := view{Size: 101, Lo: point{X: -h, Y: -h}, Hi: point{X: h, Y: h}}
	require.NoError(t, Mesh(path, m, v))

	img, fig := readPNG(t, path), newFigure(newWindow(m, v, 0), false, nil, nil)
	for p, want := range map[point]color.RGBA{
		{X: -h / 2}: meshInk, {X: -h / 2, Y: h / 4}: meshFill, {X: h / 2, Y: -h / 2}: paper, {X: h / 2}: ink,
	} {
		got := colorAt(img, fig, p).(color.RGBA)
		assert.InDeltaSlice(t, []uint8{want.R, want.G, want.B}, []uint8{got.R, got.G, got.B}, 1, "at %v", p)
	}
}

func TestAutoscale(t *testing.T) {
	for _, c := range []struct {
		values, want interval
		colors       Colors
	}{
		{interval{-1, 3}, interval{-3, 3}, Automatic},
		{interval{-1, 3}, interval{-1, 3}, Sequential},
		{interval{1, 3}, interval{-3, 3}, Diverging},
		{interval{-1e-16, 3}, interval{-1e-16, 3}, Automatic},
		{interval{4, 4}, interval{2, 6}, Automatic},
		{interval{}, interval{-1, 1}, Automatic},
		{emptyInterval(), interval{-1, 1}, Automatic},
	} {
		lo, hi := autoscale(c.values, c.colors)
		assert.Equal(t, c.want, interval{lo, hi})
	}
}

func TestConstantFieldHasTheMiddleColor(t *testing.T) {
	m, path, v := mesh.LShape[float64](), filepath.Join(t.TempDir(), "field.png"), view{Size: 100}
	for _, value := range []float64{0, 5e-324, -7, 1e-200, maxValue} {
		require.NoError(t, Field(path, m, num.Filled(len(m.Vertices()), value), v))
		lo, hi := autoscale(interval{value, value}, Automatic)
		colors := newScale(lo, hi, Automatic)
		fig := newFigure(newWindow(m, v, 0), false, colors, nil)
		assert.Equal(t, colors.colors[levels/2], colorAt(readPNG(t, path), fig, point{X: -0.2, Y: 0.2}))
	}
}

func TestBadFieldsLeaveNoFile(t *testing.T) {
	m, dir := mesh.LShape[float64](), t.TempDir()
	zero, nan := make([]float64, 8), []float64{0, 0, 0, math.NaN(), 0, 0, 0, 0}
	for want, c := range map[string]struct {
		name   string
		values []float64
		view   view
	}{
		"vertex 3":        {values: nan},
		"0 values for 8":  {},
		"must end in":     {name: "field.jpg", values: zero},
		"window":          {values: zero, view: view{Hi: point{X: 1}}},
		"magnifies":       {values: zero, view: view{Hi: point{X: 1e-320, Y: 1e-320}}},
		"colour bar":      {values: zero, view: view{Min: 1}},
		"colour map":      {values: zero, view: view{Colors: 7}},
		"1000000 pixels":  {values: zero, view: view{Size: 1e6}},
		"marker 0 is at":  {values: zero, view: view{Markers: []Marker[float64]{{At: point{X: math.Inf(1)}}}}},
		"unknown shape 9": {values: zero, view: view{Markers: []Marker[float64]{{Shape: 9}}}},
	} {
		err := Field(filepath.Join(dir, cmp.Or(c.name, "field.png")), m, c.values, c.view)
		assert.ErrorIs(t, err, ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Empty(t, entries)
}

func TestAnimationHasOneScale(t *testing.T) {
	m, path, v := mesh.LShape[float64](), filepath.Join(t.TempDir(), "field.gif"), view{Size: 150}
	a, err := NewAnimation(m, v)
	require.NoError(t, err)
	defer a.Close()
	require.ErrorIs(t, a.Save(t.Context(), path, 0), ErrInvalid)
	frames := []float64{0, 1, -2}
	for _, value := range frames {
		require.NoError(t, a.Add("frame", num.Filled(8, value)))
	}
	require.ErrorIs(t, a.Add("", num.Filled(8, math.NaN())), ErrInvalid)
	require.NoError(t, a.Save(t.Context(), path, 80*time.Millisecond))

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, a.Save(cancelled, path, 0), context.Canceled)

	f, err := os.Open(path)
	require.NoError(t, err)
	defer f.Close()
	got, err := gif.DecodeAll(f)
	require.NoError(t, err)
	require.Equal(t, []int{8, 8, 8}, got.Delay)
	require.Zero(t, got.LoopCount)
	colors := newScale(-2, 2, Diverging)
	fig := newFigure(a.window, true, colors, nil)
	for i, value := range frames {
		assert.Equal(t, colors.at(value), colorAt(got.Image[i], fig, point{X: -0.2, Y: 0.2}))
		assert.Equal(t, paper, colorAt(got.Image[i], fig, point{X: 0.2, Y: -0.2}))
	}
}

func TestAnimationLetsAPeakSaturate(t *testing.T) {
	m, err := mesh.Rectangle(point{}, point{X: 1, Y: 1}, 100, 100)
	require.NoError(t, err)
	a, err := NewAnimation(m, view{Size: 200})
	require.NoError(t, err)
	defer a.Close()
	values := sample(m, func(x, _ float64) float64 { return math.Sin(20 * x) })
	values[len(values)/2] = 30
	require.NoError(t, a.Add("", values))
	colors, err := a.scale(t.Context())
	require.NoError(t, err)
	require.InDelta(t, 1, colors.bar.hi, 0.01)
}

func BenchmarkMillionTriangles(b *testing.B) {
	m, err := mesh.Rectangle(point{}, point{X: 2, Y: 1}, 1000, 500)
	require.NoError(b, err)
	values := sample(m, func(x, y float64) float64 { return math.Sin(30 * math.Hypot(x, y)) })
	path := filepath.Join(b.TempDir(), "picture.png")
	b.Run("Field", func(b *testing.B) {
		for b.Loop() {
			require.NoError(b, Field(path, m, values, view{}))
		}
	})
	b.Run("Mesh", func(b *testing.B) {
		for b.Loop() {
			require.NoError(b, Mesh(path, m, view{}))
		}
	})
}
