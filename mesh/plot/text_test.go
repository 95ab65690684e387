package plot_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/plot"
)

func TestCharactersThatTheFontLacksAreSpelledOut(t *testing.T) {
	m, values := mesh.LShape[float64](), []float64{0, 1}
	chart := func(path string, c plot.Chart, name string) error {
		c.Size, c.Curves = 300, []plot.Curve{{Name: name, X: values, Y: values}}
		return plot.Lines(path, c)
	}
	path := filepath.Join(t.TempDir(), "picture.png")
	for place, draw := range map[string]func(text string) error{
		"title": func(text string) error { return plot.Mesh(path, m, plot.View[float64]{Size: 300, Title: text}) },
		"marker": func(text string) error {
			return plot.Mesh(path, m, plot.View[float64]{Size: 300, Markers: []plot.Marker[float64]{{Label: text}}})
		},
		"chart":  func(text string) error { return chart(path, plot.Chart{Title: text, XLabel: text, YLabel: text}, "") },
		"legend": func(text string) error { return chart(path, plot.Chart{}, text) },
	} {
		picture := func(text string) string {
			require.NoError(t, draw(text))
			data, err := os.ReadFile(path)
			require.NoError(t, err)
			return string(data)
		}
		assert.True(t, picture("壁 ω⁻⁴ u\u0308") == picture("[U+58C1] ω⁻⁴ ü"), place)
		assert.False(t, picture("ω") == picture("[U+03C9]"), place)
	}

	path = filepath.Join(t.TempDir(), "chart.svg")
	require.NoError(t, chart(path, plot.Chart{Title: "壁"}, ""))
	svg, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Contains(t, string(svg), "壁")
}
