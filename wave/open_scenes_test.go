package wave_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave"
)

// reshaped returns m with its vertices moved, and with the boundary edges whose middles pass a test
// as the group "door".
func reshaped(t testing.TB, m *mesh.Mesh[float64], move func(point) point, isDoor func(point) bool) *mesh.Mesh[float64] {
	vertices, door := slices.Clone(m.Vertices()), mesh.Group{Name: "door", Dim: 1}
	for _, e := range m.BoundaryEdges() {
		a, b := vertices[m.Edges()[e][0]], vertices[m.Edges()[e][1]]
		if isDoor != nil && isDoor(point{X: (a.X + b.X) / 2, Y: (a.Y + b.Y) / 2}) {
			door.Edges = append(door.Edges, m.Edges()[e])
		}
	}
	for v := 0; move != nil && v < len(vertices); v++ {
		vertices[v] = move(vertices[v])
	}
	moved, err := mesh.New(vertices, m.Triangles(), append(slices.Clone(m.Groups()), door)...)
	require.NoError(t, err)
	return moved
}

// polygon returns the regular one around the origin, with each of its sectors in parts² triangles.
func polygon(t testing.TB, sides int, radius float64, parts int) *mesh.Mesh[float64] {
	vertices, triangles := []point{{}}, [][3]int32{}
	for k := range sides {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(sides))
		vertices, triangles = append(vertices, point{X: radius * cos, Y: radius * sin}), append(triangles, [3]int32{0, int32(k + 1), int32((k+1)%sides + 1)})
	}
	m, err := mesh.New(vertices, triangles)
	require.NoError(t, err)
	m, err = nvb.Divide(t.Context(), m, func(int32) int { return parts }, nvb.Limits{})
	require.NoError(t, err)
	return m
}

// An openShape is a small domain with open sides, and a source in it.
type openShape struct {
	mesh   *mesh.Mesh[float64]
	setup  func(s *openSetup)
	source point
}

// An openSetup holds what the shapes vary, for either precision.
type openSetup struct {
	boundary       map[string]wave.BoundaryKind
	impedance      map[string]float64
	speed, density map[string]float64
	damping        float64
}

func openShapes(t testing.TB) map[string]openShape {
	jitter := rand.New(rand.NewPCG(3, 4))
	box := testmesh.Box[float64](t, 3, 2.6, 0.9, jitter)
	walls := func(kinds map[string]wave.BoundaryKind) func(*openSetup) {
		return func(s *openSetup) { maps.Copy(s.boundary, kinds) }
	}
	// In the layered box, a fast block stands on the interface and reaches the open side with a corner.
	layered := rectangle[float64](t, 3, 3, 4, 4)
	lower, block := mesh.Group{Name: "lower", Dim: 2}, mesh.Group{Name: "block", Dim: 2}
	for i := range int32(len(layered.Triangles())) {
		if c := layered.Centroid(i); c.Y < 1.5 {
			lower.Triangles = append(lower.Triangles, i)
		} else if c.X > 2.25 && c.Y < 2.25 && c.Y-1.5 < c.X-2.25 {
			block.Triangles = append(block.Triangles, i)
		}
	}
	layered, err := mesh.New(layered.Vertices(), layered.Triangles(), lower, block)
	require.NoError(t, err)
	return map[string]openShape{
		"box":      {box, walls(nil), point{X: 1.2, Y: 1.1}},
		"circle":   {testmesh.PolarMesh[float64](t, testmesh.Polar{Outer: 1.6, Size: 0.7, Order: 2, Jitter: jitter}), walls(nil), point{X: 0.3, Y: 0.2}},
		"chords":   {testmesh.PolarMesh[float64](t, testmesh.Polar{Outer: 1.6, Size: 0.4, Jitter: jitter}), walls(nil), point{X: 0.3, Y: 0.2}},
		"pentagon": {polygon(t, 5, 1.7, 2), walls(nil), point{X: 0.3, Y: 0.2}},
		"triangle": {polygon(t, 3, 2, 3), walls(nil), point{X: 0.3, Y: 0.2}},
		"soft top": {box, walls(map[string]wave.BoundaryKind{"top": wave.Dirichlet}), point{X: 1.2, Y: 1.1}},
		"duct":     {box, walls(map[string]wave.BoundaryKind{"top": wave.Neumann, "bottom": wave.Neumann}), point{X: 1.2, Y: 1.1}},
		"slope":    {reshaped(t, box, func(p point) point { return point{X: p.X, Y: p.Y * (1 + 0.1*p.X)} }, nil), walls(map[string]wave.BoundaryKind{"top": wave.Neumann}), point{X: 1.2, Y: 1.1}},
		"ground":   {box, func(s *openSetup) { s.impedance = map[string]float64{"bottom": 0.3} }, point{X: 1.2, Y: 1.1}},
		"damped":   {box, func(s *openSetup) { s.damping = 0.3 }, point{X: 1.2, Y: 1.1}},
		"interface": {layered, func(s *openSetup) {
			s.speed, s.density = map[string]float64{"": 1, "lower": 1.6, "block": 1.3}, map[string]float64{"": 1, "lower": 2, "block": 8}
		}, point{X: 1.2, Y: 1.9}},
		"door": {
			reshaped(t, rectangle[float64](t, 1.5, 3, 2, 4), nil, func(p point) bool { return p.X == 1.5 && math.Abs(p.Y-1.5) < 0.75 }),
			walls(map[string]wave.BoundaryKind{wave.Elsewhere: wave.Neumann, "door": wave.Open}), point{X: 0.7, Y: 1.1},
		},
	}
}

func constants[F mesh.Float](values map[string]float64) wave.Property[F] {
	property := wave.Property[F]{}
	for key, value := range values {
		property[key] = wave.Constant(F(value))
	}
	return property
}

// afterPulse runs a shape for so many steps, and returns the largest value of its field in each tenth
// of them after the pulse has left, over that of the pulse.
func afterPulse[F mesh.Float](t testing.TB, shape openShape, tolerance float64, steps int) (tenths [10]float64) {
	s := openSetup{boundary: map[string]wave.BoundaryKind{wave.Elsewhere: wave.Open}}
	shape.setup(&s)
	setup := wave.Setup[F]{
		Tolerance: tolerance, Frequency: 1, Duration: 8, Physics: wave.Sound, Boundary: s.boundary, Impedance: s.impedance,
		Speed: constants[F](s.speed), Density: constants[F](s.density),
	}
	if s.damping > 0 {
		setup.Damping = everywhere[F](s.damping)
	}
	model := build(t, testmesh.Placed[F](t, shape.mesh, unmoved), setup)
	require.Empty(t, slices.DeleteFunc(slices.Clone(model.Info().Warnings), func(w string) bool { return strings.Contains(w, "does not go on outside") }))
	p := shot(float64(steps)*model.Info().Step, 1, at[F](shape.source.X, shape.source.Y))
	var pulse float64
	p.Observe = func(f *wave.Frame[F]) error {
		if tenth := 10 * (f.Step - 1) / f.Steps; f.Time < 3 {
			pulse = max(pulse, math.Abs(peak(f.Coefficients())))
		} else if f.Time > 20 && f.Step%97 == 0 {
			tenths[tenth] = max(tenths[tenth], math.Abs(peak(f.Coefficients()))/pulse)
		}
		return nil
	}
	_, err := model.Run(t.Context(), p)
	require.NoError(t, err)
	return tenths
}
