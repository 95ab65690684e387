//go:build slow

package record

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

func TestSegyioAndNumPy(t *testing.T) { prop.Both(t, segyioAndNumPy[float32], segyioAndNumPy[float64]) }

func segyioAndNumPy[F mesh.Float](t *testing.T) {
	stem := filepath.Join(t.TempDir(), "shot")
	for _, format := range []Format{CSV, NPZ, SEGY} {
		require.NoError(t, smallGather[F]().WriteFile(t.Context(), stem+format.Extension(), format))
	}
	const missingModule = 77
	python := exec.Command(cmp.Or(os.Getenv("SWELL_PYTHON"), "python3"), "testdata/check.py", stem, num.Name[F]())
	output, err := python.CombinedOutput()
	if errors.Is(err, exec.ErrNotFound) || python.ProcessState.ExitCode() == missingModule {
		t.Skipf("needs Python with NumPy and segyio: %v: %s", err, output)
	}
	require.NoError(t, err, "%s", output)
}

// sox returns the output and the messages of sox.
func sox(t *testing.T, args ...string) (output []byte, messages string) {
	t.Helper()
	if _, err := exec.LookPath("sox"); err != nil {
		t.Skip("needs sox")
	}
	var stderr strings.Builder
	command := exec.Command("sox", args...)
	command.Stderr = &stderr
	output, err := command.Output()
	require.NoError(t, err, stderr.String())
	return output, stderr.String()
}

func TestSoxReads(t *testing.T) {
	for _, channels := range []int{1, 2, 4} {
		g, path := smallGather[float64](), filepath.Join(t.TempDir(), "shot.wav")
		g.Vector, g.Stations, g.Traces = false, make([]Station[float64], channels), g.Traces[4-channels:]
		require.NoError(t, g.WriteFile(t.Context(), path, WAV))
		rate, _ := sox(t, "--info", "-r", path)
		assert.Equal(t, "250\n", string(rate))
		raw, messages := sox(t, path, "-t", "f64", "-L", "-")
		assert.Empty(t, messages)
		require.Len(t, raw, 8*4*channels)
		values := make([]float64, 4*channels)
		require.NoError(t, binary.Read(bytes.NewReader(raw), binary.LittleEndian, values))
		for i, v := range values {
			assert.InDelta(t, g.Traces[i%channels][i/channels], 128*v, 1e-6)
		}
	}
}

func TestSoxWrites(t *testing.T) {
	for options, precision := range map[string]float64{
		"-b 8": 1e-2, "-b 16": 1e-4, "-b 24": 1e-5, "-b 32 -e signed": 1e-5, "-b 32 -e float": 1e-5, "-b 64 -e float": 1e-5, "-b 16 -c 6": 1e-4,
	} {
		// On a pipe, sox cannot go back to fill in the sizes.
		data, _ := sox(t, strings.Fields("-D -r 8000 -n "+options+" -t wav - synth 0.1 sine 1000 vol 0.5")...)
		w, err := parseWavelet(data)
		require.NoError(t, err, options)
		assert.InDelta(t, 0.1, w.End(), 2e-4, options)
		assert.InDelta(t, 0.5*math.Sin(2*math.Pi*50.3), w.at(0.0503), precision, options)
	}
}
