package npz

import (
	"archive/zip"
	"bytes"
	"context"
	"io"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
)

func open(t require.TestingT, file []byte) *Reader {
	r, err := NewReader(context.Background(), bytes.NewReader(file), int64(len(file)))
	require.NoError(t, err)
	return r
}

// deflate returns the archive with its members compressed.
func deflate(t require.TestingT, file []byte) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, f := range open(t, file).members {
		src, err := f.Open()
		require.NoError(t, err)
		dst, err := w.Create(name)
		require.NoError(t, err)
		_, err = io.CopyN(dst, src, int64(f.UncompressedSize64))
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return out.Bytes()
}

func TestRoundTrip(t *testing.T) { prop.Check(t, roundTrip[float32], roundTrip[float64]) }

func roundTrip[F num.Float](t *rapid.T) {
	rows := rapid.SampledFrom([]int{0, 1, 5, chunk / 2, chunk/2 + 1}).Draw(t, "rows")
	values := prop.Vector[F](prop.Rand(t), 2*rows)
	var out bytes.Buffer
	w := NewWriter(&out)
	Write(w, "values", []int{rows, 2}, func(i int) F { return values[i] })
	Write(w, "zeros", []int{3 * rows}, func(int) int32 { return 0 })
	Write(w, "scalar", nil, func(int) int64 { return -1 << 40 })
	w.WriteText("text", "csr")
	require.NoError(t, w.Close())
	file := out.Bytes()
	if rapid.Bool().Draw(t, "compressed") {
		file = deflate(t, file)
	}

	r := open(t, file)
	require.NoError(t, r.UseManifest())
	got, err := Read[F](r, "values", rows, 2)
	require.NoError(t, err)
	require.Equal(t, values, got)
	zeros, err := Read[int32](r, "zeros", 3*rows)
	require.NoError(t, err)
	require.Equal(t, make([]int32, 3*rows), zeros)
	require.Equal(t, len(zeros), cap(zeros))
	scalar, err := Read[int64](r, "scalar")
	require.NoError(t, err)
	require.Equal(t, []int64{-1 << 40}, scalar)
	text, err := r.ReadText("text")
	require.NoError(t, err)
	require.Equal(t, "csr", text)

	_, err = Read[F](r, "values", 2*rows)
	require.ErrorContains(t, err, "and not")
	_, err = r.ReadText("values")
	require.ErrorContains(t, err, "not a string")
	_, err = r.Open("other")
	require.ErrorContains(t, err, "missing")
}

func TestHeaderIsNumPys(t *testing.T) {
	want := "\x93NUMPY\x01\x00v\x00{'descr': '<f8', 'fortran_order': False, 'shape': (3,), }" + strings.Repeat(" ", 60) + "\n"
	require.Equal(t, want, string(Header{"<f8", []int{3}}.encode()))
}

func TestBadHeaders(t *testing.T) {
	for want, start := range map[string][]byte{
		"EOF":                  []byte("\x93NUM"),
		"not a NumPy array":    []byte("a text of some length"),
		"more than 4096":       []byte("\x93NUMPY\x02\x00\xff\xff\xff\xff"),
		"little-endian":        Header{Type: ">f8"}.encode(),
		"16000000000 bytes":    Header{"<f8", []int{2e9}}.encode(),
		"18446744073709551616": Header{"<i4", []int{1 << 30, 1 << 30, 4}}.encode(),
	} {
		_, err := readHeader(bytes.NewReader(start), int64(len(start)))
		assert.ErrorContains(t, err, want)
	}
}

func TestClaimedSizeIsNotAllocated(t *testing.T) {
	const n = 1 << 27
	start := Header{"<f8", []int{n}}.encode()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	dst, err := w.CreateRaw(&zip.FileHeader{Name: "x.npy", CompressedSize64: uint64(len(start)), UncompressedSize64: uint64(len(start)) + 8*n})
	require.NoError(t, err)
	_, err = dst.Write(start)
	require.NoError(t, err)
	require.NoError(t, w.Close())

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err = Read[float64](open(t, out.Bytes()), "x", n)
	runtime.ReadMemStats(&after)
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
}

func TestBadDirectories(t *testing.T) {
	for want, name := range map[string]func(int) string{
		"twice":       func(int) string { return "x" },
		"longer than": func(i int) string { return strings.Repeat("x", maxDirectory/50) + strconv.Itoa(i) },
	} {
		var out bytes.Buffer
		w := NewWriter(&out)
		for i := range 50 {
			w.WriteText(name(i), "text")
		}
		require.NoError(t, w.Close())
		_, err := NewReader(t.Context(), bytes.NewReader(out.Bytes()), int64(out.Len()))
		assert.ErrorContains(t, err, want)
	}
}

func TestWriterKeepsItsError(t *testing.T) {
	src, dst := io.Pipe()
	require.NoError(t, src.Close())
	w := NewWriter(dst)
	Write(w, "x", []int{chunk}, func(int) int64 { return 0 })
	w.WriteText("text", "csr")
	require.ErrorIs(t, w.Close(), io.ErrClosedPipe)
}
