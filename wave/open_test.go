package wave_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/exact"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

var allOpen = kinds{wave.Elsewhere: wave.Open}

// mirrored returns the response of a source and its image in the line y = height + slope x.
func mirrored(source exact.Point, height, slope, sign float64) func(exact.Point) exact.Response {
	gap := 2 * (height + slope*source.X - source.Y) / (1 + slope*slope)
	image := exact.Point{X: source.X - slope*gap, Y: source.Y + gap}
	return func(p exact.Point) exact.Response {
		return func(k float64) complex128 { return exact.Free(source, p)(k) + complex(sign, 0)*exact.Free(image, p)(k) }
	}
}

// openScenes returns the open shapes that have exact traces.
func openScenes(t testing.TB) (scenes []scene) {
	shapes := openShapes(t)
	for _, name := range []string{"box", "circle", "chords", "pentagon", "triangle", "soft top", "slope"} {
		shape, s := shapes[name], openSetup{boundary: kinds{wave.Elsewhere: wave.Open}}
		shape.setup(&s)
		source := exact.Point(shape.source)
		c := scene{name: name, mesh: shape.mesh, boundary: s.boundary, end: 9, source: source, response: mirrored(source, 0, 0, 0)}
		c.receivers = []exact.Point{{X: source.X - 0.9, Y: source.Y + 0.5}, {X: source.X + 0.7, Y: source.Y - 0.6}}
		switch name {
		case "soft top":
			c.response = mirrored(source, 2.6, 0, -1)
		case "slope":
			c.response = mirrored(source, 2.6, 0.26, 1)
		}
		scenes = append(scenes, c)
	}
	return scenes
}

func TestOpenSidesLetWavesOut(t *testing.T) {
	t.Parallel()
	for k, s := range openScenes(t) {
		player := [...]func(testing.TB, scene, float64, testmesh.Placement, float64) outcome{play[float32], play[float64]}[k%2]
		o := player(t, s, 5e-3, testmesh.Placement{Turn: float64(k), Scale: 20, X: 300}, 340)
		assert.Less(t, o.worst, 5e-3, o.description)
		assert.Empty(t, o.warnings, o.description)
	}
}

// A door as wide as its room, in walls that go on as its baffle, has no exact trace. So a second room
// stands for the outside, with the walls' backs for its own wall.
func TestDoorOpensOnAHalfPlane(t *testing.T) {
	t.Parallel()
	door := openShapes(t)["door"].mesh
	both := rectangle[float64](t, 3, 3, 4, 4)
	vertices, triangles := append([]point{}, both.Vertices()...), append([][3]int32{}, both.Triangles()...)
	for v, p := range both.Vertices() {
		if p.X != 1.5 || math.Abs(p.Y-1.5) < 1 {
			continue
		}
		vertices = append(vertices, p)
		for _, i := range both.TrianglesAround(int32(v)) {
			for k := range 3 {
				if both.Centroid(i).X > 1.5 && triangles[i][k] == int32(v) {
					triangles[i][k] = int32(len(vertices) - 1)
				}
			}
		}
	}
	both, err := mesh.New(vertices, triangles)
	require.NoError(t, err)
	both = reshaped(t, both, nil, func(p point) bool { return p.X > 1.5 })

	s := setup{Tolerance: 3e-3, Frequency: 1, Duration: 8, Boundary: kinds{"door": wave.Open}}
	p := shot(8, 1, point{X: 0.7, Y: 1.1}, point{X: 1.2, Y: 2}, point{X: 0.2, Y: 0.3})
	p.Steps = 700
	got, want := solve(t, door, s, p), solve(t, both, s, p)
	assert.Empty(t, got.Warnings)
	for k := range p.Receivers {
		assert.Less(t, distance(want.Traces[k], got.Traces[k]), 3e-3)
	}
}

// In a domain of a wavelength, the layer is thin, and a receiver in a corner hears all of its sides.
func TestSmallOpenDomains(t *testing.T) {
	t.Parallel()
	s := scene{boundary: allOpen, end: 6, source: exact.Point{X: 0.5, Y: 0.45}, receivers: []exact.Point{{X: 1.05, Y: 0.05}, {X: 0.1, Y: 1}}}
	s.response = mirrored(s.source, 0, 0, 0)
	for _, cells := range []int{2, 8} {
		s.mesh = rectangle[float64](t, 1.1, 1.1, cells, cells)
		o := play[float32](t, s, 1e-3, unmoved, 1)
		assert.Less(t, o.worst, 1e-3, o.description)
		assert.Empty(t, o.warnings)
	}
	s.source.X = 0.1
	assert.Contains(t, strings.Join(play[float32](t, s, 0.03, unmoved, 1).warnings, ""), "move the side further out")
}

