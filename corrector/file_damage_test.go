package corrector

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
)

// npyFiles holds the .npy files of an archive by the names of their arrays.
type npyFiles map[string][]byte

const npyDataStart = 128

func npyFile(kind, shape string, data []byte) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }", kind, shape)
	return append(fmt.Appendf(nil, "\x93NUMPY\x01\x00\x76\x00%-117s\n", header), data...)
}

// with returns a copy of m in which bytes of one array's data are replaced.
func (m npyFiles) with(name string, offset int, data ...byte) npyFiles {
	file := slices.Clone(m[name])
	copy(file[npyDataStart+offset:], data)
	return m.replacing(name, file)
}

func (m npyFiles) replacing(name string, file []byte) npyFiles {
	m = maps.Clone(m)
	m[name] = file
	return m
}

var npyHeader = regexp.MustCompile(`(?s)'descr': '(.*?)'.*?'shape': (\(.*?\)).*?\n`)

// forged returns a copy of m with a manifest that agrees with its arrays.
func (m npyFiles) forged() npyFiles {
	var manifest []byte
	for _, name := range slices.Sorted(maps.Keys(m)) {
		if at := npyHeader.FindSubmatchIndex(m[name]); at != nil {
			f := m[name]
			manifest = fmt.Appendf(manifest, "%s %s %s %x\n", name, f[at[2]:at[3]], f[at[4]:at[5]], sha256.Sum256(f[at[1]:]))
		}
	}
	return m.replacing("manifest", npyFile(fmt.Sprint("|S", len(manifest)), "()", manifest))
}

func (m npyFiles) zipped(t testing.TB, method uint16) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(m)) {
		dst, err := w.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: method})
		require.NoError(t, err)
		_, err = dst.Write(m[name])
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return out.Bytes()
}

// A fileSpecimen is a frozen file, whole and in parts, with its problem.
type fileSpecimen struct {
	definition[float32]
	file  []byte
	parts npyFiles
}

func newFileSpecimen(t testing.TB) fileSpecimen {
	b, settings := frozenProblem[float32](t)
	d, err := define(settings, b)
	require.NoError(t, err)
	file, err := os.ReadFile(frozenPath[float32]())
	require.NoError(t, err)
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	require.NoError(t, err)
	parts := npyFiles{}
	for _, f := range archive.File {
		parts[strings.TrimSuffix(f.Name, ".npy")], err = fs.ReadFile(archive, f.Name)
		require.NoError(t, err)
	}
	return fileSpecimen{d, file, parts}
}

func (s fileSpecimen) try(t testing.TB, file []byte) (*Space[float32], error) {
	return s.load(t.Context(), bytes.NewReader(file), int64(len(file)))
}

func TestFileTruncatedOrCorrupted(t *testing.T) {
	s := newFileSpecimen(t)
	want, err := s.try(t, s.file)
	require.NoError(t, err)
	for i := 0; i < len(s.file); i += 13 {
		_, err := s.try(t, s.file[:i])
		require.ErrorIs(t, err, ErrFormat, "cut at %d", i)

		file := slices.Clone(s.file)
		file[i] ^= 1 << (i % 8)
		if got, err := s.try(t, file); err != nil {
			require.ErrorIs(t, err, ErrFormat, "byte %d", i)
		} else { // The bit was in a date or the like.
			require.Equal(t, want.Basis(), got.Basis())
		}
	}
}

func TestFileAlteredAndZippedAgain(t *testing.T) {
	s := newFileSpecimen(t)
	_, err := s.try(t, s.parts.replacing("notes", []byte("ignored")).forged().zipped(t, zip.Deflate))
	require.NoError(t, err)
	for name, part := range s.parts {
		at := len(part) - 2
		_, err := s.try(t, s.parts.with(name, at-npyDataStart, part[at]^1).zipped(t, zip.Store))
		assert.ErrorIs(t, err, ErrFormat, name)
		assert.NotErrorIs(t, err, ErrMismatch, name)

		without := maps.Clone(s.parts)
		delete(without, name)
		_, err = s.try(t, without.zipped(t, zip.Store))
		assert.ErrorIs(t, err, ErrFormat)
		assert.ErrorContains(t, err, fmt.Sprintf("%q: it is missing", name))
	}
}

