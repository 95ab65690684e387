package grid

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/files/segy"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

const folder = "../../testdata/grid"

// speeds holds the columns of every file in the folder.
var speeds = []float64{1500, 1600, 1700, 1507, 1607, 1707, 1514, 1614, 1714, 1521, 1621, 1721}

// fixtures returns the contents of the files that match a pattern, by name.
func fixtures(t testing.TB, pattern string) map[string][]byte {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(folder, pattern))
	require.NotEmpty(t, paths)
	files := map[string][]byte{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		files[filepath.Base(path)] = data
	}
	return files
}

func fixture(t testing.TB, name string) []byte { return fixtures(t, name)[name] }

func parse(data []byte, extension string, rows int) (*Grid[float64], error) {
	return read[float64](bytes.NewReader(data), int64(len(data)), extension, Settings{DX: 1, DY: 1, Rows: rows})
}

func TestEveryEncoding(t *testing.T) { prop.Both(t, everyEncoding[float32], everyEncoding[float64]) }

func everyEncoding[F mesh.Float](t *testing.T) {
	for name, data := range fixtures(t, "*.[nsb]??") {
		g, err := ReadFile[F](filepath.Join(folder, name), Settings{X: 5, Y: 3, DX: 2, DY: 1, Rows: 3})
		require.NoError(t, err, name)
		for k, speed := range speeds {
			assert.Equal(t, F(speed), g.At(mesh.Point[F]{X: F(5 + k/3*2), Y: F(3 - k%3)}), name)
		}
		unnamed, err := parse(data, ".dat", 3)
		require.NoError(t, err, name)
		assert.Equal(t, speeds, unnamed.samples, name)

		for _, size := range []int{0, 5, 20, len(data) - 1, len(data) - 4} {
			_, err := parse(data[:size], filepath.Ext(name), 3)
			require.ErrorIs(t, err, ErrInvalid, name)
			assert.Regexp(t, "truncated|empty", err.Error(), name)
		}
		_, err = parse(data, filepath.Ext(name), 5)
		assert.ErrorContains(t, err, "5 rows", name)
		_, err = ReadFile[F](filepath.Join(folder, name), Settings{DX: 1, DY: 1, Rows: 3, MaxSamples: 11})
		assert.ErrorIs(t, err, mesh.ErrTooLarge, name)
	}
}

// patched returns data with the bytes from a position on replaced. As in the SEG-Y standard,
// positions count from 1.
func patched(data []byte, position int, with ...byte) []byte {
	data = slices.Clone(data)
	copy(data[position-1:], with)
	return data
}

func TestSEGYHeaders(t *testing.T) {
	plain := fixture(t, "ibm.sgy")
	revision2, variable := patched(plain, 3501, 2, 0), patched(plain, 3505, 0xff, 0xff)
	block := func(text string) []byte { return patched(make([]byte, 3200), 1, []byte(text)...) }
	withTexts := func(data []byte, last string) []byte {
		return slices.Concat(data[:3600], block("((SEG: Location Data))"), block(last), data[3600:])
	}
	extraHeaders := patched(revision2[:3600], 3507, 0, 0, 0, 1)
	for trace := range slices.Chunk(plain[3600:], 252) {
		extraHeaders = slices.Concat(extraHeaders, trace[:240], make([]byte, 240), trace[240:])
	}
	for name, data := range map[string][]byte{
		"ASCII end":          withTexts(variable, "((seg: End Text ))"),
		"EBCDIC end":         withTexts(variable, "\x4d\x4d\xe2\xc5\xc7\x7a\x40\xc5\xd5\xc4\xe3\x85\xa7\xa3\x5d\x5d"),
		"first trace":        withTexts(patched(revision2, 3527, 10000>>8, 10000&0xff), ""),
		"extended samples":   patched(patched(revision2, 3221, 0, 9), 3269, 0, 0, 0, 3),
		"samples in traces":  patched(plain, 3221, 0, 0),
		"trailer":            append(patched(revision2, 3532, 1), block("")...),
		"counted traces":     append(patched(revision2, 3520, 4), block("")...),
		"extra headers":      extraHeaders,
		"junk in revision 0": patched(plain, 3507, bytes.Repeat([]byte{0x40}, 90)...),
	} {
		g, err := parse(data, ".sgy", 0)
		require.NoError(t, err, name)
		assert.Equal(t, speeds, g.samples, name)
	}
	for message, data := range map[string][]byte{
		"no ((SEG: EndText))":  variable,
		"format code":          patched(plain, 3226, 4),
		"swapped in pairs":     patched(plain, 3297, 2, 1, 4, 3),
		"4 of its 5 traces":    patched(revision2, 3520, 5),
		"trace 2 has 4":        patched(plain, 3600+252+116, 4),
		"4294967295 samples":   patched(revision2, 3269, 0xff, 0xff, 0xff, 0xff),
		"from 0), at (0, 0)":   patched(plain, 3841, 0, 0, 0, 0),
		"is -118.625; it must": patched(plain, 3841, 0xc2, 0x76, 0xa0, 0),
	} {
		_, err := parse(data, ".sgy", 0)
		assert.ErrorIs(t, err, ErrInvalid, message)
		assert.ErrorContains(t, err, message)
	}
}

