package wave_test

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// A wedge is a point source near a 270° corner, with the exact traces.
type wedge struct {
	Walls          wave.BoundaryKind
	Source         [2]float64
	Receivers      [2][2]float64
	Frequency, End float64
	Levels         []struct {
		Size     float64
		MaxError float64 `json:"max_error"`
	}
	mesh  *mesh.Mesh[float64]
	exact [2]wave.Signal
}

func forWedges(t *testing.T, test func(*testing.T, wedge)) {
	for _, name := range []string{"rigid", "soft"} {
		w := wedge{mesh: readMesh[float64](t, "wedge/"+name+".msh")}
		text, err := os.ReadFile("../testdata/wedge/" + name + ".json")
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(text, &struct {
			*wedge
			Mesh, Exact string
		}{wedge: &w}))
		text, err = os.ReadFile("../testdata/wedge/" + name + ".csv")
		require.NoError(t, err)
		rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
		require.NoError(t, err)
		var columns [3][]float64
		for _, row := range rows[1:] {
			for k := range columns {
				x, err := strconv.ParseFloat(row[k], 64)
				require.NoError(t, err)
				columns[k] = append(columns[k], x)
			}
		}
		for k := range w.exact {
			w.exact[k], err = wave.Sampled(columns[0][1], columns[k+1])
			require.NoError(t, err)
		}
		t.Run(name, func(t *testing.T) { test(t, w) })
	}
}

// A placement puts the wedge elsewhere, in other units.
type placement struct {
	name                                  string
	angle, offset, length, speed, density float64
}

var asGiven = placement{"as given", 0, 0, 1, 1, 1}

// wedgeError returns the error at the worse receiver.
func wedgeError[F mesh.Float](t *testing.T, w wedge, level int, p placement) (worst float64) {
	sin, cos := math.Sincos(p.angle)
	move := motion[F](func(x, y float64) mesh.Point[F] {
		return at[F](p.length*(cos*x-sin*y)+p.offset, p.length*(sin*x+cos*y)-p.offset)
	})
	s := wave.Setup[F]{Size: w.Levels[level].Size * p.length, Boundary: kinds{"wall": w.Walls}}
	if p.speed != 1 {
		s.Speed, s.Density = everywhere[F](p.speed), everywhere[F](p.density)
	}
	second := p.length / p.speed
	r := solve(t, move.mesh(t, w.mesh), s, shot(w.End*second, w.Frequency/second, move(w.Source[0], w.Source[1]),
		move(w.Receivers[0][0], w.Receivers[0][1]), move(w.Receivers[1][0], w.Receivers[1][1])))
	for k, exact := range w.exact {
		worst = max(worst, traceError(r, k, func(t float64) float64 { return exact(t/second) / (p.density * p.speed * p.speed) }))
	}
	t.Logf("size %g, %s: error %.3f %%, bound %.2f %%, warnings %q", w.Levels[level].Size, p.name, 100*worst, 100*w.Levels[level].MaxError, r.Warnings)
	assert.Less(t, worst, w.Levels[level].MaxError, p.name)
	return worst
}

func wedgeAnywhere[F mesh.Float](w wedge, level int) func(*testing.T) {
	return func(t *testing.T) {
		want := wedgeError[F](t, w, level, asGiven)
		for _, p := range []placement{
			{"rotated", 1, 0, 1, 1, 1},
			{"moved", 0, byPrecision[F](10, 1e6), 1, 1, 1},
			{"millimetres", 0, 0, 1e-3, 1480, 1},
			{"millimetres of water", 0, 0, 1e-3, 1480, 998},
		} {
			assert.InEpsilon(t, want, wedgeError[F](t, w, level, p), 0.02, p.name)
		}
	}
}

func TestWedge(t *testing.T) {
	t.Parallel()
	forWedges(t, func(t *testing.T, w wedge) {
		prop.Both(t, wedgeAnywhere[float32](w, 0), wedgeAnywhere[float64](w, 0))
		wedgeError[float32](t, w, 1, asGiven)
	})
}
