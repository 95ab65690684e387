package sizing

import (
	"context"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/accuracy"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/singular"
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
	turn       float64 // its width over the radius of the nearest curve plus its distance from that
	// evenWidth is its width as its neighbourhood suggests it. Deciding by that keeps the number
	// of parts from changing between triangles that merely differ a little.
	evenWidth float64
	// detail is that of its stiffness, and spacing the widest of its nodes that this allows.
	detail  detail
	spacing float64
	outside bool // it only carries waves away
	soft    bool // it touches a side at which waves all but vanish
	// unvisited is set if it is known to have no source or receiver.
	unvisited bool
}

// survey measures the triangles of the plan's mesh, and returns a function that makes the domain in
// which its singular vertices are found.
func (p *Plan[F]) survey(ctx context.Context) (func() *singular.Domain[F], error) {
	sides, err := medium.FindSides(p.mesh, p.Boundary)
	if err != nil {
		return nil, err
	}
	md, err := medium.New(p.mesh, p.Material)
	if err != nil {
		return nil, err
	}
	inside := int32(len(p.mesh.Triangles()))
	if p.outside != nil {
		inside = p.outside.Inside(p.mesh)
	}
	p.cells, err = measure(ctx, p.mesh, md, sides, inside, p.Frequency)
	if err != nil {
		return nil, err
	}
	if p.Material.Elastic {
		p.markFreeSides(sides)
	}
	soft := softEdges(p.mesh, md, sides)
	if p.outside == nil && p.soft == nil {
		p.soft = p.outlineOf(soft)
		p.visits = p.findVisits()
	}
	if p.markVisits(soft); p.outside != nil {
		p.followInside()
	}
	return func() *singular.Domain[F] { return singular.NewDomain(p.mesh, sides, md) }, nil
}

// measure returns the cells of m for waves of a frequency. Those from inside on lie outside the domain.
func measure[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], md *medium.Medium[F], sides medium.Sides, inside int32, frequency float64) ([]cell, error) {
	cells, mass, kappa, shear := make([]cell, len(m.Triangles())), md.Mass(), md.Stiffness(), md.Shear()
	err := parallel.Ranges(ctx, len(cells), 1024, func(_, lo, hi int) error {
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
			c.Shape, c.outside = accuracy.NewShape(c.squares, c.area), t >= inside
			if !md.Uniform(t) && !c.outside {
				for k, spacing := range spacings {
					c.detail[k] = max(unresolved(m, &g, t, kappa, spacing*c.wavelength), unresolved(m, &g, t, shear, spacing*c.wavelength))
				}
				c.Rough = math.Sqrt(max(c.detail[0], unresolved(m, &g, t, mass, spacings[0]*c.wavelength)))
			}
			if md.Components() == 2 {
				speed, _ := md.SpeedAndRate(t, m.Centroid(t))
				c.Ratio = md.Fastest(t, m.Centroid(t)) / speed
				c.fastest *= c.Ratio
			}
		}
		return nil
	})
	if err = md.Explain(err); err != nil {
		return nil, err
	}
	noteCurves(m, cells, sides[medium.Dirichlet], sides[medium.Open])
	evenOut(m, cells[:inside])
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

// noteCurves sets the turn of the cells near curved edges.
func noteCurves[F mesh.Float](m *mesh.Mesh[F], cells []cell, dirichlet, open []int32) {
	if len(m.Curves()) == 0 {
		return
	}
	radii := num.Filled(len(m.Vertices()), math.Inf(1))
	var g geometry.Triangle[F]
	for _, c := range m.Curves() {
		ends := m.Edges()[c.Edge]
		if _, isOpen := slices.BinarySearch(open, c.Edge); isOpen || cells[m.EdgeTriangles(c.Edge)[0]].outside || cells[max(0, m.EdgeTriangles(c.Edge)[1])].outside {
			continue
		}
		g.Follow(m, m.EdgeTriangles(c.Edge)[0])
		radius := m.Vertices()[ends[0]].Distance(m.Vertices()[ends[1]]) / g.Turn()
		if _, held := slices.BinarySearch(dirichlet, c.Edge); held {
			radius /= 1.6 // All of the wave varies like log r there, and its values are small.
		}
		radii[ends[0]], radii[ends[1]] = min(radii[ends[0]], radius), min(radii[ends[1]], radius)
	}
	const rounds = 3
	for range rounds {
		for _, ends := range m.Edges() {
			length := m.Vertices()[ends[0]].Distance(m.Vertices()[ends[1]])
			radii[ends[0]], radii[ends[1]] = min(radii[ends[0]], radii[ends[1]]+length), min(radii[ends[1]], radii[ends[0]]+length)
		}
	}
	for t, z := range m.Triangles() {
		cells[t].turn = cells[t].Width * cells[t].wavelength / min(radii[z[0]], radii[z[1]], radii[z[2]])
	}
}

// evenOut averages the widths over the neighbourhoods of the first triangles, weighted by area, and
// keeps each within reach of its own.
func evenOut[F mesh.Float](m *mesh.Mesh[F], cells []cell) {
	const rounds, narrowest, widest = 3, 0.8, 1.45
	for t := range cells {
		cells[t].evenWidth = cells[t].Width
	}
	sums := make([][2]float64, len(m.Vertices()))
	for range rounds {
		clear(sums)
		for t, z := range m.Triangles()[:len(cells)] {
			area := m.Area(int32(t))
			for _, v := range z {
				sums[v] = [2]float64{sums[v][0] + area*cells[t].evenWidth, sums[v][1] + area}
			}
		}
		for t, z := range m.Triangles()[:len(cells)] {
			c, a, b, d := &cells[t], sums[z[0]], sums[z[1]], sums[z[2]]
			c.evenWidth = min(max((a[0]+b[0]+d[0])/(a[1]+b[1]+d[1]), narrowest*c.Width), widest*c.Width)
		}
	}
}
