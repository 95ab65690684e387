package corrector

import (
	"fmt"
	"math"
	"slices"
)

// Warnings returns notes that tell why s may give wrong answers, and name the cure.
// They concern a basis whose solver stopped at a loose tolerance, and a loaded one
// that was made by an earlier method or for other absorbing sides.
func (s *Space[F]) Warnings() []string { return slices.Clone(s.warnings) }

// describeDefect returns a clause that says how inexact a basis is, or "" if it is exact.
func (d definition[F]) describeDefect(found defect) string {
	if found.size <= harmlessDefect {
		return ""
	}
	return fmt.Sprintf("the basis function at %v misses its equations by %.1g, as happens with a loose solver tolerance",
		d.mesh.Coarse().Vertices()[found.vertex], found.size)
}

// harmlessContrast is the ratio of κ around a coarse vertex up to which the
// unweighted quasi-interpolation serves about as well as the weighted one.
const harmlessContrast = 10

// outdated returns the warnings for using a basis that was made for d where one
// for wanted was asked for.
func (d definition[F]) outdated(wanted definition[F]) (warnings []string) {
	const cure = "delete the basis file or name another, so that it is computed again"
	coarse := d.mesh.Coarse()
	if z, contrast := d.sharpestContrast(); d.unweighted && contrast > harmlessContrast {
		warnings = append(warnings, fmt.Sprintf(
			"the saved basis is of version 1, which gives wrong answers at a contrast in stiffness such as that of %.3g near %v; %s",
			contrast, coarse.Vertices()[z], cure))
	}
	for _, e := range wanted.absorbing {
		if _, found := slices.BinarySearch(d.absorbing, e); !found {
			return append(warnings, fmt.Sprintf(
				"the saved basis was not made for the absorbing side near %v, which is then only of first order; %s",
				coarse.Vertices()[coarse.Edges()[e][0]], cure))
		}
	}
	return warnings
}

// sharpestContrast returns the largest ratio of κ around a vertex of a refined triangle.
func (d definition[F]) sharpestContrast() (vertex int32, contrast float64) {
	if d.kappa == nil {
		return 0, 1
	}
	for z := range int32(len(d.mesh.Coarse().Vertices())) {
		if !d.refinedAround(z) {
			continue
		}
		least, most := math.Inf(1), 0.0
		for _, t := range d.mesh.Coarse().TrianglesAround(z) {
			lo, hi := d.mesh.Descendants(t)
			least, most = min(least, float64(slices.Min(d.kappa[lo:hi]))), max(most, float64(slices.Max(d.kappa[lo:hi])))
		}
		if most/least > contrast {
			vertex, contrast = z, most/least
		}
	}
	return vertex, contrast
}
