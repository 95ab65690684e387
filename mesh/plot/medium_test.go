package plot

import (
	"image/color"
	"image/gif"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
)

func TestMediumShowsUnderAWeakField(t *testing.T) {
	m, err := mesh.Rectangle(point{}, point{X: 4, Y: 4}, 4, 4)
	require.NoError(t, err)
	// The field is zero on the left and saturates on the right. The medium is fast at the top.
	values := sample(m, func(x, _ float64) float64 { return max(0, x-2) })
	v := view{Size: 200, Min: -1, Max: 1, MediumLabel: "speed", Medium: func(triangle int32, p point) float64 {
		at := m.Barycentric(triangle, p)
		assert.Greater(t, min(at[0], at[1], at[2]), -1e-9)
		return 1500 + 500*math.Floor(p.Y/3)
	}}
	path := filepath.Join(t.TempDir(), "field")
	require.NoError(t, Field(path+".png", m, values, v))
	a, err := NewAnimation(m, v)
	require.NoError(t, err)
	defer a.Close()
	require.NoError(t, a.Add("", values))
	require.NoError(t, a.Save(t.Context(), path+".gif", 0))
	f, err := os.Open(path + ".gif")
	require.NoError(t, err)
	defer f.Close()
	frame, err := gif.Decode(f)
	require.NoError(t, err)

	colors := newScale(-1, 1, Automatic)
	picture, fig := readPNG(t, path+".png"), newFigure(a.window, false, colors, a.medium)
	channels := func(c color.Color) []uint8 { return []uint8{c.(color.RGBA).R, c.(color.RGBA).G, c.(color.RGBA).B} }
	for p, want := range map[point]color.RGBA{
		{X: 1, Y: 1}: blankField, {X: 1, Y: 3.5}: {136, 136, 136, 0xff},
		{X: 3.5, Y: 1}: colors.at(1), {X: 3.5, Y: 3.5}: colors.at(1),
	} {
		assert.Equal(t, want, colorAt(picture, fig, p), p)
		assert.InDeltaSlice(t, channels(want), channels(colorAt(frame, fig, p)), 12, p)
	}
	assert.Len(t, gifPalette(newScale(0, 1, Sequential), a.medium), 256)
}

func TestUniformMediumChangesNothing(t *testing.T) {
	m, folder := mesh.LShape[float64](), t.TempDir()
	with, without := filepath.Join(folder, "with.png"), filepath.Join(folder, "without.png")
	require.NoError(t, Mesh(with, m, view{Size: 100, Medium: func(int32, point) float64 { return 343 }}))
	require.NoError(t, Mesh(without, m, view{Size: 100}))
	assert.Equal(t, readPNG(t, without), readPNG(t, with))
	assert.ErrorIs(t, Mesh(with, m, view{Size: 100, Medium: func(int32, point) float64 { return math.NaN() }}), ErrInvalid)
}
