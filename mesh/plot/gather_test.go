package plot

import (
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestGatherShowsEverySpike(t *testing.T) {
	// Each spike is narrower than a pixel in both directions.
	traces := make([][]float32, 500)
	for i := range traces {
		traces[i] = make([]float32, 1001)
	}
	traces[101][203], traces[401][803] = 1, -1
	for _, view := range []GatherView{{Size: 200}, {Size: 200, First: 9, Last: 2, Title: "Shot 1"}} {
		path := filepath.Join(t.TempDir(), "gather.png")
		require.NoError(t, Gather(path, traces, 0.004, view))
		file, err := os.Open(path)
		require.NoError(t, err)
		img, err := png.Decode(file)
		require.NoError(t, err)
		require.NoError(t, file.Close())

		colors := newScale(-1, 1, Diverging)
		area := newGatherFigure(view, 0.5, 500.5, 4, colors).area
		found := map[image.Point]float64{}
		for y := range area.Dy() {
			for x := range area.Dx() {
				for _, value := range []float64{1, -1} {
					if img.At(area.Min.X+x, area.Min.Y+y) == colors.at(value) {
						found[image.Pt(x, y)] = value
					}
				}
			}
		}
		want := map[image.Point]float64{{40, 30}: 1, {160, 120}: -1}
		if view.First > view.Last {
			want = map[image.Point]float64{{159, 30}: 1, {39, 120}: -1}
		}
		assert.Equal(t, want, found)
	}
}

func TestGatherClipsTheStrongest(t *testing.T) {
	trace := make([]float64, 5000)
	for k := range 1000 {
		trace[k] = 1 / float64(k+1)
	}
	assert.InEpsilon(t, 0.1, autoclip([][]float64{trace}), 0.05)
}

func TestGatherRefuses(t *testing.T) {
	path := filepath.Join(t.TempDir(), "gather.png")
	assert.NoError(t, Gather(path, [][]float64{{0, 0}}, 1, GatherView{Size: 100}))
	assert.ErrorIs(t, Gather[float64](path, nil, 1, GatherView{}), ErrInvalid)
	assert.ErrorContains(t, Gather(path, [][]float64{{0, 1}}, 0, GatherView{}), "interval")
	assert.ErrorContains(t, Gather(path, [][]float64{{0, 1}, {1}}, 1, GatherView{}), "trace 1 has 1")
	assert.ErrorContains(t, Gather(path, [][]float64{{0, math.NaN()}}, 1, GatherView{}), "sample 1 of trace 0")
	assert.ErrorContains(t, Gather(path, [][]float64{{0, 1}}, 1, GatherView{Clip: -1}), "clip")
}