func TestLayerShowsInNoResult(t *testing.T) {
	t.Parallel()
	m := rectangle[float64](t, 3, 3, 3, 3)
	model := build(t, m, setup{Tolerance: 0.01, Frequency: 1, Duration: 10, Boundary: allOpen})
	p := shot(10, 1, point{X: 1.4, Y: 1.6})
	p.RecordEnergy = true
	result := run(t, model, p)
	lo, hi := model.Space().Fine().Mesh().Bounds()
	assert.Equal(t, [2]point{{}, {X: 3, Y: 3}}, [2]point{lo, hi})
	assert.Len(t, result.Final, model.Space().Fine().Dim())
	assert.Len(t, model.Space().Fine().Mesh().Groups(), len(m.Groups()))
	assert.Less(t, math.Abs(result.Energy[len(result.Energy)-1]), 1e-6*peak(result.Energy))
	_, err := model.Run(t.Context(), shot(1, 1, point{X: 3.3, Y: 1}))
	assert.ErrorIs(t, err, mesh.ErrOutside)
}

func TestOpenSidesStayQuiet(t *testing.T) {
	t.Parallel()
	shapes := openShapes(t)
	for _, name := range []string{"circle", "interface"} {
		tenths := afterPulse[float32](t, shapes[name], 0.03, 3000)
		assert.Less(t, tenths[9], 1e-4, name)
	}
}

func TestOpenSidesWarnOrRefuse(t *testing.T) {
	t.Parallel()
	s := setup{Tolerance: 0.03, Frequency: 1, Duration: 6, Boundary: allOpen}
	result := solve(t, mesh.LShape[float64](), s, shot(6, 1, point{X: -0.2, Y: -0.2}))
	assert.Contains(t, strings.Join(result.Warnings, ""), "could come back")
	assert.Less(t, math.Abs(peak(result.Final)), 0.01)

	m := rectangle[float64](t, 1, 1, 2, 2)
	refused(t, wave.Check(m, setup{Frequency: 1, Boundary: allOpen}, problem{End: 1}), wave.ErrInvalid, "set Tolerance")
	refused(t, wave.Check(m, s, problem{End: 1, Boundary: map[string]data{"left": wave.Separable(wave.Constant(1.0), math.Sin)}}), wave.ErrInvalid, "open side")
	refused(t, wave.Check(m, setup{Impedance: map[string]float64{"left": 0}}, problem{End: 1}), wave.ErrInvalid, `impedance of "left"`)
	refused(t, wave.Check(m, setup{Impedance: map[string]float64{"left": 1}, Boundary: kinds{"left": wave.Dirichlet}}, problem{End: 1}), wave.ErrInvalid, "one of the two")
	_, err := wave.Modes(t.Context(), m, setup{Tolerance: 0.01, Boundary: allOpen}, wave.Eigenproblem[float64]{Count: 1})
	refused(t, err, wave.ErrInvalid, "is open")
}

// A plane pulse comes back from a wall with the factor (Z − ρc)/(Z + ρc) in its pressure, and the
// opposite in its displacement. The softest walls damp within a small part of a step.
func TestImpedanceWallsReflectByTheirFactor(t *testing.T) {
	t.Parallel()
	const density, speed = 2, 1.5
	m := rectangle[float64](t, 6, 0.25, 24, 1)
	pulse := func(x float64) float64 { return math.Exp(-(x - 3) * (x - 3) / 0.16) }
	p := problem{
		End: 4, Receivers: []point{{X: 3, Y: 0.2}}, Initial: func(p point) float64 { return pulse(p.X) },
		Velocity: func(p point) float64 { return speed * (p.X - 3) / 0.08 * pulse(p.X) },
	}
	for _, physics := range []wave.Physics{wave.Sound, wave.Shear} {
		for _, z := range []float64{1e-5, 1, 9, 1e5} {
			for _, s := range []setup{{Tolerance: 1e-3, Frequency: 1.2, Duration: 4}, {Size: 0.1, Degree: 2}} {
				if s.Degree > 0 && z != 9 {
					continue
				}
				s.Physics, s.Density, s.Speed, s.Impedance = physics, everywhere[float64](density), everywhere[float64](speed), map[string]float64{"right": z}
				want, trace := (z-density*speed)/(z+density*speed), solve(t, m, s, p).Traces[0]
				if physics == wave.Shear {
					want = -want
				}
				assert.InDelta(t, want, trace[len(trace)-1], 1e-3, "%v, Z = %v, degree %d", physics, z, s.Degree)
			}
		}
	}
}
