package main

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/examples/internal/simulation"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/gmsh"
	"github.com/swell/swell/wave"
)

const (
	testdata = "../../testdata/"
	room     = "-mesh " + testdata + "room.msh "
	shot     = room + "-source 3,1 -frequency 0.25 -receiver 1,4 -receiver 5,2 -end 12 "
)

func call(ctx context.Context, out, args string, more ...string) (stdout, stderr string, err error) {
	var o, e strings.Builder
	err = run(ctx, append(append([]string{"-out", out}, strings.Fields(args)...), more...), &o, &e)
	return o.String(), e.String(), err
}

func readColumns(t *testing.T, path string) (header []string, columns [][]float64) {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	require.NoError(t, err)
	columns = make([][]float64, len(rows[0]))
	for _, row := range rows[1:] {
		for k, field := range row {
			x, err := strconv.ParseFloat(field, 64)
			require.NoError(t, err)
			columns[k] = append(columns[k], x)
		}
	}
	return rows[0], columns
}

// traces runs the program and returns the columns of traces.csv.
func traces(t *testing.T, args string, more ...string) [][]float64 {
	out := t.TempDir()
	_, _, err := call(t.Context(), out, args, more...)
	require.NoError(t, err)
	_, columns := readColumns(t, filepath.Join(out, "traces.csv"))
	return columns
}

func TestWedge(t *testing.T) {
	for _, name := range []string{"rigid", "soft"} {
		stem := testdata + "wedge/" + name
		var w struct {
			Walls          string
			Source         [2]float64
			Receivers      [2][2]float64
			Frequency, End float64
			Levels         []struct {
				Size     float64
				MaxError float64 `json:"max_error"`
			}
		}
		text, err := os.ReadFile(stem + ".json")
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(text, &w))
		_, exact := readColumns(t, stem+".csv")
		args := fmt.Sprintf("-mesh %s.msh -boundary %s -source %v,%v -receiver %v,%v -receiver %v,%v -frequency %v -end %v", stem, w.Walls,
			w.Source[0], w.Source[1], w.Receivers[0][0], w.Receivers[0][1], w.Receivers[1][0], w.Receivers[1][1], w.Frequency, w.End)
		for variant, bound := range map[string]float64{
			fmt.Sprint(" -size ", w.Levels[1].Size):                    w.Levels[1].MaxError,
			fmt.Sprint(" -precision float32 -size ", w.Levels[0].Size): w.Levels[0].MaxError,
			"": w.Levels[0].MaxError,
		} {
			got := traces(t, args+variant)
			for k := 1; k <= 2; k++ {
				signal, err := wave.Sampled(exact[0][1], exact[k])
				require.NoError(t, err)
				var miss, size float64
				for step, time := range got[0] {
					miss, size = math.Hypot(miss, got[k][step]-signal(time)), math.Hypot(size, signal(time))
				}
				assert.Less(t, miss/size, bound, "%s%s, receiver %d", name, variant, k)
			}
		}
	}
}

func TestFlagsReachTheLibraryAndTracesAreExact(t *testing.T) {
	out := t.TempDir()
	stdout, stderr, err := call(t.Context(), out, shot+
		"-source 1,3 -frequency 0.2 -size 0.5 -order 2 -steps 200 -speed air=1.5 -density 2 -damping 0.1 -boundary door=absorbing")
	require.NoError(t, err)
	assert.Empty(t, stderr)

	type point = mesh.Point[float64]
	everywhere := func(x float64) wave.Property[float64] {
		return wave.Property[float64]{wave.Elsewhere: wave.Constant(x)}
	}
	m, err := gmsh.ReadFile[float64](testdata + "room.msh")
	require.NoError(t, err)
	model, err := wave.NewModel(t.Context(), m, wave.Setup[float64]{
		Size: 0.5, Degree: 2, Speed: everywhere(1.5), Density: everywhere(2), Damping: everywhere(0.1),
		Boundary: map[string]wave.BoundaryKind{"door": wave.Absorbing},
	})
	require.NoError(t, err)
	want, err := model.Run(t.Context(), wave.Problem[float64]{
		End: 12, Steps: 200, Receivers: []point{{X: 1, Y: 4}, {X: 5, Y: 2}},
		Sources: []wave.Source[float64]{
			wave.PointSource(point{X: 3, Y: 1}, wave.Ricker(0.25)), wave.PointSource(point{X: 1, Y: 3}, wave.Ricker(0.2)),
		},
	})
	require.NoError(t, err)

	header, got := readColumns(t, filepath.Join(out, "traces.csv"))
	assert.Equal(t, []string{"t", "r1", "r2"}, header)
	assert.Equal(t, [][]float64{want.Times, want.Traces[0], want.Traces[1]}, got)
	assert.Contains(t, stdout, fmt.Sprintf("unknowns    %d\n", model.Info().Unknowns))
	assert.Contains(t, stdout, "steps       200 of 0.06\n")
}

