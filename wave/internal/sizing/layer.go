package sizing

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/accuracy"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/open"
	"github.com/swell/swell/wave/internal/singular"
)

// A Whole is the mesh that is computed on. It has the triangles of the domain, and then those of
// the outside of its open sides, if there are any.
type Whole[F mesh.Float] struct {
	Mesh     *mesh.Mesh[F]
	Material medium.Material[F]
	Boundary medium.Boundary
	// Gradients and Shift are G and α of a lumped.Layer on the last triangles.
	Gradients []geometry.Tensor
	Shift     float64
}

// echoShare is the part of the tolerance that each of the layer's two echoes may reach: that of its
// far side, and that of its elements.
const echoShare = 0.12

// profile returns the profile of the layer, given the longest wavelengths on the open sides of the
// slowest and of the fastest kind of wave, and the highest ratio of a solid's speeds there.
//
// Where σ jumps, the elements and the time steps reflect, the more the faster a wave decays within a
// triangle. The first row's rate is kept to the tolerance, and the later rows lie behind its absorption.
func (p *Plan[F]) profile(slowest, fastest, ratio float64) open.Profile {
	degree, width, share := p.forecast.degree, p.forecast.estimate.Width, echoShare*p.goal.tolerance
	first, highest := accuracy.LayerDecay(degree, share), accuracy.SteepestDecay(degree, 5*share)
	if ratio > 0 {
		// In a solid, the elements of a steep layer have slow modes that grow: the sooner, the
		// higher the ratio and the smaller the shift. These bounds come from long runs with noise
		// for data.
		const steepest, ratePerShift = 5.5, 100
		highest = min(highest, steepest/ratio, ratePerShift/ratio*p.shift()*width)
		first = min(first, highest)
	}
	// In a mesh much finer than the wavelength, that rate would stretch the first row to a wavelength at
	// once, and so pass over the near field of a source. Up to σ = ω it keeps about its own depth.
	nearField := 2 * math.Pi * width
	if !p.Steady {
		nearField *= min(1.75, math.Cbrt(p.goal.tolerance/1e-3))
	}
	first = min(first, nearField)
	return open.Profile{
		Width: width * slowest, Rate: first / width * p.Frequency, Highest: highest / width * p.Frequency,
		Suffices: func(extent, depth, stretch float64) bool {
			// The worst echo of the far side grazes the outline over its extent. It comes from the
			// image of a source in that side, at a complex distance. Source and receiver are taken
			// half a wavelength from the outline, and the frequency from the upper half of the
			// pulse.
			const gap, omega = 1, 3 * math.Pi
			along := complex(min(extent/fastest, p.goal.periods), 0)
			across := complex(gap+2*depth/fastest, 2*stretch/fastest/p.Frequency/omega)
			// Head-on, the echoes of several sides add, and a fan may be a little less deep.
			const headOn = 0.77
			decay := min(omega*imag(cmplx.Sqrt(along*along+across*across)), headOn*omega*imag(across))
			return decay >= max(p.LayerFactor, 1)*math.Log(1/share)
		},
	}
}

// shift returns α for a frequency of 1. Waves slower than that are not absorbed. It keeps static
// fields from growing, and a solid needs as much as the tolerance allows.
func (p *Plan[F]) shift() float64 {
	if p.Material.Elastic {
		return min(max(8*math.Sqrt(p.goal.tolerance), 0.15), 1.5)
	}
	return max(math.Sqrt(p.goal.tolerance), 0.01)
}

// addOutside extends the plan's mesh beyond its open sides, and plans again.
func (p *Plan[F]) addOutside(ctx context.Context) error {
	sides, err := medium.FindSides(p.mesh, p.Boundary)
	if err != nil {
		return err
	}
	if len(sides[medium.Open]) == 0 {
		return nil
	}
	var longest, fastest, coarsest float64 // wavelengths of the slowest and of the fastest waves
	var ratio float64
	p.openSides, p.junctions = p.outlineOf(sides[medium.Open]), p.junctionsOf(sides[medium.Open], sides[medium.Absorbing])
	for _, e := range sides[medium.Open] {
		c := &p.cells[p.mesh.EdgeTriangles(e)[0]]
		ratio = max(ratio, c.Ratio)
		longest, fastest, coarsest = max(longest, c.wavelength), max(fastest, c.wavelength*c.fastest), max(coarsest, c.evenWidth*c.wavelength)
	}
	// A row is as deep as the sides of the triangles are long, and should not be much deeper than
	// needed.
	if coarsest > 2*fastest {
		if parts := p.parts(); slices.Max(parts) > p.largestTile() {
			if err := p.makeTiles(ctx, parts); err != nil {
				return err
			}
			return p.addOutside(ctx)
		}
	}
	vertices := int32(len(p.mesh.Vertices()))
	if p.outside, err = open.Attach(p.mesh, p.Boundary, sides[medium.Open], p.profile(longest, fastest, ratio)); err != nil {
		return err
	}
	p.mesh, p.Boundary, p.Material.Origin = p.outside.Mesh, p.outside.Boundary, p.outside.Origin
	newDomain, err := p.survey(ctx)
	if err != nil {
		return err
	}
	p.findPoints(newDomain())
	p.points = slices.DeleteFunc(p.points, func(point singular.Point) bool { return point.Vertex >= vertices })
	return p.choose()
}

// followInside gives the cells of the outside the even width of the nearest one inside, as far as their
// own allows. They then get the same parts, and so stay tiles.
func (p *Plan[F]) followInside() {
	// Waves are at their full strength in a buffer and at the start of the layer, and weaker beyond.
	const nearSlack, farSlack = 1.12, 1.45
	layer := p.outside.BeforeLayer(p.mesh)
	slack := func(t int32) float64 {
		for _, v := range p.mesh.Triangles()[t] {
			if slices.Min(p.mesh.TrianglesAround(v)) < layer {
				return nearSlack
			}
		}
		return farSlack
	}
	reached := make([]bool, len(p.cells))
	var queue []int32
	for t := range int32(len(p.cells)) {
		if reached[t] = !p.cells[t].outside; reached[t] {
			queue = append(queue, t)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, t := range p.mesh.Neighbors(queue[0]) {
			if t >= 0 && !reached[t] {
				c := &p.cells[t]
				c.evenWidth = min(max(p.cells[queue[0]].evenWidth, c.Width/slack(t)), 1.25*c.Width)
				queue, reached[t] = append(queue, t), true
			}
		}
	}
}

// trim separates the domain from the outside, once the layout's mesh is finished.
func (p *Plan[F]) trim(l *Layout[F]) (err error) {
	if l.Whole = (Whole[F]{Mesh: l.Mesh, Material: p.Material, Boundary: p.Boundary}); p.outside == nil {
		return nil
	}
	l.Whole.Gradients, l.Whole.Shift = p.outside.Gradients(l.Mesh), p.Frequency*p.shift()
	l.Warnings = append(l.Warnings, p.outside.Warnings...)
	l.Mesh, err = p.outside.Trim(l.Mesh)
	return err
}
