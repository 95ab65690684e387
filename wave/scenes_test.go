package wave_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/swell/swell/internal/testkit/exact"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// A scene is a point source in a shape whose traces are known, in wavelengths and periods.
type scene struct {
	name         string
	mesh         *mesh.Mesh[float64]
	boundary     map[string]wave.BoundaryKind
	end          float64
	source       exact.Point
	receivers    []exact.Point
	response     func(receiver exact.Point) exact.Response
	namesPoints  bool // in its setup
	countsShadow bool // receivers in deep shadow must meet the tolerance too
}

// An outcome is what a scene gave at a tolerance.
type outcome struct {
	worst, expected float64
	steps           int
	warnings        []string
	description     string
}

var unmoved = testmesh.Placement{Scale: 1}

// play runs a scene in other units and another place. Receivers in deep shadow, which hear less than
// a tenth of what they would without walls, do not count.
func play[F mesh.Float](t testing.TB, s scene, tolerance float64, place testmesh.Placement, speed float64) (o outcome) {
	frequency := speed / place.Scale
	p := shot(s.end/frequency, frequency, testmesh.Place[F](place, s.source.X, s.source.Y))
	for _, r := range s.receivers {
		p.Receivers = append(p.Receivers, testmesh.Place[F](place, r.X, r.Y))
	}
	setup := wave.Setup[F]{
		Tolerance: tolerance, Frequency: frequency, Duration: s.end / frequency, Physics: wave.Sound, Speed: everywhere[F](speed), Boundary: s.boundary,
	}
	if s.namesPoints {
		setup.Points = append(slices.Clone(p.Receivers), p.Sources[0].At)
	}
	model := build(t, testmesh.Placed[F](t, s.mesh, place), setup)
	result, err := model.Run(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	times := make([]float64, len(result.Times))
	for n, time := range result.Times {
		times[n] = time * frequency
	}
	for k, r := range s.receivers {
		want := s.response(r).Trace(times)
		if s.countsShadow || slices.Max(want) > 0.1*slices.Max(exact.Free(s.source, r).Trace(times)) {
			o.worst = max(o.worst, exact.Error(result.Traces[k], want))
		}
	}
	info := model.Info()
	o.expected, o.steps, o.warnings = result.ExpectedError, len(times)-1, result.Warnings
	o.description = fmt.Sprintf("%s: degree %d, %d unknowns, %d triangles in zones, %d steps", s.name, info.Degree, info.Unknowns, info.ZonedTriangles, o.steps)
	return o
}

func between(r *rand.Rand, lo, hi float64) float64 { return lo * math.Pow(hi/lo, r.Float64()) }

// listen draws the source and three receivers, and returns the longest way between them.
func (s *scene) listen(draw func() exact.Point) (longest float64) {
	for s.source = draw(); len(s.receivers) < 3; {
		p := draw()
		if d := math.Hypot(p.X-s.source.X, p.Y-s.source.Y); d > 0.5 {
			s.receivers, longest = append(s.receivers, p), max(longest, d)
		}
	}
	return longest
}

func drawWalls(r *rand.Rand) (map[string]wave.BoundaryKind, float64) {
	if r.IntN(2) == 0 {
		return nil, 1
	}
	return map[string]wave.BoundaryKind{wave.Elsewhere: wave.Dirichlet}, -1
}

// drawBox makes a box of up to so many wavelengths.
func drawBox(t testing.TB, r *rand.Rand, largest float64) (s scene) {
	corner, size := exact.Point{X: between(r, 2, largest), Y: between(r, 2, largest/2)}, between(r, 0.15, 1.5)
	s.mesh = testmesh.Box[float64](t, corner.X, corner.Y, size, r)
	if r.IntN(4) == 0 {
		s.mesh = rectangle[float64](t, corner.X, corner.Y, int(corner.X/size)+1, int(corner.Y/size)+1)
	}
	var sign float64
	s.boundary, sign = drawWalls(r)
	s.end = 3 + between(r, 1, 2.5)*s.listen(func() exact.Point { return exact.Point{X: corner.X * r.Float64(), Y: corner.Y * r.Float64()} })
	s.name = fmt.Sprintf("box %.1f by %.1f, size %.2f, sign %v, end %.1f", corner.X, corner.Y, size, sign, s.end)
	s.response = func(p exact.Point) exact.Response { return exact.Box(corner, s.source, p, sign, s.end) }
	return s
}

// surround sets the end, and returns a radius from which no echo comes back in time.
func (s *scene) surround(r *rand.Rand, nearest, farthest, opening float64) (radius float64) {
	s.listen(func() exact.Point {
		sin, cos := math.Sincos(opening * r.Float64())
		d := between(r, nearest, farthest)
		return exact.Point{X: d * cos, Y: d * sin}
	})
	for _, p := range s.receivers {
		radius = max(radius, math.Hypot(p.X, p.Y)+math.Hypot(s.source.X, s.source.Y))
	}
	s.end = radius + 3 + math.Pi*nearest
	return (s.end + radius) / 2
}

func drawWedge(t testing.TB, r *rand.Rand, farthest float64) (s scene) {
	opening, size := (100+255*r.Float64())*math.Pi/180, between(r, 0.25, 1.2)
	s.mesh = testmesh.PolarMesh[float64](t, testmesh.Polar{Outer: s.surround(r, 0.1, farthest, opening) + size/4, Opening: opening, Size: size, Order: 4, Jitter: r})
	var sign float64
	s.boundary, sign = drawWalls(r)
	s.name = fmt.Sprintf("wedge of %.0f degrees, size %.2f, sign %v, end %.1f", opening*180/math.Pi, size, sign, s.end)
	s.response = func(p exact.Point) exact.Response { return exact.Wedge(opening, s.source, p, sign, s.end) }
	return s
}

func drawCylinder(t testing.TB, r *rand.Rand, largest float64) (s scene) {
	radius := between(r, 0.15, largest)
	size := min(between(r, 0.3, 1), 1.5*radius)
	s.mesh = testmesh.PolarMesh[float64](t, testmesh.Polar{Inner: radius, Outer: s.surround(r, 1.02*radius+0.02, radius+2, 2*math.Pi), Size: size, Order: 4, Jitter: r})
	var sign float64
	s.boundary, sign = drawWalls(r)
	s.name = fmt.Sprintf("cylinder of radius %.2f, size %.2f, sign %v, end %.1f", radius, size, sign, s.end)
	s.response = func(p exact.Point) exact.Response { return exact.Cylinder(radius, s.source, p, sign) }
	return s
}
