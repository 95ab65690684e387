package wave

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// A medium is the material on one mesh. A nil coefficient is its default.
type medium[F mesh.Float] struct {
	density, speed, damping assembly.Coefficient[F]
	flaw                    atomic.Pointer[error] // a value out of range
}

func newMedium[F mesh.Float](m *mesh.Mesh[F], s Setup[F]) (md *medium[F], err error) {
	md = new(medium[F])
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
func (md *medium[F]) coefficient(m *mesh.Mesh[F], name string, property Property[F], fallback F) (assembly.Coefficient[F], error) {
	if len(property) == 0 {
		return nil, nil
	}
	keys := namedKeys(property)
	fields := []Field[F]{Constant(fallback)}
	if rest, ok := property[Elsewhere]; ok {
		fields[0] = rest
	}
	for _, key := range keys {
		fields = append(fields, property[key])
	}
	for _, field := range fields {
		if field == nil {
			return nil, invalid("a field of the %s is nil", name)
		}
	}
	owner, err := assign(m, 2, keys, name, func(a, b, t int32) bool {
		p := m.Centroid(t)
		return fields[a+1](p) == fields[b+1](p) || !num.Finite(fields[a+1](p)+fields[b+1](p))
	})
	return func(t int32, p mesh.Point[F]) F {
		value := fields[owner[t]+1](p)
		if num.Positive(value) || value == 0 && fallback == 0 {
			return value
		}
		return md.reject(name, value, p, fallback)
	}, err
}

// forgotten returns a warning if a property names some groups and leaves triangles
// at the default, which in real units is seldom meant.
func forgotten[F mesh.Float](m *mesh.Mesh[F], name string, property Property[F]) []string {
	if _, hasRest := property[Elsewhere]; hasRest || len(property) == 0 {
		return nil
	}
	owner, _ := assign(m, 2, namedKeys(property), name, func(_, _, _ int32) bool { return true }) // the plan has checked the keys
	t := slices.Index(owner, unset)
	if t < 0 {
		return nil
	}
	return []string{fmt.Sprintf("the %s is 1 near %v, where none of its groups reaches; give it a value there", name, m.Centroid(int32(t)))}
}

func (md *medium[F]) reject(name string, value F, p mesh.Point[F], fallback F) F {
	if md.flaw.Load() == nil {
		err := invalid("the %s is %v at %v; it must be finite and positive", name, value, p)
		if fallback == 0 {
			err = invalid("the %s is %v at %v; it must be finite and not negative", name, value, p)
		}
		md.flaw.Store(&err)
	}
	return F(math.NaN())
}

// explain returns the flaw that a coefficient has met, or else err.
func (md *medium[F]) explain(err error) error {
	if flaw := md.flaw.Load(); flaw != nil {
		return *flaw
	}
	return err
}

func orOne[F mesh.Float](c assembly.Coefficient[F], t int32, p mesh.Point[F]) F {
	if c == nil {
		return 1
	}
	return c(t, p)
}

// stiffness returns κ = ρc².
func (md *medium[F]) stiffness() assembly.Coefficient[F] {
	if md.density == nil && md.speed == nil {
		return nil
	}
	return func(t int32, p mesh.Point[F]) F {
		c := orOne(md.speed, t, p)
		return orOne(md.density, t, p) * c * c
	}
}

// impedance returns ρc.
func (md *medium[F]) impedance(t int32, p mesh.Point[F]) F {
	return orOne(md.density, t, p) * orOne(md.speed, t, p)
}

// crossings sums up the times that a wave takes across the triangles of a mesh.
type crossings struct {
	longest, mean float64 // along a diameter; the mean is weighted by area
	shortest      float64 // along the lowest height
	quickest      int32   // the triangle that has it
}

// survey checks the medium at the centroids of m and measures its crossings.
func survey[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F]) (crossings, error) {
	c, total := crossings{shortest: math.Inf(1)}, 0.0
	md, err := newMedium(m, s)
	if err != nil {
		return c, err
	}
	softest, stiffest := math.Inf(1), 0.0
	for t := range int32(len(m.Triangles())) {
		if t%4096 == 0 && ctx.Err() != nil {
			return c, ctx.Err()
		}
		speed, kappa := 1.0, 1.0
		if md.speed != nil || md.density != nil || md.damping != nil {
			p := m.Centroid(t)
			speed = float64(orOne(md.speed, t, p))
			kappa = float64(orOne(md.density, t, p)) * speed * speed
			orOne(md.damping, t, p)
		}
		softest, stiffest = min(softest, kappa), max(stiffest, kappa)
		area, diameter := m.Area(t), m.Diameter(t)
		along := diameter / speed
		c.longest, c.mean, total = max(c.longest, along), c.mean+area*along, total+area
		if across := 2 * area / diameter / speed; across < c.shortest {
			c.shortest, c.quickest = across, t
		}
	}
	c.mean /= total
	return c, md.explain(checkStiffness[F](softest, stiffest))
}

// singleContrast is the ratio of stiffnesses up to which float32 keeps three digits.
const singleContrast = 1e4

// checkStiffness refuses a range of κ that F cannot hold.
func checkStiffness[F mesh.Float](softest, stiffest float64) error {
	const margin = 1e10 // for the sums and products of assembly
	if !num.Positive(F(softest/margin/margin)) || !num.Positive(F(stiffest*margin)) {
		return invalid("ρc² runs from %.3g to %.3g, outside the range of %s; choose other units", softest, stiffest, num.Name[F]())
	}
	if contrast := stiffest / softest; num.Single[F]() && contrast > singleContrast*(1+1e-5) {
		return invalid("ρc² varies by a factor of %.3g, and float32 resolves %g; use float64", contrast, singleContrast)
	}
	return nil
}
