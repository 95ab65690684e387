// Package sizing chooses the degree and the mesh on which the lumped elements meet a tolerance
// at the least cost. It divides the user's mesh to suit the local wavelength, and gives each
// singular vertex the rings that it needs.
package sizing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/fem/tiled"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave/internal/accuracy"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/open"
	"github.com/swell/swell/wave/internal/singular"
)

// A Request asks for a tolerance on pulses of a peak frequency over a duration, or else for
// triangles of a size.
type Request[F mesh.Float] struct {
	Tolerance, Frequency, Duration float64
	Size                           float64
	Degree                         int // zero leaves it open; a size needs it

	// Share, unless zero, is the part of the tolerance that the discretization may take.
	Share float64
	// Steady asks for a layer for fields of one frequency, which must absorb their near fields too.
	Steady bool
	// LayerFactor, if above 1, deepens the layer for waves that decay in it so many times slower.
	LayerFactor float64

	Moments bool // moment tensors may act near the free sides of a solid

	// Points, unless there are none, are the only places of sources and receivers.
	Points []mesh.Point[float64]

	Material medium.Material[F]
	Boundary medium.Boundary
	Corners  []nvb.Corner // besides those that are found
	// CheckSize refuses a mesh of about so many triangles of a degree.
	CheckSize func(degree int, triangles float64) error
}

// A Plan is a request with the first choices made. They are cheap, and tell the size of the work.
type Plan[F mesh.Float] struct {
	Request[F]
	mesh                       *mesh.Mesh[F]
	cells                      []cell
	points                     []singular.Point
	goal                       goal
	forecast                   forecast
	floor                      floor
	variance                   float64 // of the stiffness that a triangle may leave unresolved
	openSides, soft, junctions Outline
	visits                     []visit
	ordinary                   float64          // the eigenvalue below which no cap may lie, or zero
	outside                    *open.Outside[F] // nil until a layer has been attached
}

// A Layout is the mesh that a plan makes.
type Layout[F mesh.Float] struct {
	Mesh  *mesh.Mesh[F]
	Whole Whole[F]
	// Open is the open sides, and Soft those at which waves all but vanish.
	Open, Soft Outline
	// Junctions is where open sides meet absorbing ones, or walls of an impedance.
	Junctions  Outline
	Vicinities []Vicinity
	Degree     int
	Corners    []nvb.Corner // those that have rings
	// Frequency is the reference of the estimate. The step must keep the error of a Ricker pulse
	// within Budget for so many Periods, and be no longer than LongestStep periods.
	Frequency, Periods, Budget, LongestStep float64
	Estimate                                accuracy.Estimate
	// Floor is the error that no refinement would remove, and Area that of the domain in square
	// wavelengths. Work is the cost of a product, and Widest the longest edge in wavelengths.
	Floor, Area, Work, Widest float64
	Warnings                  []string
}

// cornerShare is the part of the budget that the corners get, and meshShare that within which
// the mesh is chosen. The rest is left to the zones, which are not known yet. Shares add as squares.
const cornerShare, meshShare = 0.25, 0.93

// New surveys m for a request. Regions of m must not touch at a vertex.
func New[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], r Request[F]) (p *Plan[F], err error) {
	if err := geometry.CheckFolds(m); err != nil {
		return nil, err
	}
	p = &Plan[F]{Request: r, mesh: m}
	if r.Tolerance == 0 {
		md, err := medium.New(m, r.Material)
		if err != nil {
			return nil, err
		}
		p.Frequency, p.Duration = nominalPulse(m, md)
	}
	newDomain, err := p.survey(ctx)
	if err != nil {
		return nil, err
	}
	var area float64
	for t := range p.cells {
		area += p.cells[t].area
	}
	if !(area < mesh.MaxTriangles) { // No triangle holds a square wavelength, and the search could overflow.
		return nil, p.CheckSize(element.MaxDegree, area)
	}
	domain := newDomain()
	p.findPoints(domain)
	p.goal = goal{periods: p.Duration * p.Frequency}
	if r.Tolerance > 0 {
		p.floor = findFloor(m, p.cells, domain.Chords(), p.goal.periods)
		p.floor = append(p.floor, p.limitDetail())
		p.goal.tolerance = meshShare * cmp.Or(r.Share, 1) * p.floor.budget(r.Tolerance)
	}
	return p, p.choose()
}

// findPoints lists the singular vertices, with those that the request gives.
func (p *Plan[F]) findPoints(domain *singular.Domain[F]) {
	p.points = domain.Points()
	for _, c := range p.Corners {
		p.points = append(p.points, singular.Point{Vertex: c.Vertex, Exponents: []float64{c.Exponent}})
	}
}

// longestStep returns the step, in periods, beyond which the modes that zones have slowed would
// be excited, or the damping be followed badly.
func (p *Plan[F]) longestStep() float64 {
	const radians = 0.4
	step := min(radians/(2*math.Pi), StepFor(p.ordinary))
	for t := range p.cells {
		step = min(step, 1/p.cells[t].damping)
	}
	return step
}

