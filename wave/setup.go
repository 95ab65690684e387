package wave

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/swell/swell/corrector"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/trial"
)

// ErrInvalid marks a setup or a problem that cannot be solved as given. Errors
// from the packages below keep their own marks, such as [mesh.ErrUnknownGroup],
// [mesh.ErrOutside], [mesh.ErrTooLarge] and [timestep.ErrUnstable].
// [mesh.ErrInput] recognizes them all.
var ErrInvalid = fault.ErrInvalid

func invalid(format string, args ...any) error { return fault.Invalid(format, args...) }

// Elsewhere is the key for all that the other keys of a map leave out.
const Elsewhere = ""

// A Setup describes the medium, its boundary and the accuracy that is wanted. Most need only the
// fields up to Limits, with a Tolerance, a Frequency and a Duration. The zero value is for shear
// waves with ρ = c = 1 and Neumann sides, on the mesh as it is.
type Setup[F mesh.Float] struct {
	// Physics says what the solution stands for: Shear, the zero value, or Sound.
	Physics Physics

	// Tolerance is the relative error of a trace that is accepted, in the mean square over
	// time, such as 0.01. It needs Frequency and Duration. The model then chooses the degree,
	// the mesh and the step, and follows the curves of the mesh. The promise holds for receivers
	// half a wavelength or more from a source and not in deep shadow. Zero leaves the choices to
	// Degree, Size and Space.
	Tolerance float64
	// Frequency is the peak frequency of the Ricker pulse that the signals are no sharper
	// than. Without a Tolerance, it splits the mesh until a wave of that frequency has 15
	// nodes per wavelength everywhere; zero keeps the mesh.
	Frequency float64
	// Duration is the End of the longest run that is to meet the Tolerance.
	Duration float64
	// Points may list the places of all sources and receivers. The Tolerance is then met at
	// those only, which often takes a coarser mesh. A run with others warns if it may miss it.
	Points []mesh.Point[F]

	// Boundary gives the kinds of groups of edges. The rest is Neumann.
	Boundary map[string]BoundaryKind
	// Impedance makes groups of edges react locally, with a positive impedance Z. They are like
	// Absorbing sides, which have Z = ρc: ∂p/∂n = −(ρ/Z) p_t for Sound, and the traction is −Z u_t
	// for Shear.
	Impedance map[string]float64
	// Density ρ and Speed c are positive, and 1 where they are not given. Damping σ
	// is not negative, and 0 where it is not given.
	Density, Speed, Damping Property[F]

	// Corners adds singular points to those that are found.
	Corners []Corner[F]
	// Limits bound the work.
	Limits Limits

	// The fields below choose the discretization by hand. With a Tolerance, leave them zero,
	// except perhaps for Degree.

	// Size, in the place of Tolerance and Frequency, is the width to which the mesh is split:
	// every triangle into four until none is wider, or in the Lumped space by a whole number.
	Size float64
	// Degree is that of the elements, from 1 to 4. With a Tolerance it is at least 2, and zero
	// leaves the choice to the model. Without one, zero means 1, or 4 in the Lumped space.
	Degree int
	// Space picks the finite element space.
	Space SpaceKind
	// Integrator steps in time. Nil means timestep.Blended where the step is that
	// of a coarse mesh of degree 1, and timestep.CrankNicolson otherwise. The Lumped
	// space always takes timestep.FourthOrder.
	Integrator timestep.Integrator[F]

	// Radius is the reach of the grading around a corner, as in nvb.Grading.
	Radius float64
	// Subdivisions splits the fine mesh, and not the coarse one, so many times
	// more, for a medium that varies within coarse triangles.
	Subdivisions int

	// The remaining fields are for the Corrected space, of degree 1.

	// Oversampling and Corrector are those of corrector.Settings.
	Oversampling *int
	Corrector    corrector.Corrector[F]
	// BasisFile is where the corrected basis is kept. If there is no such file, it
	// is written. If there is, it is loaded, and must fit, as corrector.Load says.
	BasisFile string
	// CorrectedMass tests mass and damping with the corrected basis, and CorrectedLoad
	// the force per area. By default they are tested with the coarse hats, which is as
	// accurate and much cheaper. An integrator that lumps gets the hats' damping
	// anyway, and their mass where a high contrast spoils the corrected row sums.
	CorrectedMass, CorrectedLoad bool

	// Progress, if not nil, is told of the patches corrected.
	Progress func(done, total int)

	stepping trial.Traits // of the Integrator, once the setup has been checked
}

// A BoundaryKind is a boundary condition.
type BoundaryKind int

// The kinds of boundary. Their data g and h are zero unless a [Problem] gives them.
const (
	Neumann   BoundaryKind = iota // κ ∂u/∂n = h: free for Shear, rigid for Sound
	Dirichlet                     // u = g: clamped for Shear, soft for Sound; it may lie inside the domain
	Absorbing                     // κ ∂u/∂n = h − √(mκ) u_t: lets head-on waves out
	Open                          // lets all waves out, through a matched layer; it needs a Tolerance or the Lumped space, and takes no data
)

var boundaryNames = medium.KindNames

// String returns the name of the kind in lower case.
func (k BoundaryKind) String() string {
	if k < 0 || int(k) >= len(boundaryNames) {
		return fmt.Sprintf("BoundaryKind(%d)", int(k))
	}
	return boundaryNames[k]
}

