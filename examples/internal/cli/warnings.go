package cli

import (
	"fmt"
	"io"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// Warn prints warnings, reworded for users who have flags.
func Warn(stderr io.Writer, warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(stderr, "warning:", flagTerms.Replace(warning))
	}
}

// Warnings returns the doubts that [Load] last had about the grids and the named sides.
func (d *Domain) Warnings() []string { return d.warnings }

// WarnOfInput prints the warnings of d. It also warns if materials differ and -physics was not
// given, as the kind of wave then changes more than the scale of the result. The mesh and the
// setup are those that [Load] returned for d.
func WarnOfInput[F mesh.Float](stderr io.Writer, d *Domain, m *mesh.Mesh[F], s wave.Setup[F]) {
	Warn(stderr, d.warnings...)
	if d.physics == "" && (Varies(m, s.Speed) || Varies(m, s.Density)) {
		Warn(stderr, "the materials differ and no physics is named, so these are shear waves; "+
			"add -physics sound for the pressure in fluids, or -physics shear to confirm")
	}
}

// Varies reports whether a property that is 1 by default takes more than one value on m, at
// the centroids or, if those are few, at more points between them and the vertices.
func Varies[F mesh.Float](m *mesh.Mesh[F], property wave.Property[F]) bool {
	const samples = 30_000
	at, steps := onTriangles(m, property), 1+samples/3/len(m.Triangles())
	first := at(0, m.Centroid(0))
	for t := range int32(len(m.Triangles())) {
		c := m.Centroid(t)
		for _, p := range m.Points(t) {
			for k := range steps {
				if s := F(k) / F(steps); at(t, mesh.Point[F]{X: c.X + s*(p.X-c.X), Y: c.Y + s*(p.Y-c.Y)}) != first {
					return true
				}
			}
		}
	}
	return false
}