// choose finds the cheapest rule for the current mesh, and refuses it if it is too large.
func (p *Plan[F]) choose() error {
	p.forecast = forecast{rule: rule{degree: element.MaxDegree}, triangles: math.Inf(1), cost: math.Inf(1)}
	if p.Tolerance == 0 {
		p.followSize()
	} else if len(p.points) > 0 {
		p.goal.corners = cornerShare * p.goal.tolerance
	}
	for t := range p.cells {
		p.cells[t].spacing, _ = p.cells[t].detail.spacingFor(p.variance)
	}
	for degree := element.MaxDegree; p.Tolerance > 0 && degree >= element.MinLumpedDegree; degree-- {
		if p.Degree != 0 && degree != p.Degree || leastCost(p.cells, degree, p.goal) > p.forecast.cost {
			continue
		}
		samples := drawSamples(p.cells, p.mesh.Neighbors, degree, p.goal.tolerance)
		if f := cheapest(samples, degree, p.goal, p.longestStep()); f.cost < p.forecast.cost {
			p.forecast = f
		}
	}
	return p.CheckSize(p.forecast.degree, p.forecast.triangles)
}

// parts returns the number that the rule gives each triangle.
func (p *Plan[F]) parts() []int {
	parts := make([]int, len(p.cells))
	for t := range parts {
		if p.Tolerance == 0 {
			parts[t] = int(p.partsForSize(p.mesh.Diameter(int32(t))))
		} else {
			parts[t] = int(p.forecast.parts(newDemand(&p.cells[t], p.forecast.degree, p.goal.tolerance)))
		}
	}
	return parts
}

// Refine makes the mesh. It must be called only once.
func (p *Plan[F]) Refine(ctx context.Context) (l Layout[F], err error) {
	if p.Boundary.Has(medium.Open) {
		if err := p.addOutside(ctx); err != nil {
			return l, err
		}
	}
	parts := p.parts()
	for ; slices.Max(parts) > p.largestTile(); parts = p.parts() {
		if err := p.makeTiles(ctx, parts); err != nil {
			return l, err
		}
	}
	if l.Mesh, err = divide(ctx, p.mesh, parts); err != nil {
		return l, err
	}
	l.Degree, l.Estimate, l.Work, l.Floor = p.forecast.degree, p.forecast.estimate, p.forecast.work, p.floor.total()
	l.Frequency, l.Periods, l.Budget, l.LongestStep = p.Frequency, p.goal.periods, p.goal.tolerance/meshShare, p.longestStep()
	for t := range p.cells {
		if p.cells[t].outside {
			break
		}
		l.Area += p.cells[t].area
		l.Widest = max(l.Widest, math.Sqrt(slices.Max(p.cells[t].squares[:]))/float64(parts[t]))
	}
	l.Open, l.Soft, l.Junctions, l.Warnings = p.openSides, p.soft, p.junctions, p.floor.warnings(p.Tolerance)
	if err = p.grade(ctx, &l); err == nil {
		err = p.trim(&l)
	}
	return l, err
}

// largestTile returns the most parts of the last division. A medium that varies much within the
// triangles is followed better by smaller tiles.
func (p *Plan[F]) largestTile() int {
	var area, varied float64
	for t := range p.cells {
		if area += p.cells[t].area; p.cells[t].fastest > 1.25*max(1, p.cells[t].Ratio) && p.cells[t].damping == 0 {
			varied += p.cells[t].area
		}
	}
	if varied > area/2 {
		return tiled.MaxSide / 2
	}
	return tiled.MaxSide
}

// makeTiles divides the mesh part of the way, so that the rest can be done in tiles that the
// operator takes, and plans again. The first round is as even as it can be, since all the pieces
// of a triangle inherit its shape.
func (p *Plan[F]) makeTiles(ctx context.Context, parts []int) (err error) {
	most, tile := slices.Max(parts), p.largestTile()
	up := func(a, b int) int { return (a + b - 1) / b }
	first := min(up(most, tile), tiled.MaxSide)
	for other := first + 1; other <= min(2*most/tile, tiled.MaxSide); other++ {
		if other*up(most, other) < first*up(most, first) {
			first = other
		}
	}
	for t, n := range parts {
		if parts[t] = first; 5*n < 2*most {
			parts[t] = up(n*first, most)
		}
	}
	if p.mesh, err = divide(ctx, p.mesh, parts); err != nil {
		return err
	}
	if _, err = p.survey(ctx); err != nil {
		return err
	}
	return p.choose()
}

// divide needs no limit of its own, as the plan has checked its forecast.
func divide[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], parts []int) (*mesh.Mesh[F], error) {
	return nvb.Divide(ctx, m, func(t int32) int { return parts[t] }, nvb.Limits{MaxTriangles: mesh.MaxTriangles})
}
