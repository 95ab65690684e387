package elastic

import (
	"cmp"
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/open"
	"github.com/swell/swell/wave/internal/plan"
)

// A Setup describes a solid, its boundary and the accuracy that is wanted. It needs a ShearSpeed,
// and either a Tolerance or a Size.
type Setup[F mesh.Float] struct {
	// Tolerance is the relative error of a receiver's displacement that is accepted, in the mean
	// square over time and both components, such as 0.01. It needs Frequency and Duration. The promise
	// holds for receivers half a shear wavelength or more from a source and not in deep shadow.
	Tolerance float64
	// Frequency is the peak frequency of the Ricker pulse that the signals are no sharper than.
	Frequency float64
	// Duration is the End of the longest run that is to meet the Tolerance.
	Duration float64
	// Points may list the places of all sources and receivers. The Tolerance is then met at
	// those only, which often takes a coarser mesh. A run with others warns if it may miss it.
	Points []mesh.Point[F]
	// Moments makes the Tolerance hold for moment tensors within half a shear wavelength of a free side,
	// which need finer triangles there. Without it, a run that has one warns.
	Moments bool

	// Boundary gives the kinds of groups of edges. Neumann sides, which the rest are, are free, and
	// Dirichlet ones are clamped. Absorbing ones let head-on P and S waves out, and Open ones all
	// waves. The cut end of a plate cannot be Open, since waves would grow there.
	Boundary map[string]wave.BoundaryKind
	// Speed is c, that of P waves, and ShearSpeed is c_s. They are positive, and c is more than
	// 2/√3 times c_s, so that the bulk modulus is positive. Fluids are not offered.
	Speed, ShearSpeed wave.Property[F]
	// Density ρ is positive, and 1 where it is not given. Damping σ is not negative, and 0 where
	// it is not given.
	Density, Damping wave.Property[F]

	// Size, in the place of a Tolerance, is the width to which the triangles are divided.
	Size float64
	// Degree is that of the elements, from 2 to 4. Zero leaves the choice to a Tolerance, and
	// means 4 with a Size.
	Degree int
	// Corners adds singular points to those that are found.
	Corners []wave.Corner[F]

	// Limits bound the work.
	Limits wave.Limits
}

// check verifies the settings that need no mesh.
func (s Setup[F]) check() error {
	for k, value := range [...]float64{s.Size, s.Frequency, s.Duration} {
		if value != 0 && !num.Positive(value) {
			return fault.Invalid("%s is %v; it must be positive", [...]string{"Size", "Frequency", "Duration"}[k], value)
		}
	}
	switch {
	case s.Tolerance != 0 && !(s.Tolerance > 0 && s.Tolerance < 1):
		return fault.Invalid("Tolerance is %v; it is a relative error, and must lie between 0 and 1", s.Tolerance)
	case (s.Tolerance == 0) == (s.Size == 0):
		return fault.Invalid("Tolerance and Size each set the width of the triangles; give exactly one")
	case s.Tolerance == 0 && (s.Frequency != 0 || s.Duration != 0 || len(s.Points) > 0):
		return fault.Invalid("Frequency, Duration and Points have no effect without a Tolerance; leave them out, or give one in the place of Size")
	case s.Degree != 0 && (s.Degree < element.MinLumpedDegree || s.Degree > element.MaxDegree):
		return fault.Invalid("Degree is %d, and the elements for solids have 2, 3 or 4; choose one of those, or leave it out", s.Degree)
	case len(s.ShearSpeed) == 0:
		return fault.Invalid("a solid needs a shear speed; give one")
	}
	return front.Limits(s.Limits).Check()
}

// goal returns what decides the mesh.
func (s Setup[F]) goal() front.Goal {
	if s.Tolerance == 0 {
		s.Degree = cmp.Or(s.Degree, element.MaxDegree)
	}
	return front.Goal{Tolerance: s.Tolerance, Frequency: s.Frequency, Duration: s.Duration, Size: s.Size, Degree: s.Degree, Moments: s.Moments, Points: front.Widened(s.Points), Limits: front.Limits(s.Limits)}
}

// planSetup checks s against m.
func planSetup[F mesh.Float](ctx context.Context, s Setup[F], m *mesh.Mesh[F]) (p plan.Plan[F], err error) {
	if err := s.check(); err != nil {
		return p, err
	}
	settings := plan.Settings[F]{Boundary: medium.Boundary{}, Material: medium.Material[F]{
		Elastic: true, Density: medium.PropertyOf(s.Density), Damping: medium.PropertyOf(s.Damping),
		Speed: medium.PropertyOf(s.Speed), ShearSpeed: medium.PropertyOf(s.ShearSpeed),
	}}
	for key, kind := range s.Boundary {
		settings.Boundary[key] = medium.Kind(kind)
	}
	for _, c := range s.Corners {
		settings.Corners = append(settings.Corners, plan.Corner[F](c))
	}
	if p, err = plan.New(ctx, m, settings); err != nil {
		return p, err
	}
	return p, refusePlates(m, p.Boundary)
}

// refusePlates refuses an open side across a plate. Some of a plate's modes carry their energy
// against their phase, and a matched layer amplifies those.
func refusePlates[F mesh.Float](m *mesh.Mesh[F], boundary medium.Boundary) error {
	if !boundary.Has(medium.Open) {
		return nil
	}
	m, err := plan.Separate(m)
	if err != nil {
		return err
	}
	sides, err := medium.FindSides(m, boundary)
	if err != nil {
		return err
	}
	if at, found := open.FindChannel(m, sides); found {
		return fault.Invalid("the open side near %v is the cut end of a plate, where a matched layer makes guided waves grow; "+
			"make it absorbing, with damping that rises toward it, or open one of the plate's faces too", at)
	}
	return nil
}