func TestFileWithAForgedManifest(t *testing.T) {
	s := newFileSpecimen(t)
	rows := len(s.mesh.Coarse().Vertices())
	for want, parts := range map[string]npyFiles{
		"version 3":      s.parts.with(versionMember, 0, 3),
		`"csc"`:          s.parts.with("format", 2, 'c'),
		"not csr":        s.parts.with("shape", 0, 99),
		"do not ascend":  s.parts.with("indptr", 8, 0xff, 0xff),
		"row 0 is empty": s.parts.with("indptr", 8, 0),
		"patches allow":  s.parts.with("indptr", 8*rows, binary.LittleEndian.AppendUint64(nil, 2e9)...),
		"column 200":     s.parts.with("indices", 0, 200),
		"NaN":            s.parts.with("data", 0, binary.LittleEndian.AppendUint32(nil, math.Float32bits(float32(math.NaN())))...),
		"but 0 follow":   s.parts.replacing("fine_vertices", npyFile("<f4", "(2000000000, 2)", nil)),
	} {
		_, err := s.try(t, parts.forged().zipped(t, zip.Store))
		assert.ErrorIs(t, err, ErrFormat)
		assert.ErrorContains(t, err, want)
		assert.Equal(t, want == "patches allow", errors.Is(err, mesh.ErrTooLarge))
	}
}

func TestFileBombIsNotUnpacked(t *testing.T) {
	const elements = 1 << 20
	s := newFileSpecimen(t)
	bomb := npyFile("<f4", fmt.Sprintf("(%d,)", elements), make([]byte, 4*elements))
	for _, name := range []string{versionMember, "manifest", "fine_vertices", "indptr", "data"} {
		parts := s.parts.replacing(name, bomb)
		if name == "data" {
			parts = parts.forged()
		}
		file := parts.zipped(t, zip.Deflate)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := s.try(t, file)
		runtime.ReadMemStats(&after)
		assert.ErrorIs(t, err, ErrFormat, name)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(len(bomb)/2), name)
	}
}

// FuzzLoad overwrites or cuts a sound file. Target 0 is the archive itself. The
// others are its members, which get valid CRCs and, on request, a valid manifest.
func FuzzLoad(f *testing.F) {
	s := newFileSpecimen(f)
	sound, err := s.try(f, s.file)
	require.NoError(f, err)
	names := slices.Sorted(maps.Keys(s.parts))
	for target := range uint8(len(names) + 1) {
		f.Add(target, uint16(npyDataStart), []byte{1}, false, true)
		f.Add(target, uint16(60), []byte("(2000000000,), }"), target%2 == 0, target%3 == 0)
	}
	f.Add(uint8(0), uint16(len(s.file)-12), []byte{0xff, 0xff}, false, false)
	f.Fuzz(func(t *testing.T, target uint8, offset uint16, patch []byte, cut, forge bool) {
		edit := func(data []byte) []byte {
			at := int(offset) % len(data)
			if cut {
				return slices.Concat(data[:at], patch)
			}
			return slices.Concat(data[:at], patch, data[min(at+len(patch), len(data)):])
		}
		file := edit(s.file)
		if k := int(target) % (len(names) + 1); k > 0 {
			parts := s.parts.replacing(names[k-1], edit(s.parts[names[k-1]]))
			if forge {
				parts = parts.forged()
			}
			file = parts.zipped(t, zip.Store)
		}
		space, err := s.try(t, file)
		if err != nil {
			require.NotEqual(t, errors.Is(err, ErrFormat), errors.Is(err, ErrMismatch), "%v", err)
			return
		}
		require.NoError(t, raw(space.Basis()).Check())
		if !forge {
			require.Equal(t, sound.Basis(), space.Basis())
		}
	})
}
