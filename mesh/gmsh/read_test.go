package gmsh_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/gmsh"
)

const samples = "../../testdata/gmsh/"

func sample(t testing.TB, name string) string {
	data, err := os.ReadFile(samples + name)
	require.NoError(t, err)
	return string(data)
}

func read(file string) (*mesh.Mesh[float64], error) {
	return gmsh.Read[float64](strings.NewReader(file))
}

func mustRead(t *testing.T, file string) *mesh.Mesh[float64] {
	t.Helper()
	m, err := read(file)
	require.NoError(t, err)
	return m
}

func assertSame[F mesh.Float](t assert.TestingT, want, got *mesh.Mesh[F]) {
	assert.Equal(t, want.Vertices(), got.Vertices())
	assert.Equal(t, want.Triangles(), got.Triangles())
	assert.Equal(t, want.Groups(), got.Groups())
}

func area[F mesh.Float](m *mesh.Mesh[F]) (sum float64) {
	for t := range m.Triangles() {
		sum += m.Area(int32(t))
	}
	return sum
}

// measures describes each group by its number of points, length or area.
func measures[F mesh.Float](m *mesh.Mesh[F]) (lines []string) {
	for _, g := range m.Groups() {
		measure := float64(len(g.Vertices))
		for _, e := range g.Edges {
			measure += m.Vertices()[e[0]].Distance(m.Vertices()[e[1]])
		}
		for _, t := range g.Triangles {
			measure += m.Area(t)
		}
		lines = append(lines, fmt.Sprintf("%d %v %.4f", g.Dim, g, measure))
	}
	return lines
}

func TestEveryEncodingOfThePlate(t *testing.T) { prop.Both(t, plates[float32], plates[float64]) }

// The measures follow from plate.geo.
func plates[F mesh.Float](t *testing.T) {
	paths, err := filepath.Glob(samples + "plate_*.msh")
	require.NoError(t, err)
	require.Len(t, paths, 19)
	for _, path := range paths {
		m, err := gmsh.ReadFile[F](path)
		require.NoError(t, err)
		assert.Len(t, m.Vertices(), 24, path)
		assert.Len(t, m.Triangles(), 33, path)
		assert.Len(t, m.BoundaryEdges(), 15, path)
		assert.Equal(t, []string{
			`0 "probe" (tag 1) 1.0000`,
			`1 "outer wall" (tag 1) 6.0000`, `1 "Tür" (tag 2) 1.0000`, `1 3 1.7071`, `1 "rib" (tag 4) 0.5000`,
			`2 "left" (tag 1) 0.8750`, `2 "both" (tag 2) 1.8750`,
		}, measures(m), path)
		assert.Equal(t, mesh.Point[F]{X: 1.5, Y: 0.75}, m.Vertices()[m.Groups()[0].Vertices[0]], path)
	}
}

func TestGroupsWithoutElementsAreLeftOut(t *testing.T) {
	m := mustRead(t, sample(t, "nogroups_22_saveall.msh"))
	assert.InDelta(t, 1.875, area(m), 1e-12)
	assert.Empty(t, m.Groups())
}

func TestOnePartitionComesWithoutItsGhosts(t *testing.T) {
	assert.Len(t, mustRead(t, sample(t, "piece_1.msh")).Triangles(), 16)
}

func TestTextAsPeopleSaveIt(t *testing.T) {
	for _, name := range []string{"plate_22.msh", "plate_40.msh", "plate_41_partitioned.msh"} {
		file := sample(t, name)
		want := mustRead(t, file)
		for form, variant := range variants(t, file) {
			t.Run(name+"/"+form, func(t *testing.T) {
				assertSame(t, want, mustRead(t, variant))
			})
		}
	}
}

