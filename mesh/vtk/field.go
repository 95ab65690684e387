package vtk

import (
	"encoding/xml"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/swell/swell/internal/base/mark"

	"github.com/swell/swell/mesh"
)

// ErrInvalid marks a field, a time or a name that cannot be written.
var ErrInvalid = mark.Input("invalid VTK data")

// A Field is named data on a mesh, by default one number per vertex.
type Field[F mesh.Float] struct {
	Name   string
	Values []F
	// PerTriangle makes the values those of the triangles: cell data.
	PerTriangle bool
	// Vector makes each two consecutive values the x and y of a vector.
	Vector bool
}

func checkFields[F mesh.Float](m *mesh.Mesh[F], fields []Field[F]) error {
	for i, f := range fields {
		want, each, item := len(m.Vertices()), 1, "vertex"
		if f.PerTriangle {
			want, item = len(m.Triangles()), "triangle"
		}
		if f.Vector {
			each = 2
		}
		if len(f.Values) != each*want {
			return fmt.Errorf("%w: field %q has %d values, not %d; give %d per %s", ErrInvalid, f.Name, len(f.Values), each*want, each, item)
		}
		if err := checkName(f.Name); err != nil {
			return fmt.Errorf("field %d: %w", i, err)
		}
		for _, earlier := range fields[:i] {
			if earlier.Name == f.Name && earlier.PerTriangle == f.PerTriangle {
				return fmt.Errorf("%w: two fields are named %q; rename one", ErrInvalid, f.Name)
			}
		}
	}
	return nil
}

// checkName refuses what XML 1.0 cannot carry, even escaped.
func checkName(name string) error {
	forbidden := func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff
	}
	if name == "" || !utf8.ValidString(name) || strings.ContainsFunc(name, forbidden) {
		return fmt.Errorf("%w: the name %q must be UTF-8, not empty and free of control characters", ErrInvalid, name)
	}
	return nil
}

// attribute returns an XML attribute with a space before it.
func attribute(name, value string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(value)) // A Builder does not fail.
	return " " + name + `="` + escaped.String() + `"`
}
