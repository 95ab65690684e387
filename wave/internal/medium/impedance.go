package medium

import (
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// impedances returns the function that gives the impedance of an edge, or zero if it has none.
func impedances[F mesh.Float](m *mesh.Mesh[F], given map[string]float64) (func(e int32) float64, error) {
	keys, rest := NamedKeys(given), given[Elsewhere]
	if len(keys) == 0 {
		return func(int32) float64 { return rest }, nil
	}
	owner, err := Assign(m, 1, keys, "impedance", func(a, b, _ int32) bool { return given[keys[a]] == given[keys[b]] })
	return func(e int32) float64 {
		if owner[e] == Unassigned {
			return rest
		}
		return given[keys[owner[e]]]
	}, err
}

// HasImpedance reports whether an absorbing edge was given one, in the place of the medium's own.
func (md *Medium[F]) HasImpedance(e int32) bool { return md.impedance(e) > 0 }

// Absorption returns the coefficient of u_t on an absorbing edge e of triangle t. For the impedance
// Z it is Z, or 1/Z for sound, and for the medium's own it is √(mκ) = mc.
func (md *Medium[F]) Absorption(e, t int32, p mesh.Point[F]) F {
	switch z := md.impedance(e); {
	case z > 0 && md.sound:
		return F(1 / z)
	case z > 0:
		return F(z)
	}
	mass, _ := md.at(t, p)
	return mass * orOne(md.speed, t, p)
}

// Grip returns the absorption of an edge over the medium's own. A side is nearly Dirichlet if that
// is large, and nearly Neumann if it is small.
func (md *Medium[F]) Grip(e, t int32, p mesh.Point[F]) float64 {
	mass, _ := md.at(t, p)
	return float64(md.Absorption(e, t, p) / (mass * orOne(md.speed, t, p)))
}

// SideTensor is [Medium.Absorption] between the components, for the unit normal n. A solid has ρc
// along n, and ρ times its shear speed across.
func (md *Medium[F]) SideTensor(e, t int32, p mesh.Point[F], nx, ny float64) geometry.Tensor {
	along := float64(md.Absorption(e, t, p))
	if !md.elastic {
		return geometry.Tensor{{along}}
	}
	across := float64(orOne(md.density, t, p) * orOne(md.shear, t, p))
	return geometry.Tensor{{across, 0}, {0, across}}.Plus(along-across, geometry.Tensor{{nx * nx, nx * ny}, {nx * ny, ny * ny}})
}
