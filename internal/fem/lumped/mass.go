package lumped

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

const maxNodes = element.MaxNodes

// Mass holds ∫ ρ φ on each triangle of a mesh for each of its basis functions φ.
type Mass[F mesh.Float] struct {
	*reference
	// Totals holds ∫ ρ. On a straight triangle with constant ρ, the element's weights
	// share it out; any other has its own shares.
	Totals []float64
	shares [][]F
}

// NewMass integrates ρ, which must not be negative, for the lumped elements of a degree.
// The error wraps [ErrNotFinite] or is that of ctx.
func NewMass[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], degree int, rho Coefficient[F]) (*Mass[F], error) {
	n := len(m.Triangles())
	d := &Mass[F]{reference: references[degree](), Totals: num.Make[float64](n), shares: make([][]F, n)}
	weigh := func(fields []float64, value float64, j *geometry.Jacobian) []float64 {
		return append(fields, value*j.Area())
	}
	return d, parallel.Ranges(ctx, n, grain, func(_, lo, hi int) error {
		s := sampler[F]{Coefficient: rho, mesh: m, rules: &d.massRules, weigh: weigh}
		for t := int32(lo); t < int32(hi); t++ {
			uniform, err := s.integrate(t)
			switch {
			case err != nil:
				return err
			case uniform:
				d.Totals[t] = s.least * s.triangle.Area()
			default:
				d.setShares(t, s.moments, s.fields)
			}
		}
		return nil
	})
}

// setShares takes the moments of triangle t as its masses. The basis functions change
// sign, so at a high contrast a moment can be small or negative. All are then drawn
// toward those of a uniform triangle, until none is lighter than half of what the
// lightest of the samples would give it.
func (d *Mass[F]) setShares(t int32, moments, samples []float64) {
	total, lightest := 0.0, samples[0]
	for _, moment := range moments {
		total += moment
	}
	if d.Totals[t] = total; total <= 0 {
		return
	}
	for _, sample := range samples {
		lightest = min(lightest, sample)
	}
	kept := 1.0
	for a, moment := range moments {
		if value := moment / d.Weights[a]; value < lightest/2 {
			kept = min(kept, (total-lightest/2)/(total-value))
		}
	}
	d.shares[t] = make([]F, len(moments))
	for a, moment := range moments {
		d.shares[t][a] = F(max(0, kept*moment/total+(1-kept)*d.Weights[a]))
	}
}

// Nodal stores in dst the mass of each node of triangle t.
func (d *Mass[F]) Nodal(dst []float64, t int32) {
	total := d.Totals[t]
	for a, weight := range d.Weights {
		dst[a] = total * weight
	}
	for a, share := range d.shares[t] {
		dst[a] = total * float64(share)
	}
}

// Sum returns the mass of each of the nodes, given those of each triangle.
func (d *Mass[F]) Sum(nodes int, triangleNodes func(t int32) []int32) []F {
	sums := num.Make[F](nodes)
	var masses [maxNodes]float64
	for t := range int32(len(d.Totals)) {
		d.Nodal(masses[:], t)
		for a, node := range triangleNodes(t) {
			sums[node] += F(masses[a])
		}
	}
	return sums
}
