package plot

import (
	"encoding/xml"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
)

func TestTickLabels(t *testing.T) {
	for want, ticks := range map[string][]tick{
		" −0.5 0 0.5":                    linearTicks(interval{-0.52, 0.52}, 3),
		" 6200000.0 6200000.1 6200000.2": linearTicks(interval{6.2e6, 6.2e6 + 0.21}, 3),
		" 0 0.5×10⁻⁹ 1.0×10⁻⁹":           linearTicks(interval{0, 1e-9}, 3),
		" 0 2×10¹² 4×10¹²":               linearTicks(interval{0, 5e12}, 3),
		" 10⁻⁶ 10⁻⁵ 10⁻⁴":                logTicks(interval{9e-7, 3e-4}),
		" 0.02 0.05 0.1":                 logTicks(interval{0.015, 0.13}),
	} {
		got := ""
		for _, tick := range ticks {
			if tick.label != "" {
				got += " " + tick.label
			}
		}
		assert.Equal(t, want, got)
	}
}

func TestGuideRunsBelowTheAsymptoticEnd(t *testing.T) {
	x, y := Curve{X: []float64{16, 4, 1}, Y: []float64{50, 16, 1}, Slope: 2}.guide()
	assert.InDeltaSlice(t, []float64{1, 4, 0.7, 0.7 * 16}, append(x[:], y[:]...), 1e-12)
	x, y = Curve{X: []float64{1, 4, 16}, Y: []float64{5, 4, 1}, Slope: -1}.guide()
	assert.InDeltaSlice(t, []float64{16, 4, 0.7, 0.7 * 4}, append(x[:], y[:]...), 1e-12)
}

func TestThinningKeepsSpikes(t *testing.T) {
	x, y := make([]float64, 10000), make([]float64, 10000)
	for i := range x {
		x[i] = float64(i)
	}
	y[1234], y[1235] = 1, -1
	points := thin(x, y, 10)
	assert.LessOrEqual(t, len(points), 44)
	assert.Subset(t, points, []mesh.Point[float64]{{}, {X: 1234, Y: 1}, {X: 1235, Y: -1}, {X: 9999}})
}

func TestAwkwardCurvesAreVisible(t *testing.T) {
	path := filepath.Join(t.TempDir(), "chart.png")
	for name, chart := range map[string]Chart{
		"zero":      {Curves: []Curve{{X: []float64{0, 1}, Y: []float64{0, 0}}}},
		"one point": {Curves: []Curve{{X: []float64{1e20}, Y: []float64{3}}}},
		"tiny":      {Curves: []Curve{{X: []float64{0, 1e-200}, Y: []float64{0, 5e-324}}}},
		"log point": {LogLog: true, Curves: []Curve{{X: []float64{1}, Y: []float64{1}, Slope: 1}}},
		"log vast":  {LogLog: true, Curves: []Curve{{X: []float64{1e-300, 1e300}, Y: []float64{1e-300, 1e300}, Slope: 9}}},
	} {
		chart.Size = 300
		require.NoError(t, Lines(path, chart), name)
		img, blue := readPNG(t, path), 0
		for i := range img.Bounds().Dx() * img.Bounds().Dy() {
			if c := color.RGBAModel.Convert(img.At(i%chart.Size, i/chart.Size)).(color.RGBA); int(c.B) > int(c.R)+20 {
				blue++
			}
		}
		assert.Greater(t, blue, 4, name)
	}
}

func TestSVGKeepsTextAsText(t *testing.T) {
	path := filepath.Join(t.TempDir(), "chart.svg")
	curve := Curve{Name: "a\x00\xffb", X: []float64{1, 2}, Y: []float64{1e-6, 1e-3}}
	require.NoError(t, Lines(path, Chart{LogLog: true, Title: `</text><script>&"`, Curves: []Curve{curve}}))
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	var svg struct {
		Text []string `xml:"g>g>g>text"`
	}
	require.NoError(t, xml.Unmarshal(data, &svg))
	require.Subset(t, svg.Text, []string{`</text><script>&"`, "a \ufffdb", "10", "−4"})
}

func TestBadCharts(t *testing.T) {
	one := []float64{1}
	for want, chart := range map[string]Chart{
		"no curves":        {},
		"1 x and 0 y":      {Curves: []Curve{{X: one}}},
		`"r1" is (1, NaN)`: {Curves: []Curve{{Name: "r1", X: one, Y: []float64{math.NaN()}}}},
		"need positive":    {LogLog: true, Curves: []Curve{{X: one, Y: []float64{0}}}},
		"needs LogLog":     {Curves: []Curve{{X: one, Y: one, Slope: 1}}},
	} {
		err := Lines(filepath.Join(t.TempDir(), "chart.png"), chart)
		assert.ErrorIs(t, err, ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
}
