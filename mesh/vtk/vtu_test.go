package vtk

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

const awkwardName = "é \"'/><a>&amp;%d]]>\t\n"

type dataArray struct {
	Type       string `xml:"type,attr"`
	Name       string `xml:",attr"`
	Components int    `xml:"NumberOfComponents,attr"`
	Text       string `xml:",chardata"`
}

type piece struct {
	NumberOfPoints int         `xml:",attr"`
	NumberOfCells  int         `xml:",attr"`
	PointData      []dataArray `xml:"PointData>DataArray"`
	CellData       []dataArray `xml:"CellData>DataArray"`
	Points         dataArray   `xml:"Points>DataArray"`
	Cells          []dataArray `xml:"Cells>DataArray"`
}

func parse(t require.TestingT, data []byte) piece {
	var file struct {
		Piece piece `xml:"UnstructuredGrid>Piece"`
	}
	require.NoError(t, xml.Unmarshal(data, &file))
	return file.Piece
}

func decode[T any](t require.TestingT, a dataArray, kind string) []T {
	require.Equal(t, kind, a.Type)
	data, err := base64.StdEncoding.DecodeString(a.Text)
	require.NoError(t, err)
	require.EqualValues(t, len(data)-8, binary.LittleEndian.Uint64(data))
	values := make([]T, (len(data)-8)/binary.Size(*new(T)))
	_, err = binary.Decode(data[8:], binary.LittleEndian, values)
	require.NoError(t, err)
	return values
}

func TestRoundTrip(t *testing.T) { prop.Check(t, roundTrip[float32], roundTrip[float64]) }

func roundTrip[F mesh.Float](t *rapid.T) {
	m, r := testmesh.Mesh[F](t, 40), prop.Rand(t)
	u, flux := prop.Vector[F](r, len(m.Vertices())), prop.Vector[F](r, 2*len(m.Triangles()))
	var file bytes.Buffer
	require.NoError(t, Write(&file, m,
		Field[F]{Name: "flux", Values: flux, PerTriangle: true, Vector: true}, Field[F]{Name: awkwardName, Values: u}))

	got, kind := parse(t, file.Bytes()), "F"+num.Name[F]()[1:]
	require.Equal(t, []int{len(u), len(flux) / 2, 1, 1}, []int{got.NumberOfPoints, got.NumberOfCells, len(got.PointData), len(got.CellData)})
	require.Equal(t, []int{3, 3, 0}, []int{got.Points.Components, got.CellData[0].Components, got.PointData[0].Components})
	require.Equal(t, awkwardName, got.PointData[0].Name)
	require.Equal(t, u, decode[F](t, got.PointData[0], kind))

	var points, vectors [][3]F
	var offsets []int32
	for _, p := range m.Vertices() {
		points = append(points, [3]F{p.X, p.Y})
	}
	for v := range slices.Chunk(flux, 2) {
		vectors = append(vectors, [3]F{v[0], v[1]})
		offsets = append(offsets, int32(3*len(vectors)))
	}
	require.Equal(t, points, decode[[3]F](t, got.Points, kind))
	require.Equal(t, vectors, decode[[3]F](t, got.CellData[0], kind))
	require.Equal(t, m.Triangles(), decode[[3]int32](t, got.Cells[0], "Int32"))
	require.Equal(t, offsets, decode[int32](t, got.Cells[1], "Int32"))
	require.Equal(t, num.Filled(len(offsets), uint8(5)), decode[uint8](t, got.Cells[2], "UInt8"))
}

func TestBadFields(t *testing.T) {
	u := make([]float64, 8)
	for want, fields := range map[string][]Field[float64]{
		"1 per triangle": {{Name: "u", Values: u, PerTriangle: true}},
		"2 per vertex":   {{Name: "u", Values: u, Vector: true}},
		"two fields":     {{Name: "u", Values: u}, {Name: "u", Values: u}},
		`""`:             {{Values: u}},
		`"\x1b"`:         {{Name: "\x1b", Values: u}},
		`"\xe9"`:         {{Name: "\xe9", Values: u}},
	} {
		var file strings.Builder
		err := Write(&file, mesh.LShape[float64](), fields...)
		assert.ErrorIs(t, err, ErrInvalid)
		assert.ErrorContains(t, err, want)
		assert.Zero(t, file.Len())
	}
}

func TestWriterErrorIsReported(t *testing.T) {
	r, w := io.Pipe()
	require.NoError(t, r.Close())
	require.ErrorIs(t, Write(w, mesh.LShape[float64]()), io.ErrClosedPipe)
}
