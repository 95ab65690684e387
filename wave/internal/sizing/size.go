package sizing

import (
	"cmp"
	"math"
	"slices"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/accuracy"
	"github.com/swell/swell/wave/internal/medium"
)

// nominalPulse stands in for the pulse of a request that gives only a size. It is one period
// long, and its wavelength spans the domain. Corners and zones are held to the error that the
// elements make on it, so that they keep the elements' rate as the size falls.
func nominalPulse[F mesh.Float](m *mesh.Mesh[F], md *medium.Medium[F]) (frequency, duration float64) {
	slowest := math.Inf(1)
	for t := range int32(len(m.Triangles())) {
		speed, _ := md.SpeedAndRate(t, m.Centroid(t))
		slowest = min(slowest, speed)
	}
	lo, hi := m.Bounds()
	return slowest / lo.Distance(hi), lo.Distance(hi) / slowest
}

// partsForSize lets a triangle pass that is too wide only by the rounding of a mesh file.
func (p *Plan[F]) partsForSize(diameter float64) float64 {
	if p.Size == 0 {
		return 1
	}
	return math.Ceil(diameter / p.Size / (1 + 1e-6))
}

// followSize sets the forecast, and the goal that follows from it, for a request by size.
func (p *Plan[F]) followSize() {
	census := Census{Solid: p.Material.Elastic, Periods: p.goal.periods}
	parts := func(s *sample) float64 { return p.partsForSize(math.Sqrt(slices.Max(s.squares[:])) * s.wavelength) }
	eigenvalue := func(s *sample) float64 { return s.largest * parts(s) * parts(s) }
	samples := drawSamples(p.cells, p.mesh.Neighbors, p.Degree, 1)
	p.forecast = predict(samples, p.Degree, p.goal.periods, func(s *sample) (_, _ float64) { return parts(s), 0 }, &census)
	p.goal.corners = cornerShare * p.forecast.estimate.Error(accuracy.Ricker(), p.goal.periods)
	// The nominal pulse is too slow to show what zones would cost the true waves, so they are kept to
	// the lesser part of the domain.
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(eigenvalue(&a), eigenvalue(&b)) })
	var area float64
	for i := range samples {
		area += samples[i].weight * samples[i].area
	}
	for i, left := 0, 0.8*area; left > 0; i++ {
		left, p.ordinary = left-samples[i].weight*samples[i].area, eigenvalue(&samples[i])
	}
	limit, _ := census.Cheapest(p.Degree, p.forecast.work, LimitFor(p.longestStep()))
	p.forecast.estimate.Step = StepFor(limit)
	p.goal.tolerance = 1.2 * p.forecast.estimate.Error(accuracy.Ricker(), p.goal.periods)
}