// MarshalText returns the name of the kind.
func (k BoundaryKind) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText reads the name of a kind in any letter case.
func (k *BoundaryKind) UnmarshalText(text []byte) error {
	for kind, name := range boundaryNames {
		if strings.EqualFold(string(text), name) {
			*k = BoundaryKind(kind)
			return nil
		}
	}
	return invalid("%q is no kind of boundary; the kinds are %s", text, strings.Join(boundaryNames[:], ", "))
}

// A SpaceKind is a choice of finite element space. A setup with a Tolerance needs none.
type SpaceKind int

// The spaces.
const (
	Automatic SpaceKind = iota // Lumped with a Tolerance; else Corrected for degree 1, and Fine for higher ones
	Corrected                  // an unknown for each coarse vertex, corrected on the fine mesh; degree 1 only
	Coarse                     // plain elements on the coarse mesh, without grading
	Fine                       // plain elements on the graded mesh
	Lumped                     // explicit elements of degree 2 to 4 on curved triangles, with rings at corners, and zones
)

// A Corner is a point near which solutions behave like r^Exponent, such as one
// where materials meet. It stands for the nearest vertex of the triangle it is in.
type Corner[F mesh.Float] struct {
	At       mesh.Point[F]
	Exponent float64 // zero means ½
}

// A Field is a function of position.
type Field[F mesh.Float] func(p mesh.Point[F]) F

// Constant returns the field that is value everywhere.
func Constant[F mesh.Float](value F) Field[F] { return medium.Constant(value) }

// A Property of the medium is a field for each of some groups of triangles.
type Property[F mesh.Float] map[string]Field[F]

// check verifies the settings that need no mesh, and fills in Degree, Space and
// Integrator.
func (s Setup[F]) check() (Setup[F], error) {
	if !s.Physics.known() {
		return s, invalid("%d is no kind of physics; use Shear or Sound", int(s.Physics))
	}
	for k, length := range [...]float64{s.Size, s.Frequency, s.Duration, s.Radius} {
		if length != 0 && !num.Positive(length) {
			return s, invalid("%s is %v; it must be positive", [...]string{"Size", "Frequency", "Duration", "Radius"}[k], length)
		}
	}
	if (s.Duration != 0 || len(s.Points) > 0) && s.Tolerance == 0 {
		return s, invalid("Duration and Points have no effect without a Tolerance; give one, or leave them out")
	}
	if s.Size != 0 && s.Frequency != 0 && s.Tolerance == 0 {
		return s, invalid("Size and Frequency both set the width of the triangles; give one")
	}
	if s.Degree < 0 || s.Degree > 4 {
		return s, invalid("Degree is %d; it must be from 1 to 4", s.Degree)
	}
	if s.Subdivisions < 0 {
		return s, invalid("Subdivisions is %d; it must not be negative", s.Subdivisions)
	}
	if err := s.checkSides(); err != nil {
		return s, err
	}
	if s.Tolerance != 0 || s.Space == Lumped {
		return s.checkLumped()
	}
	s.Degree = max(s.Degree, 1)
	if s.Space == Automatic {
		if s.Space = Corrected; s.Degree > 1 {
			s.Space = Fine
		}
	}
	if s.Integrator == nil {
		if s.Integrator = (timestep.Blended[F]{}); s.Degree > 1 || s.Space == Fine {
			s.Integrator = timestep.CrankNicolson[F]{}
		}
	}
	if err := s.Limits.internal().Check(); err != nil {
		return s, err
	}
	return s, s.checkSpace()
}

// checkSides verifies the impedances, and that open sides have a space that offers them.
func (s Setup[F]) checkSides() error {
	for _, key := range slices.Sorted(maps.Keys(s.Impedance)) {
		if z := s.Impedance[key]; !num.Positive(z) {
			return invalid("the impedance of %q is %v; it must be positive and finite", key, z)
		}
		if kind, named := s.Boundary[key]; named && kind != Absorbing {
			return invalid("boundary %q is %v and has an impedance; give one of the two", key, kind)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(s.Boundary)) {
		if kind := s.Boundary[key]; kind < Neumann || kind > Open {
			return invalid("boundary %q: %d is no kind of boundary", key, int(kind))
		} else if kind == Open && s.Tolerance == 0 && s.Space != Lumped {
			return invalid("an open side needs the elements that a tolerance chooses; set Tolerance in the place of the size, the degree and the scheme, or make the side absorbing")
		}
	}
	return nil
}

// corrects reports whether s has a setting that only the Corrected space takes.
func (s Setup[F]) corrects() bool {
	return s.Oversampling != nil || s.Corrector != nil || s.BasisFile != "" || s.CorrectedMass || s.CorrectedLoad
}

func (s Setup[F]) checkSpace() error {
	switch {
	case s.Space < Corrected || s.Space > Fine:
		return invalid("%d is no kind of space", s.Space)
	case s.Oversampling != nil && *s.Oversampling < 0:
		return invalid("Oversampling is %d; it must not be negative", *s.Oversampling)
	case s.Space == Corrected && s.Degree > 1:
		return invalid("the corrected space has degree 1, not %d; use the Fine space", s.Degree)
	case s.Space != Corrected && s.corrects():
		return invalid("Oversampling, Corrector, BasisFile, CorrectedMass and CorrectedLoad need the corrected space, of degree 1")
	case s.Space == Coarse && (len(s.Corners) > 0 || s.Radius != 0):
		return invalid("the Coarse space is not graded, so it takes no Corners or Radius")
	case s.Space == Coarse && s.Degree > 1 && s.Subdivisions > 0:
		return invalid("the Coarse space takes Subdivisions for degree 1 only")
	}
	return nil
}
