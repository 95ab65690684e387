package vtk

import (
	"bufio"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/mesh"
)

const (
	xmlHeader    = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"
	triangleCell = 5 // VTK's number for the linear triangle
)

// WriteFile writes m and the fields as a VTU file, which replaces an existing one
// only once it is complete.
func WriteFile[F mesh.Float](path string, m *mesh.Mesh[F], fields ...Field[F]) error {
	return atomicfile.Write(path, func(w io.Writer) error { return Write(w, m, fields...) })
}

// Write writes m and the fields in the VTU format. Values are stored bit for bit,
// NaN included. A field of the wrong length, or without a usable name of its own,
// gives an error that wraps [ErrInvalid] before anything is written.
func Write[F mesh.Float](w io.Writer, m *mesh.Mesh[F], fields ...Field[F]) error {
	if err := checkFields(m, fields); err != nil {
		return err
	}
	vertices, triangles := m.Vertices(), m.Triangles()
	out := bufio.NewWriterSize(w, 1<<16) // It keeps the first error for Flush.
	fmt.Fprintf(out, xmlHeader+`<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
<Piece NumberOfPoints="%d" NumberOfCells="%d">
`, len(vertices), len(triangles))
	writeFields(out, "PointData", fields, false)
	writeFields(out, "CellData", fields, true)
	fmt.Fprintln(out, "<Points>")
	writeArray(out, "Points", len(vertices), 3, func(dst []F, i int) []F { return append(dst, vertices[i].X, vertices[i].Y, 0) })
	fmt.Fprintln(out, "</Points>\n<Cells>")
	writeArray(out, "connectivity", 3*len(triangles), 1, func(dst []int32, i int) []int32 { return append(dst, triangles[i/3][i%3]) })
	writeArray(out, "offsets", len(triangles), 1, func(dst []int32, i int) []int32 { return append(dst, int32(3*i+3)) })
	writeArray(out, "types", len(triangles), 1, func(dst []uint8, _ int) []uint8 { return append(dst, triangleCell) })
	fmt.Fprintln(out, "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")
	return out.Flush()
}

// writeFields writes the point or the cell data. The first scalar and the first
// vector are the ones that a viewer shows at the start.
func writeFields[F mesh.Float](out *bufio.Writer, tag string, fields []Field[F], perTriangle bool) {
	fields = slices.DeleteFunc(slices.Clone(fields), func(f Field[F]) bool { return f.PerTriangle != perTriangle })
	active := ""
	if i := slices.IndexFunc(fields, func(f Field[F]) bool { return !f.Vector }); i >= 0 {
		active += attribute("Scalars", fields[i].Name)
	}
	if i := slices.IndexFunc(fields, func(f Field[F]) bool { return f.Vector }); i >= 0 {
		active += attribute("Vectors", fields[i].Name)
	}
	fmt.Fprintf(out, "<%s%s>\n", tag, active)
	for _, f := range fields {
		if f.Vector {
			writeArray(out, f.Name, len(f.Values)/2, 3, func(dst []F, i int) []F { return append(dst, f.Values[2*i], f.Values[2*i+1], 0) })
		} else {
			writeArray(out, f.Name, len(f.Values), 1, func(dst []F, i int) []F { return append(dst, f.Values[i]) })
		}
	}
	fmt.Fprintf(out, "</%s>\n", tag)
}

// writeArray writes n tuples, which tuple appends to dst one by one, as a byte
// count and the bytes in one base64 text.
func writeArray[T uint8 | int32 | float32 | float64](out *bufio.Writer, name string, n, components int, tuple func(dst []T, i int) []T) {
	var zero T
	kind := strings.NewReplacer("uint", "UInt", "int", "Int", "float", "Float").Replace(fmt.Sprintf("%T", zero))
	fmt.Fprintf(out, `<DataArray type="%s"%s`, kind, attribute("Name", name))
	if components > 1 {
		fmt.Fprintf(out, ` NumberOfComponents="%d"`, components)
	}
	fmt.Fprintln(out, ` format="binary">`)

	const chunk = 4096
	text := base64.NewEncoder(base64.StdEncoding, out)
	err := binary.Write(text, binary.LittleEndian, uint64(n)*uint64(components*binary.Size(zero)))
	var values []T
	for first := 0; first < n && err == nil; first += chunk {
		values = values[:0]
		for i := first; i < min(first+chunk, n); i++ {
			values = tuple(values, i)
		}
		err = binary.Write(text, binary.LittleEndian, values)
	}
	text.Close()
	fmt.Fprintln(out, "\n</DataArray>")
}
