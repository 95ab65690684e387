package grid

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

type point = mesh.Point[float64]

// tabulate returns the grid of f, a function of the column and the row.
func tabulate[F mesh.Float](t testing.TB, s Settings, columns int, f func(j, i float64) float64) *Grid[F] {
	t.Helper()
	var samples []F
	for j := range columns {
		for i := range s.Rows {
			samples = append(samples, F(f(float64(j), float64(i))))
		}
	}
	g, err := New(samples, s)
	require.NoError(t, err)
	return g
}

func bilinear(j, i float64) float64 { return 1500 + 7*j + 100*i + 3*i*j }

func TestBilinearAndContinued(t *testing.T) {
	prop.Both(t, bilinearAndContinued[float32], bilinearAndContinued[float64])
}

func bilinearAndContinued[F mesh.Float](t *testing.T) {
	// The origin is at map coordinates that float32 cannot hold.
	s := Settings{X: 512345.67, Y: 6712345.67, DX: 2.5, DY: 1.25, Rows: 5}
	g := tabulate[F](t, s, 7, bilinear)
	for x := -4.0; x < 20; x += 0.7 {
		for y := -8.0; y < 3; y += 0.3 {
			p := mesh.Point[F]{X: F(s.X + x), Y: F(s.Y + y)}
			j, i := (float64(p.X)-s.X)/s.DX, (s.Y-float64(p.Y))/s.DY
			assert.InEpsilon(t, bilinear(min(max(j, 0), 6), min(max(i, 0), 4)), g.At(p), 4*num.Eps[F]())
		}
	}
	least, greatest := g.Range()
	assert.Equal(t, []F{1500, F(bilinear(6, 4))}, []F{least, greatest})
	assert.Equal(t, greatest, g.At(mesh.Point[F]{X: F(math.Inf(1)), Y: F(math.Inf(-1))}))
	assert.Equal(t, least, g.At(mesh.Point[F]{X: F(math.NaN()), Y: F(math.NaN())}))
}

func TestEachCellHasItsOwnCorners(t *testing.T) {
	g, err := New([]float64{1, 1, 1, 1, 9, 1, 1, 1, 1}, Settings{DX: 1, DY: 1, Rows: 3})
	require.NoError(t, err)
	assert.Equal(t, 9.0, g.At(point{X: 1, Y: -1}))
	assert.Equal(t, 1+8*0.5*0.25, g.At(point{X: 1.5, Y: -0.25}))
	assert.Equal(t, 1+8*0.25*0.5, g.At(point{X: 0.25, Y: -1.5}))
}

func TestBadSamplesAndSettings(t *testing.T) {
	s := Settings{X: 100, DX: 10, DY: 20, Rows: 2}
	for _, bad := range []float64{math.NaN(), math.Inf(1), 0, -999.25} {
		_, err := New([]float64{1, 1, 1, 1, 1, bad}, s)
		require.ErrorIs(t, err, ErrInvalid)
		assert.ErrorContains(t, err, "row 1 and column 2 (counted from 0), at (120, -20)")
	}
	s.AllowZero = true
	_, err := New([]float64{0, 1}, s)
	require.NoError(t, err)
	_, err = New([]float64{0, -1}, s)
	assert.ErrorContains(t, err, "is -1")
	_, err = New([]float64{1, 1, 1}, s)
	assert.ErrorContains(t, err, "whole columns")
	for _, s := range []Settings{{Rows: 1}, {DX: 1, DY: -1, Rows: 1}, {DX: 1, DY: 1}, {X: math.NaN(), DX: 1, DY: 1, Rows: 1}} {
		_, err = New([]float64{1}, s)
		assert.ErrorIs(t, err, ErrInvalid)
	}
}

func TestCover(t *testing.T) {
	// The grid spans 0 to 1000 and −400 to 0.
	g := tabulate[float64](t, Settings{DX: 20, DY: 20, Rows: 21}, 51, bilinear)
	for name, c := range map[string]struct {
		box          [4]float64
		warning, err string
	}{
		"exact":      {box: [4]float64{0, -400, 1000, 0}},
		"inside":     {box: [4]float64{300, -2, 301, -1}},
		"cells":      {box: [4]float64{0, -420, 1020, 0}},
		"partial":    {box: [4]float64{0, -400, 1100, 0}, warning: "x from 0 to 1000 and y from -400 to 0, and the mesh x from 0 to 1100 and"},
		"flipped":    {box: [4]float64{0, 0, 1000, 400}, err: "put that at y = 400"},
		"centred":    {box: [4]float64{0, -200, 1000, 200}, warning: "put that at y = 200"},
		"transposed": {box: [4]float64{0, -1000, 400, 0}, warning: "transpose"},
		"elsewhere":  {box: [4]float64{5e5, -400, 501000, 0}, err: "the mesh x from 500000 to 501000"},
		"units":      {box: [4]float64{0, -4e5, 1e6, 0}, err: "units"},
	} {
		warning, err := g.Cover(point{X: c.box[0], Y: c.box[1]}, point{X: c.box[2], Y: c.box[3]})
		assert.Equal(t, c.warning == "", warning == "", name)
		assert.Contains(t, warning, c.warning, name)
		if c.err == "" {
			assert.NoError(t, err, name)
		} else {
			assert.ErrorIs(t, err, ErrInvalid, name)
			assert.ErrorContains(t, err, c.err, name)
		}
	}
	for columns := 1; columns <= 2; columns++ {
		layers := tabulate[float64](t, Settings{DX: 1, DY: 20, Rows: 21}, columns, func(_, i float64) float64 { return 1 + i })
		warning, err := layers.Cover(point{X: -500, Y: -400}, point{X: 500})
		assert.NoError(t, err)
		assert.Empty(t, warning)
	}
}

func BenchmarkAt(b *testing.B) {
	at := tabulate[float32](b, Settings{DX: 1, DY: 1, Rows: 200}, 500, bilinear).At
	for k := 0; b.Loop(); k++ {
		at(mesh.Point[float32]{X: 0.37 * float32(k&1023), Y: -0.19 * float32(k&1023)})
	}
}
