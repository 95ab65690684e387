package cli

import (
	"errors"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/elastic"
)

// solidPhysics is the -physics of package elastic.
const solidPhysics = "elastic"

// IsSolid reports whether the physics is elastic.
func (d *Domain) IsSolid() bool { return d.physics == solidPhysics }

// checkSolid verifies that the flags for solids and those for other waves are not mixed.
func (d *Domain) checkSolid() error {
	hasShear := false
	for _, m := range d.materials {
		hasShear = hasShear || m.name == "shear-speed" && len(m.values) > 0
	}
	switch {
	case hasShear && !d.IsSolid():
		return errors.New("-shear-speed needs -physics elastic; for -physics shear, give the speed with -speed")
	case !d.IsSolid():
		return nil
	case !hasShear:
		return errors.New("-physics elastic needs -shear-speed, beside the -speed of P waves")
	case d.order == 1:
		return errors.New("-physics elastic needs -order 2, 3 or 4, or none")
	case len(d.impedance) > 0:
		return errors.New("-impedance is not offered for -physics elastic; make the side absorbing, or mesh the material behind it")
	}
	return nil
}

// A Solid holds what the setup of a solid has beyond one of package wave.
type Solid[F mesh.Float] struct{ shearSpeed wave.Property[F] }

// SolidOf returns the solid that [Load] last found for d, in that precision.
func SolidOf[F mesh.Float](d *Domain) Solid[F] {
	solid, _ := d.solid.(Solid[F])
	return solid
}

// Setup completes a setup from [Load].
func (solid Solid[F]) Setup(s wave.Setup[F]) elastic.Setup[F] {
	return elastic.Setup[F]{
		Tolerance: s.Tolerance, Frequency: s.Frequency, Duration: s.Duration, Points: s.Points, Size: s.Size, Degree: s.Degree, Limits: s.Limits,
		Boundary: s.Boundary, Speed: s.Speed, ShearSpeed: solid.shearSpeed, Density: s.Density, Damping: s.Damping,
	}
}

// parseForce reads FX,FY.
func parseForce(text string) ([2]float64, error) {
	x, err := parseStrength(text, "FX,FY", 2)
	if err != nil {
		return [2]float64{}, err
	}
	return [2]float64(x), nil
}

// parseMoment reads MXX,MYY,MXY.
func parseMoment(text string) (elastic.Moment, error) {
	x, err := parseStrength(text, "MXX,MYY,MXY", 3)
	if err != nil {
		return elastic.Moment{}, err
	}
	return elastic.Moment{XX: x[0], YY: x[1], XY: x[2]}, nil
}

func parseStrength(text, form string, count int) ([]float64, error) {
	numbers, err := parseNumbers(text, form, count, count)
	for _, x := range numbers {
		if x != 0 {
			return numbers, nil
		}
	}
	if err == nil {
		err = errors.New("it is zero; leave it out")
	}
	return nil, err
}

// Strengths defines -force and -moment.
func (f *Flags) Strengths(force *[2]float64, moment *elastic.Moment) {
	define(f, force, "force", "the force `FX,FY` of each source in a solid, and what -drive sends (default 0,1, unless -moment is given)", parseForce)
	define(f, moment, "moment", "the moment tensor `MXX,MYY,MXY` of each source in a solid; 1,1,0 is an explosion", parseMoment)
}
