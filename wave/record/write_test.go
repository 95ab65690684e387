package record

import (
	"context"
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/record/internal/wav"
)

// smallGather is what testdata/check.py expects.
func smallGather[F mesh.Float]() Gather[F] {
	return Gather[F]{
		Interval: 0.004, Vector: true, Shot: 7, Source: &mesh.Point[F]{X: 1000, Y: -12.5},
		Stations: []Station[F]{station[F]("", 250.25, -20), station[F]("Süd, 2", 1500, 3)},
		Traces:   [][]F{{0, 1, 2, 3}, {0.1, -5, 6, 7}, {8, 9, 10, 11}, {12, 13, 14, -100}},
	}
}

func written[F mesh.Float](t *testing.T, g Gather[F], format Format) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "shot"+format.Extension())
	require.NoError(t, g.WriteFile(t.Context(), path, format))
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func TestWriters(t *testing.T) { prop.Both(t, writers[float32], writers[float64]) }

func writers[F mesh.Float](t *testing.T) {
	g := smallGather[F]()
	assert.Equal(t, "\ufefft,r1x,r1y,\"Süd, 2x\",\"Süd, 2y\"\n0,0,0.1,8,12\n0.004,1,-5,9,13\n0.008,2,6,10,14\n0.012,3,7,11,-100\n", string(written(t, g, CSV)))

	data := written(t, g, WAV)
	sound, err := wav.Parse(data)
	require.NoError(t, err)
	assert.Equal(t, []float64{250, 4, 4, -100.0 / 128}, []float64{sound.Rate, float64(sound.Channels), float64(sound.Frames), sound.At(3, 3)})
	assert.Contains(t, string(data), "scale=128\nchannels=r1x\tr1y\t")
	assert.EqualValues(t, len(data)-8, binary.LittleEndian.Uint32(data[4:]))

	data = written(t, g, SEGY)
	require.Len(t, data, 3600+4*(240+16))
	assert.Equal(t, "\xc3\x40\xf1\x40", string(data[:4]), "C 1 in EBCDIC")
	assert.Equal(t, "\x0f\xa0\x00\x00\x00\x04\x00\x00\x00\x05", string(data[3216:3226]))
	second := data[3600+256:]
	for offset, want := range map[int]int32{8: 7, 36: -750, 40: -2000, 44: -1250, 72: 100000, 80: 25025, 244: int32(math.Float32bits(5)) + math.MinInt32} {
		assert.Equal(t, want, int32(binary.BigEndian.Uint32(second[offset:])), "offset %d", offset)
	}
	assert.EqualValues(t, -100, int16(binary.BigEndian.Uint16(second[70:])))

	assert.Contains(t, string(written(t, g, NPZ)), "'descr': '<U7', 'fortran_order': False, 'shape': (4,)")
}

func TestNamesStayText(t *testing.T) {
	for name, want := range map[string]string{
		"r1": "r1", "Marker1": "Marker1", "Süd": "Süd", "007": "'007", "1E5": "'1E5", "=A1": "'=A1", "-x": "'-x", "@a": "'@a", " =1": "' =1",
		"MAR1": "'MAR1", "Sept 2": "'Sept 2", "true": "'true", "t": "'t", `a"b`: `"a""b"`, "a;=1": `"a;'=1"`,
	} {
		assert.Equal(t, want, textCell(name))
	}
}

func TestCheck(t *testing.T) {
	for _, c := range []struct {
		format             Format
		interval, duration float64
		message            string
	}{
		{SEGY, 0.001, 32.766, ""},
		{SEGY, 0.001, 32.767, "at most 32767 samples in a trace, not 32768; choose an interval of at least 0.001001"},
		{SEGY, 0.032767, 1, ""},
		{SEGY, 0.04, 1, "1 to 32767 microseconds"},
		{SEGY, 12.5e-6, 0.1, "not 12.5; choose one such as 1.2e-05"},
		{SEGY, 1e-8, 1e-6, "whole microseconds"},
		{WAV, 2.26757369615e-05, 1, ""},
		{WAV, 0.003, 1, "such as 0.003003003003 for 333"},
		{WAV, 4, 100, "whole number"},
		{WAV, 1e-9, 1e-6, "at most 268435455 samples a second"},
		{CSV, 0.003, 1, ""},
		{NPZ, 2, 1, "no longer than the duration"},
		{"sgy", 0.1, 1, "choose csv, npz, segy or wav"},
	} {
		g := smallGather[float64]()
		g.Interval, g.Traces = c.interval, nil
		if err := g.Check(c.format, c.duration); c.message == "" {
			assert.NoError(t, err)
		} else {
			assert.ErrorIs(t, err, ErrInvalid)
			assert.ErrorContains(t, err, c.message)
		}
	}
}

func TestFormatsHoldTheirIntervals(t *testing.T) {
	g := smallGather[float64]()
	for _, format := range []Format{CSV, NPZ, SEGY, WAV} {
		for _, step := range []float64{1.7e-6, 0.000123456, 0.004, 0.03} {
			g.Interval = format.Interval(step)
			assert.NoError(t, g.Check(format, 100*step))
			assert.True(t, g.Interval <= step && g.Interval > step/2, "%s: %g for %g", format, g.Interval, step)
		}
	}
}

func TestBadGathersLeaveNoFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "shot.sgy")
	for message, spoil := range map[string]func(*Gather[float64]){
		"no stations":          func(g *Gather[float64]) { g.Stations = nil },
		"4 traces for 2":       func(g *Gather[float64]) { g.Vector = false },
		"trace 2 has 1":        func(g *Gather[float64]) { g.Traces[1] = []float64{1} },
		"both called \"r1\"":   func(g *Gather[float64]) { g.Stations[1].Name = "r1" },
		"longer than 200":      func(g *Gather[float64]) { g.Stations[1].Name = strings.Repeat("a", 201) },
		"single precision":     func(g *Gather[float64]) { g.Traces[0][0] = 1e39 },
		"the coordinate 1e+10": func(g *Gather[float64]) { g.Source.X = 1e10 },
		"too coarse": func(g *Gather[float64]) {
			g.Source, g.Stations = nil, []Station[float64]{station("", 0.00125, 0), station("", 0.002, 0)}
		},
	} {
		g := smallGather[float64]()
		spoil(&g)
		assert.ErrorContains(t, g.WriteFile(t.Context(), path, SEGY), message)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, smallGather[float64]().WriteFile(ctx, path, SEGY), context.Canceled)
	left, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Empty(t, left)
}
