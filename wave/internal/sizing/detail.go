package sizing

import (
	"fmt"
	"math"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// This file measures the detail that a medium has within triangles. Its moments let such detail count
// in the mean, but two errors remain. The lumped mass takes the product of two waves at the nodes
// only, which blurs what the detail reflects. And the elements feel the arithmetic mean of a stiffness
// that they do not resolve, where waves across its layers feel the harmonic one.

// spacings are those of the nodes, in wavelengths, for which the detail is measured. No mesh is made
// finer than the last for its sake.
var spacings = [...]float64{1.0 / 8, 1.0 / 24, 1.0 / 72}

// A detail holds the variance of the logarithm of a material that nodes at each spacing do not resolve.
type detail [len(spacings)]float64

// unresolved returns that variance for a spacing in the mesh's units. It takes third differences along
// the sides of the triangle, at points that spread evenly over it.
func unresolved[F mesh.Float](m *mesh.Mesh[F], g *geometry.Triangle[F], t int32, material assembly.Coefficient[F], spacing float64) float64 {
	if material == nil {
		return 0
	}
	const plastic, gain = 1.324717957244746, 20 // the first spreads points, and the second is that of the difference
	step := min(spacing/m.Diameter(t), 0.25)
	count, sum := min(max(3, int(0.5/(step*step))), 48), 0.0
	for k := range count {
		_, a := math.Modf((float64(k) + 0.5 + float64(t)) / plastic)
		_, b := math.Modf((float64(k) + 0.5 + float64(t)) / plastic / plastic)
		if a+b > 1 {
			a, b = 1-a, 1-b
		}
		var values [4]float64
		for i := range values {
			at := [3]float64{a * (1 - 3*step), b * (1 - 3*step), (1 - a - b) * (1 - 3*step)}
			at[k%3], at[(k+1)%3] = at[k%3]+float64(i)*step, at[(k+1)%3]+float64(3-i)*step
			values[i] = float64(material(t, g.Point(at[1], at[2])))
		}
		inner := values[1] / values[2]
		if difference := math.Log(values[3] / values[0] * inner * inner * inner); math.Abs(difference) > 1e-5 {
			sum += difference * difference
		}
	}
	return sum / gain / float64(count)
}

// spacingFor returns the widest spacing that leaves no more than a variance, or +Inf if any does,
// and what it leaves.
func (d *detail) spacingFor(variance float64) (spacing, left float64) {
	if d[0] <= variance {
		return math.Inf(1), d[0]
	}
	for k := 1; k < len(d); k++ {
		if d[k] <= variance {
			// A variance falls no faster than the sixth power of the spacing.
			power := min(6, math.Log(d[k-1]/d[k])/math.Log(spacings[k-1]/spacings[k]))
			return max(spacings[k], spacings[k-1]*math.Pow(variance/d[k-1], 1/power)), variance
		}
	}
	return spacings[len(d)-1], d[len(d)-1]
}

// limitDetail finds the variance of the stiffness that each triangle may leave unresolved, and the
// error of that. A variance V makes waves too fast by about V/4.
func (p *Plan[F]) limitDetail() (l limitation) {
	const share, perPeriod = 0.6, 2 * math.Pi / 4
	var worst int32
	errorFor := func(variance float64) float64 {
		var area, sum, most float64
		for t := range p.cells {
			c := &p.cells[t]
			_, left := c.detail.spacingFor(variance)
			if area, sum = area+c.area, sum+c.area*left; left > most {
				worst, most = int32(t), left
			}
		}
		return perPeriod * p.goal.periods * sum / area
	}
	p.variance = math.Inf(1)
	if l.error = errorFor(p.variance); l.error > share*p.Tolerance {
		// Where even the finest spacing misses the tolerance, the last few per cent are not worth
		// having.
		allowed := max(share*p.Tolerance, 1.5*errorFor(0))
		for p.variance = 10; l.error > allowed; l.error = errorFor(p.variance) {
			p.variance /= 1.5
		}
	}
	l.cause = fmt.Sprintf("detail of the medium that is far finer than the waves, as near %v,", p.mesh.Centroid(worst))
	l.cure = "let the mesh follow its interfaces, or smooth it"
	return l
}
