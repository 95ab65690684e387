package lumped

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// The most nodes of a triangle, and the most unknowns.
const maxNodes, maxUnknowns = element.MaxNodes, 2 * element.MaxNodes

// Mass holds ∫ ρ φ on each triangle of a mesh for each of its basis functions φ.
type Mass[F mesh.Float] struct {
	*reference
	// Totals holds ∫ ρ. On a straight triangle with constant ρ, the element's weights
	// share it out; any other has its own shares.
	Totals   []float64
	shares   [][]F
	lightest []F // of the samples of ρ
}

// NewMass integrates ρ, which must not be negative, for the lumped elements of a degree.
// The error wraps [ErrNotFinite] or is that of ctx.
func NewMass[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], degree int, rho Coefficient[F]) (*Mass[F], error) {
	n := len(m.Triangles())
	d := &Mass[F]{reference: references[degree](), Totals: num.Make[float64](n), shares: make([][]F, n), lightest: num.Make[F](n)}
	weigh := func(fields []float64, values [2]float64, j *geometry.Jacobian) []float64 {
		return append(fields, values[0]*j.Area())
	}
	return d, parallel.Ranges(ctx, n, grain, func(_, lo, hi int) error {
		s := sampler[F]{moduli: moduli[F]{Coefficient: rho}, mesh: m, rules: &d.massRules, weigh: weigh}
		for t := int32(lo); t < int32(hi); t++ {
			uniform, err := s.integrate(t)
			switch d.lightest[t] = F(s.least[0]); {
			case err != nil:
				return err
			case uniform:
				d.Totals[t] = s.least[0] * s.triangle.Area()
			default:
				d.setShares(t, s.moments, s.fields)
			}
		}
		return nil
	})
}

// CheckSign returns an error if a sample of ρ was negative.
func (d *Mass[F]) CheckSign() error { return checkSign("ρ", d.lightest) }

func checkSign[F mesh.Float](name string, samples []F) error {
	if t := slices.IndexFunc(samples, func(v F) bool { return v < 0 }); t >= 0 {
		return fmt.Errorf("%s is %v in triangle %d, and must not be negative", name, samples[t], t)
	}
	return nil
}

// setShares takes the moments of triangle t as its masses. The basis functions
// change sign, so at a high contrast a moment can be small or negative. It is then
// raised to a third of what the lightest of the samples would give it, at the cost
// of the others. Vertices are the likeliest, and weigh little.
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
	var raised, spare float64
	for a, moment := range moments {
		excess := moment - d.Weights[a]*lightest/3
		raised, spare = raised+max(0, -excess), spare+max(0, excess)
	}
	d.shares[t] = make([]F, len(moments))
	for a, moment := range moments {
		floor := d.Weights[a] * lightest / 3
		d.shares[t][a] = F((floor + max(0, moment-floor)*(1-raised/spare)) / total)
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

// Sum returns the mass of each unknown of a numbering.
func (d *Mass[F]) Sum(u Numbering) []F {
	return d.WeightedSum(u, 0, int32(len(d.Totals)), func(int32) float64 { return 1 })
}

// WeightedSum is [Mass.Sum] for the triangles lo to hi-1, each times its factor.
func (d *Mass[F]) WeightedSum(u Numbering, lo, hi int32, factor func(t int32) float64) []F {
	sums := num.Make[F](u.Len())
	var masses [maxNodes]float64
	for t := lo; t < hi; t++ {
		d.Nodal(masses[:], t)
		scale := factor(t)
		for a, node := range u.TriangleNodes(t) {
			sums[u.Unknown(node, 0)] += F(scale * masses[a])
		}
	}
	for i := 1; u.Components == 2 && i < len(sums); i += 2 {
		sums[i] = sums[i-1]
	}
	return sums
}

// Fastest bounds the speed of waves in triangle t, by the samples of its materials.
func Fastest[F mesh.Float](k *Stiffness[F], d *Mass[F], t int32) float64 {
	return math.Sqrt(float64(k.stiffest[t]) / float64(d.lightest[t]))
}
