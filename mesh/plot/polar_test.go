package plot_test

import (
	"image/png"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh/plot"
)

func TestPolarLobePointsItsWay(t *testing.T) {
	path, lobe := filepath.Join(t.TempDir(), "lobe.png"), plot.Curve{}
	for angle := 0.0; angle < 2*math.Pi; angle += 0.05 {
		lobe.X, lobe.Y = append(lobe.X, angle), append(lobe.Y, math.Pow(max(0, math.Cos(angle-3*math.Pi/4)), 20))
	}
	require.NoError(t, plot.Polar(path, lobe, "lobe"))
	file, err := os.Open(path)
	require.NoError(t, err)
	defer file.Close()
	img, err := png.Decode(file)
	require.NoError(t, err)
	size, upperLeft, all := img.Bounds().Dx(), 0, 0
	for i := range size * size {
		if r, _, b, _ := img.At(i%size, i/size).RGBA(); b > r+0x8000 {
			if all++; i%size < size/2 && i/size < size/2 {
				upperLeft++
			}
		}
	}
	assert.Greater(t, upperLeft, max(500, all*3/4))

	lobe.Y[0] = -1
	require.ErrorIs(t, plot.Polar(path, lobe, ""), plot.ErrInvalid)
}