func npy(header string, data ...byte) []byte {
	return slices.Concat([]byte("\x93NUMPY\x01\x00"), []byte{byte(len(header)), 0}, []byte(header), data)
}

func TestNumPyHeaders(t *testing.T) {
	g, err := parse(npy(`{"shape":(1L,2L),"fortran_order":False,"descr":"|u1"}`, 200, 3), "", 0)
	require.NoError(t, err)
	assert.Equal(t, []float64{200, 3}, g.samples)
	for _, c := range [][3]string{
		{"|i1", "1, 2", "is -56"},
		{"<f2", "1, 1", "is NaN"},
		{"<c8", "1, 1", "floats or integers"},
		{"|u1", "2,", "two dimensions"},
		{"|u1", "1, 1", "more than its array"},
		{"<f8", "4294967296, 99999999999999999999", "truncated"},
	} {
		_, err := parse(npy(fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", c[0], c[1]), 200, 0x7f), "", 0)
		assert.ErrorContains(t, err, c[2])
	}
}

func TestWhatIsNotRawFloat32(t *testing.T) {
	big, _ := binary.Append(nil, binary.BigEndian, []float32{1500, 1500})
	double, _ := binary.Append(nil, binary.LittleEndian, speeds)
	for message, data := range map[string][]byte{
		"big-endian":                big,
		"raw little-endian float32": double,
		"is text":                   []byte("1500,1600\n1507,1607\n"),
		"text":                      []byte("\xff\xfe1\x005\x000\x000\x00\n\x00"),
		".npz":                      []byte("PK\x03\x04PK\x03\x04"),
	} {
		_, err := parse(data, ".bin", 1)
		assert.ErrorContains(t, err, message)
	}
	_, err := parse(fixture(t, "raw.bin"), ".bin", 0)
	assert.ErrorContains(t, err, "give its number of rows")
}

func TestRawFileByRowsGetsAWarning(t *testing.T) {
	const rows, columns = 30, 70
	for name, f := range map[string]func(j, i int) float32{
		"layers":  func(_, i int) float32 { return float32(1500 + 500*(i/10)) },
		"dipping": func(j, i int) float32 { return float32(1500 + 20*i + j) },
		"dykes":   func(j, i int) float32 { return float32(1500 + 100*(j*j%7) + i) },
	} {
		var byColumns, byRows []float32
		for k := range rows * columns {
			byColumns, byRows = append(byColumns, f(k/rows, k%rows)), append(byRows, f(k%columns, k/columns))
		}
		for wrong, samples := range map[bool][]float32{false: byColumns, true: byRows} {
			data, _ := binary.Append(nil, binary.LittleEndian, samples)
			g, err := parse(data, ".bin", rows)
			require.NoError(t, err)
			warning, err := g.Cover(point{Y: 1 - rows}, point{X: columns - 1})
			require.NoError(t, err)
			assert.Equal(t, wrong, strings.Contains(warning, "scrambled"), name)
		}
	}
}

// The files are seismic traces with both signs, so they are read short of becoming a grid.
func TestSEGYCorpus(t *testing.T) {
	corpus := os.Getenv("SWELL_SEGY_CORPUS")
	if corpus == "" {
		t.Skip("SWELL_SEGY_CORPUS is not set")
	}
	var index struct {
		Files []struct {
			File            string
			Traces, Samples int64
			Sum, Min, Max   float64
		}
	}
	text, err := os.ReadFile(filepath.Join(corpus, "index.json"))
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(text, &index))
	for _, want := range index.Files {
		data, err := os.ReadFile(filepath.Join(corpus, want.File))
		require.NoError(t, err)
		l, err := segy.ReadLayout(bytes.NewReader(data), int64(len(data)))
		require.NoError(t, err, want.File)
		require.Equal(t, [2]int64{want.Traces, want.Samples}, [2]int64{l.Traces, l.Samples}, want.File)
		samples, err := readSamples[float64](bytes.NewReader(data[l.Start:]), segyStorage(l))
		require.NoError(t, err)
		sum := 0.0
		for _, x := range samples {
			sum += x
		}
		assert.InDeltaSlice(t, []float64{want.Sum, want.Min, want.Max}, []float64{sum, slices.Min(samples), slices.Max(samples)}, 1e-4, want.File)
	}
}

func FuzzNumPy(f *testing.F) { fuzz(f, ".npy") }

func FuzzSEGY(f *testing.F) { fuzz(f, ".sgy") }

func FuzzRaw(f *testing.F) { fuzz(f, ".bin") }

// fuzz checks that any input gives a marked error, or a sound grid no larger than its file.
func fuzz(f *testing.F, extension string) {
	for _, data := range fixtures(f, "*"+extension) {
		f.Add(data, uint8(3))
		f.Add(patched(data, min(3501, len(data)), 2), uint8(0))
	}
	f.Fuzz(func(t *testing.T, data []byte, rows uint8) {
		g, err := parse(data, extension, int(rows))
		if err != nil {
			require.ErrorIs(t, err, ErrInvalid)
			require.False(t, strings.Contains(err.Error(), "\n"), err)
			return
		}
		r, c := g.Dims()
		require.LessOrEqual(t, r*c, len(data))
		value := g.At(point{X: 0.4 * float64(c), Y: -0.7 * float64(r)})
		require.True(t, value >= 0 && !math.IsInf(value, 0), value)
	})
}
