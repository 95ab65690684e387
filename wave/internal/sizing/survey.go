package sizing

import (
	"context"
	"math"

	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/accuracy"
	"github.com/swell/swell/wave/internal/medium"
)

// A cell is a triangle as the waves see it. Lengths are in its own wavelengths, and times in
// periods.
type cell struct {
	accuracy.Shape
	squares    [3]float64 // of its sides
	area       float64
	wavelength float64 // in the units of the mesh
	fastest    float64 // speed, which is 1 unless that varies within the triangle
	damping    float64 // the highest rate
	turn       float64 // the greatest angle through which one of its sides bends
	// evenWidth is its width as its neighbourhood suggests it. Deciding by that keeps the number
	// of parts from changing between triangles that merely differ a little.
	evenWidth float64
}

// survey measures the triangles of m against waves of a frequency.
func survey[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], material medium.Material[F], frequency float64) ([]cell, error) {
	md, err := medium.New(m, material)
	if err != nil {
		return nil, err
	}
	cells := make([]cell, len(m.Triangles()))
	err = parallel.Ranges(ctx, len(cells), 1024, func(_, lo, hi int) error {
		var g geometry.Triangle[F]
		for t := int32(lo); t < int32(hi); t++ {
			c, p := &cells[t], m.Points(t)
			g.Follow(m, t)
			at := func(xi, eta float64) (_, _ float64) { return md.SpeedAndRate(t, g.Point(xi, eta)) }
			c.sampleMedium(at, md.Uniform(t), m.Diameter(t), frequency)
			for k := range 3 {
				length := p[corner.After[k]].Distance(p[corner.Before[k]]) / c.wavelength
				c.squares[k] = length * length
			}
			c.area = m.Area(t) / c.wavelength / c.wavelength
			if c.Shape = accuracy.NewShape(c.squares, c.area); g.Curved() {
				c.turn = g.Turn()
			}
		}
		return nil
	})
	if err = md.Explain(err); err != nil {
		return nil, err
	}
	evenOut(m, cells)
	return cells, nil
}

// sampleMedium finds the wavelength. Where the medium varies, that is the power mean which the
// elements' dispersion follows, from several samples to a wavelength.
func (c *cell) sampleMedium(at func(xi, eta float64) (speed, rate float64), uniform bool, diameter, frequency float64) {
	const perWavelength, most = 12, 32
	for n := 1; ; {
		var first, sum, fastest float64
		for i := range n {
			for j := range n - i {
				speed, rate := at((float64(i)+1.0/3)/float64(n), (float64(j)+1.0/3)/float64(n))
				// Damping makes the wavenumber complex, and larger.
				loss := rate / (2 * math.Pi * frequency)
				wavelength := speed / frequency / math.Sqrt(math.Sqrt(1+loss*loss))
				if i+j == 0 {
					first = wavelength
				}
				share := first * first / (wavelength * wavelength)
				sum, fastest, c.damping = sum+share*share*share*share, max(fastest, speed), max(c.damping, rate/frequency)
			}
		}
		c.wavelength = first / math.Sqrt(math.Sqrt(math.Sqrt(sum/float64(n*(n+1)/2))))
		c.fastest = fastest / frequency / c.wavelength
		wanted := min(most, max(3, math.Ceil(perWavelength*diameter/c.wavelength)))
		if uniform || !(wanted > float64(n)) {
			return
		}
		n = int(wanted)
	}
}

// evenOut averages the widths over the neighbourhoods of the triangles, weighted by area, and
// keeps each within reach of its own.
func evenOut[F mesh.Float](m *mesh.Mesh[F], cells []cell) {
	const rounds, narrowest, widest = 3, 0.8, 1.45
	for t := range cells {
		cells[t].evenWidth = cells[t].Width
	}
	sums := make([][2]float64, len(m.Vertices()))
	for range rounds {
		clear(sums)
		for t, z := range m.Triangles() {
			area := m.Area(int32(t))
			for _, v := range z {
				sums[v] = [2]float64{sums[v][0] + area*cells[t].evenWidth, sums[v][1] + area}
			}
		}
		for t, z := range m.Triangles() {
			c, a, b, d := &cells[t], sums[z[0]], sums[z[1]], sums[z[2]]
			c.evenWidth = min(max((a[0]+b[0]+d[0])/(a[1]+b[1]+d[1]), narrowest*c.Width), widest*c.Width)
		}
	}
}
