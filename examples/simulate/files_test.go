package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/wave"
)

func writeWavelet(t *testing.T, signal wave.Signal) string {
	var text strings.Builder
	for k := range 400 {
		fmt.Fprintf(&text, "%g,%g\n", float64(k)/100, signal(float64(k)/100))
	}
	path := filepath.Join(t.TempDir(), "wavelet.csv")
	require.NoError(t, os.WriteFile(path, []byte(text.String()), 0o666))
	return path
}

// A Dirichlet side sends the wavelet itself down a duct. This one has more high frequencies there
// than a point source would make of it.
func TestDrivenWaveletAtAnInterval(t *testing.T) {
	bump := func(t float64) float64 { return math.Pow(math.Sin(math.Pi*min(max(t, 0), 1)), 2) }
	out := t.TempDir()
	_, stderr, err := call(t.Context(), out, "-box 0,0,16,3 -speed 2 -end 7 -receiver 6,0.2 -drive left -boundary left=dirichlet -interval 0.05",
		"-wavelet", writeWavelet(t, bump))
	require.NoError(t, err)
	assert.Empty(t, stderr)
	_, columns := readColumns(t, filepath.Join(out, "traces.csv"))
	require.Len(t, columns[0], 141)
	var miss, norm float64
	for k, time := range columns[0] {
		assert.InDelta(t, 0.05*float64(k), time, 1e-14)
		miss, norm = math.Hypot(miss, columns[1][k]-bump(time-3)), math.Hypot(norm, bump(time-3))
	}
	assert.Less(t, miss/norm, 0.01)
}

const tank = "-box 0,0,2,1 -source 0.5,0.2 -end 3 "

func TestResolveRefinesTheMeshAndKeepsThePulse(t *testing.T) {
	const flags = tank + "-frequency 1 -receiver 1.5,0.8 -interval 0.05 "
	plain, fine := traces(t, flags), traces(t, flags+"-resolve 3")
	assert.NotEqual(t, plain, fine)
	assert.InDeltaSlice(t, plain[1], fine[1], 0.002)
}

func TestSavedCaseRepeatsTheRun(t *testing.T) {
	first, second, stations := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "stations.csv")
	require.NoError(t, os.WriteFile(stations, []byte("name;y;x\n007;0,5;1,5\nPier;0,6;1,5\n"), 0o666))
	_, stderr, err := call(t.Context(), first, tank+"-receiver 1,1 -receiver-line 0,0.9,2,0.9,11",
		"-receivers", stations, "-wavelet", writeWavelet(t, wave.Ricker(1)))
	require.NoError(t, err)
	assert.Empty(t, stderr)
	files := contents(t, first)
	assert.Regexp(t, `^t,r1,r2,.*,r12,'007,Pier\n`, files["traces.csv"])
	assert.True(t, strings.HasPrefix(files["gather.png"], "\x89PNG"))

	_, _, err = call(t.Context(), second, "", "-case", filepath.Join(first, "simulate.toml"))
	require.NoError(t, err)
	assert.Equal(t, files, contents(t, second))
}

func TestFormats(t *testing.T) {
	for format, want := range map[string][2]string{"npz": {"traces.npz", "PK"}, "wav": {"traces.wav", "RIFF"}, "segy": {"traces.sgy", "\xc3"}} {
		out := t.TempDir()
		_, stderr, err := call(t.Context(), out, tank+"-frequency 1 -receiver 1,1 -format "+format)
		require.NoError(t, err)
		assert.Empty(t, stderr)
		assert.True(t, strings.HasPrefix(contents(t, out)[want[0]], want[1]), format)
	}
	for flags, cause := range map[string]string{
		"-format wav": "need a receiver",
		"-receiver 1,1 -format wav -interval 0.03": "whole number of samples",
		"-receiver 1,1 -interval 4":                "longer than -end",
		"-receiver 1,1 -format segy -steps 40000":  "-interval can replace",
		"-receiver-line 0,0,1,1,1":                 "from 2",
		"-resolve 2 -size 0.1":                     "give one",
	} {
		stdout, _, err := call(t.Context(), t.TempDir(), tank+"-frequency 1 "+flags)
		assert.ErrorContains(t, err, cause, flags)
		assert.Empty(t, stdout, flags)
	}
}
