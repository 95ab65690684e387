package medium

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/fault"
)

// leastRatio is the ratio of a solid's speeds at which its bulk modulus λ + 2μ/3 vanishes: 2/√3.
const leastRatio = 1.1547005383792517

// solidShear returns the shear speed as a function that gives NaN, and notes the flaw, where the two
// speeds make no solid.
func (md *Medium[F]) solidShear(m *mesh.Mesh[F], shear assembly.Coefficient[F]) assembly.Coefficient[F] {
	return func(t int32, p mesh.Point[F]) F {
		cs, c := orOne(shear, t, p), orOne(md.speed, t, p)
		if cs > 0 && c > leastRatio*cs {
			return cs
		}
		if md.flaw.Load() == nil {
			err := fault.Invalid("the speed is %v and the shear speed %v %s, which gives no positive-definite material; "+
				"the speed of P waves must be more than 1.155 times that of S waves", c, cs, place(m, t, p))
			if cs == 0 {
				err = fault.Invalid("the shear speed is zero or not given %s; fluids coupled to solids are not offered, so give a positive one", place(m, t, p))
			}
			md.flaw.Store(&err)
		}
		return F(math.NaN())
	}
}

// place names a point of triangle t with its groups.
func place[F mesh.Float](m *mesh.Mesh[F], t int32, p mesh.Point[F]) string {
	var names []string
	for _, g := range m.Groups() {
		if slices.Contains(g.Triangles, t) && !strings.HasPrefix(g.Name, "\x00") {
			names = append(names, strconv.Quote(cmp.Or(g.Name, strconv.Itoa(g.Tag))))
		}
	}
	if len(names) == 0 {
		return fmt.Sprintf("at %v", p)
	}
	return fmt.Sprintf("in group %s, at %v", strings.Join(names, " and "), p)
}

// rayleighSpeed returns the speed of a solid's surface waves, to a tenth of a per cent by
// Malischewsky's polynomial in Poisson's ratio.
func rayleighSpeed(speed, shear float64) float64 {
	square := speed * speed / (shear * shear)
	poisson := (square - 2) / (2*square - 2)
	return shear * (0.874 + poisson*(0.196-poisson*(0.043+poisson*0.055)))
}

// JumpsBetween reports whether the moduli of a solid jump across the edge between two triangles of m.
func (md *Medium[F]) JumpsBetween(m *mesh.Mesh[F], s, t int32) bool {
	middle := Middle(m, 1, m.TriangleEdges(s)[corner.Of(m.Neighbors(s), t)])
	beside := func(modulus assembly.Coefficient[F], t int32) F {
		const in = 0.01
		centre := m.Centroid(t)
		return orOne(modulus, t, mesh.Point[F]{X: middle.X + in*(centre.X-middle.X), Y: middle.Y + in*(centre.Y-middle.Y)})
	}
	return slices.ContainsFunc([]assembly.Coefficient[F]{md.Stiffness(), md.Shear()}, func(modulus assembly.Coefficient[F]) bool {
		a, b := beside(modulus, s), beside(modulus, t)
		return max(a, b) > 1.005*min(a, b)
	})
}
