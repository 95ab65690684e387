package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// Warn prints warnings, reworded for users who have flags.
func Warn(stderr io.Writer, warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(stderr, "warning:", flagTerms.Replace(warning))
	}
}

// WarnOfUnnamedPhysics warns if materials differ and -physics was not given, as the
// kind of wave then changes more than the scale of the result. The mesh and the setup
// are those that [Load] returned for d.
func WarnOfUnnamedPhysics[F mesh.Float](stderr io.Writer, d *Domain, m *mesh.Mesh[F], s wave.Setup[F]) {
	if d.physics == "" && (varies(m, s.Speed) || varies(m, s.Density)) {
		Warn(stderr, "the materials differ and no physics is named, so these are shear waves; "+
			"add -physics sound for the pressure in fluids, or -physics shear to confirm")
	}
}

// varies reports whether a property that is constant on each group, and 1 by default,
// takes more than one value on m.
func varies[F mesh.Float](m *mesh.Mesh[F], property wave.Property[F]) bool {
	rest := F(1)
	if field, ok := property[wave.Elsewhere]; ok {
		rest = field(mesh.Point[F]{})
	}
	values := slices.Repeat([]F{rest}, len(m.Triangles()))
	for group, field := range property {
		if group == wave.Elsewhere {
			continue
		}
		triangles, _ := m.Select(2, group) // an unknown group is for the library to report
		for _, t := range triangles {
			values[t] = field(mesh.Point[F]{})
		}
	}
	return slices.Min(values) != slices.Max(values)
}
