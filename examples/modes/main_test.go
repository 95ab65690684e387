package main

import (
	"context"
	"encoding/json"
	"flag"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func call(ctx context.Context, args string, more ...string) (string, error) {
	var stdout strings.Builder
	err := run(ctx, append(strings.Fields("-mesh ../../testdata/lshape.msh -out= "+args), more...), &stdout, io.Discard)
	return stdout.String(), err
}

// The Neumann values are those of M. Dauge's benchmark.
func TestPublishedEigenvalues(t *testing.T) {
	const pi2 = math.Pi * math.Pi
	for kind, want := range map[string][]float64{
		"dirichlet": {9.639723844022, 15.19725192645, 2 * pi2, 29.52148111414, 31.91263595714},
		"neumann":   {0, 1.475621824, 3.534031367, pi2, pi2},
	} {
		stdout, err := call(t.Context(), "-size 0.1 -order 3 -count 5 -json -boundary "+kind)
		require.NoError(t, err)
		var got struct{ Eigenvalues, Frequencies []float64 }
		require.NoError(t, json.Unmarshal([]byte(stdout), &got))
		require.Len(t, got.Eigenvalues, len(want))
		for k, value := range want {
			t.Logf("%s %d: off by %.2g of %.4g", kind, k+1, got.Eigenvalues[k]-value, value)
			assert.InDelta(t, value, got.Eigenvalues[k], 1e-6*value)
			assert.InDelta(t, math.Sqrt(value), 2*math.Pi*got.Frequencies[k], 1e-6*math.Sqrt(value))
		}
	}
}

// Mode 4 is cos(πx) or cos(πy), of frequency c/2 in any unit.
func TestTableInAnyUnit(t *testing.T) {
	for _, c := range []struct {
		speed float64
		args  string
	}{{1e-9, "-speed 1e-9 -order 2"}, {343, "-speed 343 -density 1.2 -size 0.1"}, {1e9, "-speed 1e9 -order 4"}} {
		stdout, err := call(t.Context(), "-count 4 "+c.args)
		require.NoError(t, err)
		lines := strings.Split(strings.TrimSpace(stdout), "\n")
		require.Len(t, lines, 5)
		frequency := func(mode int) float64 {
			f, err := strconv.ParseFloat(strings.Fields(lines[mode])[2], 64)
			require.NoError(t, err)
			return f
		}
		assert.Zero(t, frequency(1), c.args)
		assert.InEpsilon(t, c.speed/2, frequency(4), 2e-3, c.args)
	}
}

func TestFiles(t *testing.T) {
	out := t.TempDir()
	_, err := call(t.Context(), "-count 2 -order 2", "-out", out)
	require.NoError(t, err)
	assert.FileExists(t, filepath.Join(out, "mode_1.png"))
	assert.FileExists(t, filepath.Join(out, "mode_2.png"))
	vtu, err := os.ReadFile(filepath.Join(out, "modes.vtu"))
	require.NoError(t, err)
	assert.Contains(t, string(vtu), `Name="mode_2"`)
}

func TestStops(t *testing.T) {
	for args, cause := range map[string]string{
		"-boundary absorbing":       "make it neumann or dirichlet",
		"-boundary roof=dirichlet":  `"wall"`,
		"-count 0":                  "from 1",
		"-count 1e4":                "unknowns",
		"-count 1e9":                "from 1 to 10000",
		"-size 1e-7":                "raise -max-triangles",
		"-count 5 -max-samples 100": "raise -max-samples",
		"-order 5":                  "from 1 to 4",
	} {
		stdout, err := call(t.Context(), args)
		assert.ErrorContains(t, err, cause, args)
		assert.Empty(t, stdout)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := call(ctx, "")
	assert.ErrorIs(t, err, context.Canceled)
	_, err = call(ctx, "-h")
	assert.ErrorIs(t, err, flag.ErrHelp)
}

// Water is all but a rigid wall to sound in the 6 m of air, which gives multiples of c/2L.
// To shear waves it is a clamp, which gives odd multiples of c/4L.
func TestPhysics(t *testing.T) {
	const duct = "-mesh ../../testdata/inputs/duct.msh -out= -json -order 2 -count 3 " +
		"-speed air=343 -speed water=1480 -density air=1.2 -density water=1000 "
	for physics, want := range map[string][]float64{
		"-physics sound": {0, 28.58, 57.16},
		"-physics shear": {0, 14.30, 42.88},
		"":               {0, 14.30, 42.88},
	} {
		var stdout, stderr strings.Builder
		require.NoError(t, run(t.Context(), strings.Fields(duct+physics), &stdout, &stderr))
		var got struct{ Frequencies []float64 }
		require.NoError(t, json.Unmarshal([]byte(stdout.String()), &got))
		assert.InDeltaSlice(t, want, got.Frequencies, 0.006, physics)
		assert.Zero(t, got.Frequencies[0], physics)
		assert.Equal(t, physics == "", strings.Contains(stderr.String(), "-physics sound"), physics)
	}
}