func TestSummaryAndWarning(t *testing.T) {
	stdout, stderr, err := call(t.Context(), t.TempDir(), room+"-source 3,1 -frequency 2 -receiver 1,4 -end 2 -size 1")
	require.NoError(t, err)
	assert.Contains(t, stdout, "corners     5\n")
	assert.Contains(t, stdout, "limited by triangle")
	assert.Regexp(t, `^warning: only \S+ nodes per wavelength.*\n$`, stderr)
}

func TestBasisFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "basis.npz")
	computed := traces(t, shot, "-basis", path)
	require.FileExists(t, path)
	assert.Equal(t, computed, traces(t, shot, "-basis", path))
	_, _, err := call(t.Context(), t.TempDir(), shot+"-boundary dirichlet", "-basis", path)
	assert.ErrorContains(t, err, "does not fit")
}

func TestBadInputIsRefusedBeforeTheModel(t *testing.T) {
	for args, cause := range map[string]string{
		"":                                     "-mesh is required",
		"-mesh missing.msh":                    "missing.msh",
		"-mesh " + testdata + "room.geo":       "MSH",
		room:                                   "-source X,Y is required",
		room + "-source 3,1":                   "-frequency is required",
		room + "-source 3,1 -frequency 1":      "-end is required",
		room + "-info -boundary roof=neumann":  `"pillar"`,
		shot + "-frequency 2":                  "one for each",
		shot + "-size 1e-7":                    "raise -max-triangles",
		shot + "-max-triangles 100":            "raise -max-triangles",
		shot + "-end 1e15":                     "raise -max-steps",
		shot + "-steps 1000 -max-samples 2000": "raise -max-samples",
		shot + "-frames 1e9":                   "raise -max-frames",
		shot + "-frames 200 -steps 100":        "more than -steps",
		shot + "-steps 2":                      "-integrator crank-nicolson",
		shot + "-receiver 1.7,1.8":             "outside",
		shot + "-boundary roof=dirichlet":      `"pillar"`,
		shot + "-boundary air=dirichlet":       "group of triangles",
		shot + "-speed air=1 -speed 4=2":       "disagree",
		shot + "-basis missing/basis.npz":      "missing",
		shot + "-basis b.npz -order 2":         "-basis needs -order 1",
		shot + "-integrator lumped -order 2":   "-integrator leapfrog",
		shot + "-out main.go":                  "cannot be a folder",
	} {
		stdout, _, err := call(t.Context(), t.TempDir(), args)
		assert.ErrorContains(t, err, cause, args)
		assert.Empty(t, stdout, args)
	}
}

func TestHelp(t *testing.T) {
	stdout, _, err := call(t.Context(), "", "-h")
	assert.ErrorIs(t, err, flag.ErrHelp)
	assert.Contains(t, stdout, "simulate -mesh testdata/room.msh")
}

func TestInfo(t *testing.T) {
	describe := func(args string) (info simulation.MeshInfo) {
		stdout, _, err := call(t.Context(), "", room+"-info "+args)
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal([]byte(stdout), &info))
		return info
	}
	info := describe("")
	assert.InEpsilon(t, 6*5-2.5*2.5-0.7*0.7, info.Area, 1e-12)
	assert.Equal(t, 2*info.Vertices, info.Triangles+info.BoundaryEdges, "Euler's formula with one hole")
	require.Len(t, info.Groups, 4)
	assert.Equal(t, simulation.GroupInfo{Name: "door", Tag: 2, Dimension: 1, Elements: 3}, info.Groups[1])
	assert.Equal(t, simulation.GroupInfo{Name: "air", Tag: 4, Dimension: 2, Elements: info.Triangles}, info.Groups[3])
	require.Len(t, info.Corners, 5)
	assert.InDeltaSlice(t, []float64{3.5, 2.5, 2.0 / 3}, []float64{info.Corners[0].X, info.Corners[0].Y, info.Corners[0].Exponent}, 1e-12)

	assert.Len(t, describe("-boundary dirichlet").Corners, 5)
	assert.Len(t, describe("-boundary door=dirichlet").Corners, 7)
	assert.Len(t, describe("-boundary dirichlet -boundary door=absorbing").Corners, 7)
}
