// Package medium lays a setup on a mesh: the material on its triangles and the
// boundary conditions on its edges, both given by groups.
package medium

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/fault"
)

// A Property is a function of position for each of some groups of triangles.
type Property[F mesh.Float] map[string]func(mesh.Point[F]) F

// PropertyOf converts fields of a named type, such as those of a wave.Property.
func PropertyOf[F mesh.Float, Field ~func(mesh.Point[F]) F](fields map[string]Field) Property[F] {
	property := make(Property[F], len(fields))
	for key, field := range fields {
		property[key] = field
	}
	return property
}

// A Material describes what fills the domain, on any mesh that has its groups.
type Material[F mesh.Float] struct {
	Density, Speed, Damping Property[F]
	// Sound makes the solution a pressure, and not a shear displacement.
	Sound bool
	// Elastic makes it the displacement of a solid, whose Speed is that of P waves.
	Elastic    bool
	ShearSpeed Property[F]
	// Impedance gives that of groups of absorbing edges. The others have the medium's own.
	Impedance map[string]float64
	// Origin, if not nil, returns for a mesh the map from a point of a triangle to the point whose
	// material it has.
	Origin func(m *mesh.Mesh[F]) func(t int32, p mesh.Point[F]) mesh.Point[F]
}

// A Medium is a material on one mesh. It gives the coefficients of
//
//	m u_tt + d u_t − ∇·(κ∇u) = f.
//
// Where the material is out of range they are NaN, and [Medium.Explain] says why.
type Medium[F mesh.Float] struct {
	density, speed, shear, damping assembly.Coefficient[F] // nil for the default
	sound, elastic                 bool
	impedance                      func(e int32) float64                        // zero for the medium's own
	origin                         func(t int32, p mesh.Point[F]) mesh.Point[F] // nil if each point has its own material
	varies                         []bool                                       // for each triangle; nil if all fields are constants
	flaw                           atomic.Pointer[error]                        // the first value out of range
}

// New places the material on m.
func New[F mesh.Float](m *mesh.Mesh[F], s Material[F]) (md *Medium[F], err error) {
	md = &Medium[F]{sound: s.Sound, elastic: s.Elastic}
	if s.Origin != nil {
		md.origin = s.Origin(m)
	}
	if md.impedance, err = impedances(m, s.Impedance); err != nil {
		return nil, err
	}
	if md.shear, err = md.coefficient(m, "shear speed", s.ShearSpeed, 0); err != nil {
		return nil, err
	}
	if s.Elastic {
		md.shear = md.solidShear(m, md.shear)
	}
	if md.density, err = md.coefficient(m, "density", s.Density, 1); err != nil {
		return nil, err
	}
	if md.speed, err = md.coefficient(m, "speed", s.Speed, 1); err != nil {
		return nil, err
	}
	md.damping, err = md.coefficient(m, "damping", s.Damping, 0)
	return md, err
}

// coefficient returns the property as a function that gives NaN for a value out
// of range, and notes the flaw. Zero is in range if it is the default.
func (md *Medium[F]) coefficient(m *mesh.Mesh[F], name string, property Property[F], fallback F) (assembly.Coefficient[F], error) {
	if len(property) == 0 {
		return nil, nil
	}
	keys := NamedKeys(property)
	fields := []func(mesh.Point[F]) F{Constant(fallback)}
	if rest, ok := property[Elsewhere]; ok {
		fields[0] = rest
	}
	for _, key := range keys {
		fields = append(fields, property[key])
	}
	for _, field := range fields {
		if field == nil {
			return nil, fault.Invalid("a field of the %s is nil", name)
		}
	}
	owner, err := Assign(m, 2, keys, name, func(a, b, t int32) bool {
		p := m.Centroid(t)
		return fields[a+1](p) == fields[b+1](p) || !num.Finite(fields[a+1](p)+fields[b+1](p))
	})
	md.noteVariation(fields, owner)
	return func(t int32, p mesh.Point[F]) F {
		if md.origin != nil && !md.Uniform(t) {
			p = md.origin(t, p)
		}
		value := fields[owner[t]+1](p)
		if num.Positive(value) || value == 0 && fallback == 0 {
			return value
		}
		return md.reject(name, value, p)
	}, err
}

// Forgotten returns a warning if a property names some groups and leaves triangles
// at the default, which in real units is seldom meant.
func Forgotten[F mesh.Float](m *mesh.Mesh[F], name string, property Property[F]) []string {
	if _, hasRest := property[Elsewhere]; hasRest || len(property) == 0 {
		return nil
	}
	owner, _ := Assign(m, 2, NamedKeys(property), name, func(_, _, _ int32) bool { return true }) // the plan has checked the keys
	t := slices.Index(owner, Unassigned)
	if t < 0 {
		return nil
	}
	return []string{fmt.Sprintf("the %s is 1 near %v, where none of its groups reaches; give it a value there", name, m.Centroid(int32(t)))}
}

func (md *Medium[F]) reject(name string, value F, p mesh.Point[F]) F {
	if md.flaw.Load() == nil {
		err := fault.Invalid("the %s is %v at %v; it must be finite and positive", name, value, p)
		if name == "damping" {
			err = fault.Invalid("the %s is %v at %v; it must be finite and not negative", name, value, p)
		}
		md.flaw.Store(&err)
	}
	return F(math.NaN())
}

// Explain returns the flaw that a coefficient has met, or else err.
func (md *Medium[F]) Explain(err error) error {
	if flaw := md.flaw.Load(); flaw != nil {
		return *flaw
	}
	return err
}