func variants(t *testing.T, file string) map[string]string {
	crlf := strings.ReplaceAll(file, "\n", "\r\n")
	encode := func(e encoding.Encoding) string {
		encoded, err := e.NewEncoder().String(crlf)
		require.NoError(t, err)
		return encoded
	}
	return map[string]string{
		"CRLF":             crlf,
		"CR":               strings.ReplaceAll(file, "\n", "\r"),
		"mark":             encode(unicode.UTF8BOM),
		"UTF-16LE":         encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE":         encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-16LE, mark":   encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE, mark":   encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"blanks":           strings.ReplaceAll(file, "\n", " \t\n\n  "),
		"no final newline": strings.TrimSpace(file),
		"DOS end mark":     crlf + "\x1a",
		"letter case":      strings.NewReplacer("Nodes", "NODES", "PhysicalNames", "physicalnames").Replace(file),
		"comments first":   "$Comments\n$Nodes cost $5\n$EndComments\n" + file,
		"data":             file + "$NodeData\n1\n\"u\"\n1\n0\n3\n0\n1\n1\n1 0.5\n$EndNodeData\n",
		"all twice":        file + file,
	}
}

func TestLegacyCodePage(t *testing.T) {
	file := sample(t, "plate_41.msh")
	legacy := strings.Replace(file, "ü", "\xfc", 1)
	_, err := read(legacy)
	require.ErrorIs(t, err, gmsh.ErrFormat)
	assert.Regexp(t, `line 8: the name "T\\xfcr" is in a legacy code page.*UTF-8.*tag, 2`, err.Error())

	m, err := gmsh.Reader[float64]{DecodeName: charmap.Windows1252.NewDecoder().String}.Read(strings.NewReader(legacy))
	require.NoError(t, err)
	assertSame(t, mustRead(t, file), m)

	door, err := mustRead(t, strings.Replace(legacy, "T\xfcr", "", 1)).Select(1, "2")
	require.NoError(t, err)
	assert.Len(t, door, 2)
}

func TestReadsOfAnySize(t *testing.T) {
	for _, name := range []string{"plate_41_parametric_order3.msh", "plate_22_binary.msh", "plate_41_binary_partitioned.msh"} {
		file := sample(t, name)
		m, err := gmsh.Read[float64](iotest.DataErrReader(iotest.OneByteReader(strings.NewReader(file))))
		require.NoError(t, err)
		assertSame(t, mustRead(t, file), m)
	}
}

func TestUnusedNodesGoAndTheOthersKeepTheirOrder(t *testing.T) {
	m := mustRead(t, msh2("18446744073709551615 0 1 7\n5 9 9 9\n1000000000000 0 0 7\n3 1 0 7", "1 2 0 3 18446744073709551615 1000000000000"))
	assert.Equal(t, []mesh.Point[float64]{{X: 0, Y: 1}, {X: 0, Y: 0}, {X: 1, Y: 0}}, m.Vertices())
	assert.Equal(t, 0.5, m.Area(0))
}

func TestASlitStaysOpen(t *testing.T) {
	m := mustRead(t, string(write(mesh.Slit[float64](), formats[0], consecutive)))
	assert.Equal(t, mesh.Slit[float64]().Vertices(), m.Vertices())
	assert.Len(t, m.BoundaryEdges(), 10)
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(msh2(squareNodes, squareElements)))
	for _, name := range []string{"plate_22.msh", "plate_40.msh", "plate_41.msh", "piece_1.msh"} {
		f.Add([]byte(sample(f, name)))
	}
	for _, form := range formats {
		f.Add(write(mesh.LShape[float64](), form, consecutive))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		m, err := gmsh.Read[float32](bytes.NewReader(file))
		if err != nil {
			require.Nil(t, m)
			require.Regexp(t, `^(invalid MSH file|unsupported MSH file|invalid mesh|too large): `, err.Error())
			return
		}
		require.Positive(t, area(m))
	})
}

func BenchmarkRead(b *testing.B) {
	for _, cells := range []int{20, 1000} {
		m, err := mesh.Rectangle(mesh.Point[float64]{X: 0.1, Y: 0.1}, mesh.Point[float64]{X: 1.0 / 3, Y: 1.0 / 3}, cells, cells)
		require.NoError(b, err)
		for _, form := range []format{formats[0], formats[2], formats[len(formats)-1]} {
			b.Run(fmt.Sprintf("%d/%v", len(m.Vertices()), form), func(b *testing.B) {
				file := write(m, form, consecutive)
				b.SetBytes(int64(len(file)))
				for b.Loop() {
					_, err := gmsh.Read[float64](bytes.NewReader(file))
					require.NoError(b, err)
				}
			})
		}
	}
}
