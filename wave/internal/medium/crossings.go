package medium

import (
	"context"
	"math"

	"github.com/swell/swell/mesh"
)

// Crossings sums up the times that a wave takes across the triangles of a mesh.
type Crossings struct {
	Longest, Mean float64 // along a diameter; the mean is weighted by area
	Shortest      float64 // along the lowest height
	Quickest      int32   // the triangle that has it
	MeanWidth     float64 // the diameter itself, weighted by area
	Area          float64 // of the mesh, over the square of the speed
	Slowest       float64 // speed
	// Samples are a few thousand triangles at most, spread evenly over the mesh.
	Samples []Sample
}

// A Sample is a triangle with the speed at its centroid.
type Sample struct {
	Triangle int32
	Speed    float64
}

// Survey checks the medium at the centroids of m and measures its crossings.
func Survey[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Material[F]) (Crossings, error) {
	c, total := Crossings{Shortest: math.Inf(1), Slowest: math.Inf(1)}, 0.0
	md, err := New(m, s)
	if err != nil {
		return c, err
	}
	softest, stiffest, lightest, heaviest := math.Inf(1), 0.0, math.Inf(1), 0.0
	stride := int32(len(m.Triangles())/4096) | 1 // odd, as split triangles come in fours
	for t := range int32(len(m.Triangles())) {
		if t%4096 == 0 && ctx.Err() != nil {
			return c, ctx.Err()
		}
		speed, mass, kappa := 1.0, 1.0, 1.0
		if md.speed != nil || md.density != nil || md.damping != nil || md.elastic {
			p := m.Centroid(t)
			speed = float64(orOne(md.speed, t, p))
			mass, kappa = coefficients(md.sound, float64(orOne(md.density, t, p)), speed)
			orOne(md.damping, t, p) // only to note a value out of range
			if md.elastic {
				speed, _ = md.SpeedAndRate(t, p)
			}
		}
		softest, stiffest = min(softest, kappa), max(stiffest, kappa)
		lightest, heaviest = min(lightest, mass), max(heaviest, mass)
		c.Slowest = min(c.Slowest, speed)
		area, diameter := m.Area(t), m.Diameter(t)
		along := diameter / speed
		c.Longest, c.Mean, total = max(c.Longest, along), c.Mean+area*along, total+area
		if t%stride == 0 {
			c.Samples = append(c.Samples, Sample{t, speed})
		}
		c.MeanWidth, c.Area = c.MeanWidth+area*diameter, c.Area+area/speed/speed
		if across := 2 * area / diameter / speed; across < c.Shortest {
			c.Shortest, c.Quickest = across, t
		}
	}
	c.Mean, c.MeanWidth = c.Mean/total, c.MeanWidth/total
	if err = md.CheckStiffness(softest, stiffest); err == nil && md.sound {
		err = checkRange[F]("1/(ρc²)", lightest, heaviest)
	}
	return c, md.Explain(err)
}
