package sizing

import (
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/singular"
)

// A floor lists the errors that refinement does not remove. The first is that of the steps' rounding.
type floor []limitation

// A limitation is such an error, with its cause and its cure.
type limitation struct {
	error       float64
	cause, cure string
}

func findFloor[F mesh.Float](m *mesh.Mesh[F], cells []cell, chords []singular.Chord, periods float64) floor {
	return append(roundingErrors(m, cells, periods), chordError(m, cells, chords))
}

// roundingErrors returns what the precision costs: in the steps, in the coordinates, and in
// the matrices of thin triangles.
func roundingErrors[F mesh.Float](m *mesh.Mesh[F], cells []cell, periods float64) floor {
	var reach, flatness float64
	var flattest int32
	for t := range int32(len(cells)) {
		reach = max(reach, m.Points(t)[0].Distance(mesh.Point[F]{})/cells[t].wavelength)
		// The matrix's error counts by the triangle's size, beside that of a wave.
		if flat := cells[t].Skew * min(1, cells[t].Width*cells[t].Width); flat > flatness {
			flatness, flattest = flat, t
		}
	}
	eps, precision, orDouble := num.Eps[F](), num.Name[F](), ""
	steps := limitation{eps * (100 + 12*periods), "rounding in " + precision, "accept a larger tolerance"}
	if num.Single[F]() {
		steps.cure, orDouble = "use float64", ", or use float64"
	}
	return floor{
		steps,
		{eps * 2 * math.Pi * reach, "rounding the coordinates to " + precision, "move the mesh toward the origin" + orDouble},
		{eps * flatness, fmt.Sprintf("rounding in the thin triangle near %v", m.Centroid(flattest)), "remesh there" + orDouble},
	}
}

// chordError returns what it costs to take the worst of the chords for the curve.
func chordError[F mesh.Float](m *mesh.Mesh[F], cells []cell, chords []singular.Chord) (worst limitation) {
	for _, c := range chords {
		if e := 2 * math.Pi * c.Gap / cells[m.EdgeTriangles(c.Edge)[0]].wavelength; e > worst.error {
			place := medium.Middle(m, 1, c.Edge)
			worst = limitation{e, fmt.Sprintf("if the polygon near %v stands for a curve, the gap to its chords", place),
				"mesh it with curved triangles (gmsh -order 2), or more finely"}
			if geometry.Offsets(m, c.Edge) != nil {
				worst.cause = fmt.Sprintf("the curved edges near %v meet at angles; if they stand for a smooth curve, their gap to it", place)
				worst.cure = "mesh it with a higher order (gmsh -order 4), or more finely"
			}
		}
	}
	return worst
}

func (f floor) total() float64 {
	var squares float64
	for _, l := range f {
		squares += l.error * l.error
	}
	return math.Sqrt(squares)
}

// tolerable is the share of the tolerance up to which a finer mesh makes room for the floor.
const tolerable = 0.8

// budget returns the error that the discretization may make. A tolerance far below the rounding
// is not pursued, since the work would be wasted.
func (f floor) budget(tolerance float64) float64 {
	if total := f.total(); total <= tolerable*tolerance {
		return math.Sqrt(tolerance*tolerance - total*total)
	}
	return max(tolerance, f[0].error/2)
}

// warnings names the limitations that keep the tolerance from being met.
func (f floor) warnings(tolerance float64) (warnings []string) {
	total := f.total()
	for _, l := range f {
		if total > tolerable*tolerance && l.error >= total/2 {
			warnings = append(warnings, fmt.Sprintf("%s leaves an error of about %.2g, so the tolerance of %g may be missed; %s", l.cause, l.error, tolerance, l.cure))
		}
	}
	return warnings
}
