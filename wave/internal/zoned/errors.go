package zoned

import (
	"maps"
	"math"
	"slices"

	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/wave/internal/sizing"
)

// patchWidth is the size, in wavelengths, of the patches whose added masses scatter in phase.
const patchWidth = 0.7

// zoneErrors returns the ZoneSlow and the ZoneEcho of an estimate, for a cap on the eigenvalues.
//
// A share μ of added mass slows waves by μ/2, and turns the phase by π μ in each wavelength that
// they cross. The echoes of patches add as squares, which also gives the phase across a large zone.
func (e *elements[F]) zoneErrors(limit float64, l sizing.Layout[F]) (slow, echo float64) {
	patches := map[int64]float64{}
	origin, _ := l.Mesh.Bounds()
	for i, eigenvalue := range e.largest {
		if eigenvalue <= limit {
			continue
		}
		t := int32(i)
		centre := l.Whole.Mesh.Centroid(t)
		speed, _ := e.medium.SpeedAndRate(t, centre)
		wavelength := speed / l.Frequency
		var xx, xy, yy float64 // the second moments of the triangle, over its area
		for _, p := range l.Whole.Mesh.Points(t) {
			x, y := p.Sub(centre)
			x, y = x/wavelength, y/wavelength
			xx, xy, yy = xx+x*x/12, xy+x*y/12, yy+y*y/12
		}
		area, long := l.Whole.Mesh.Area(t)/wavelength/wavelength, (xx+yy)/2+math.Hypot((xx-yy)/2, xy)
		added := area * addedShare(area*area/108/long, long, limit/l.Frequency/l.Frequency)
		x, y := centre.Sub(origin)
		patches[int64(x/wavelength/patchWidth)<<32+int64(y/wavelength/patchWidth)] += added
		slow += added / l.Area / 2
	}
	for _, patch := range slices.Sorted(maps.Keys(patches)) {
		echo += patches[patch] * patches[patch]
	}
	return slow, math.Pi / patchWidth * math.Sqrt(echo)
}

// addedShare estimates the share of mass that a zone adds to a triangle for a wave of unit
// frequency and speed. The triangle has the second moments short and long about its axes.
//
// The wave's Taylor polynomial keeps its mass up to the last degree that is slow enough, and the
// next term gains its stiffness over the cap.
func addedShare(short, long, limit float64) float64 {
	const k2 = 4 * math.Pi * math.Pi
	// Along an axis, the Legendre polynomials of these degrees have the eigenvalues below over the
	// second moment, and their terms in the wave the stiffness k² (k² moment)ʲ times the weight.
	eigenvalues, weights := [...]float64{1, 5, 14}, [...]float64{1, 1, 0.2, 0.02}
	along := func(moment, reach float64) float64 {
		share := k2 / limit
		for j, eigenvalue := range eigenvalues {
			if eigenvalue/moment > lumped.KeptShare*limit {
				return share * weights[j]
			}
			share *= k2 * reach
		}
		return share * weights[len(eigenvalues)]
	}
	// Once a polynomial across the triangle is too fast, none of a higher degree is kept along it.
	if 1/short > lumped.KeptShare*limit && 1/long <= lumped.KeptShare*limit {
		return k2 / limit * (0.5 + k2*long)
	}
	return along(short, long)
}
