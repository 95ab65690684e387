package wave_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/testkit/exact"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave"
)

func TestToleranceIsMet(t *testing.T) {
	t.Parallel()
	prop.Both(t, meetsTolerance[float32], meetsTolerance[float64])
}

func meetsTolerance[F mesh.Float](t *testing.T) {
	r := rand.New(rand.NewPCG(2, uint64(byPrecision[F](1, 2))))
	for _, s := range []scene{drawBox(t, r, 6), drawWedge(t, r, 0.7), drawCylinder(t, r, 0.5)} {
		tolerance := byPrecision[F](1e-2, 3e-3)
		o := play[F](t, s, tolerance, testmesh.Placement{Turn: 1, Scale: 0.01, X: 0.1}, 1500)
		assert.Less(t, o.worst, o.expected, o.description)
		assert.Greater(t, o.worst, tolerance/100, o.description)
		assert.LessOrEqual(t, o.expected, tolerance, o.description)
		assert.Empty(t, o.warnings, o.description)
	}
}

// flawedBoxes returns an even box, and the like with a short edge, a thin film and a fine spot.
func flawedBoxes(t testing.TB, width, height float64) map[string]*mesh.Mesh[float64] {
	even := testmesh.Box[float64](t, width, height, 0.65, nil)
	middle, _, err := even.Locate(point{X: width / 2, Y: height / 2})
	require.NoError(t, err)
	from, to := even.Points(middle)[0], even.Points(middle)[1]
	speck := reshaped(t, even, func(p point) point {
		if p == from {
			return point{X: to.X + (from.X-to.X)/150, Y: to.Y + (from.Y-to.Y)/150}
		}
		return p
	}, nil)
	// The film is a row of triangles, squeezed to a hundredth of a wavelength.
	row := height / math.Round(height/0.65/0.87)
	lower := row * math.Floor(height/2/row)
	sliver := reshaped(t, even, func(p point) point {
		if p.Y > lower+row/2 {
			p.Y = lower + 0.01 + (p.Y-lower-row)*(height-lower-0.01)/(height-lower-row)
		}
		return p
	}, nil)
	patch, err := nvb.Divide(t.Context(), even, func(i int32) int {
		return 1 + 9*int(max(0, 2-math.Ceil(even.Centroid(i).Distance(from)/0.7)))
	}, nvb.Limits{})
	require.NoError(t, err)
	return map[string]*mesh.Mesh[float64]{"even": even, "speck": speck, "sliver": sliver, "patch": patch}
}

func TestSmallTrianglesCostNeitherTheStepNorTheTolerance(t *testing.T) {
	t.Parallel()
	corner, steps := exact.Point{X: 5, Y: 4}, map[string]float64{}
	s := scene{end: 8, source: exact.Point{X: 1.1, Y: 0.9}, receivers: []exact.Point{{X: 4.2, Y: 3.1}, {X: 2.5, Y: 2}}}
	s.response = func(p exact.Point) exact.Response { return exact.Box(corner, s.source, p, 1, s.end) }
	for s.name, s.mesh = range flawedBoxes(t, corner.X, corner.Y) {
		o := play[float32](t, s, 3e-3, unmoved, 1)
		assert.Less(t, o.worst, 3e-3, o.description)
		assert.Empty(t, o.warnings, o.description)
		steps[s.name] = float64(o.steps)
	}
	assert.Less(t, steps["speck"], 1.3*steps["even"])
	assert.Less(t, steps["sliver"], 1.3*steps["even"])
	assert.Less(t, steps["patch"], 3*steps["even"])
}

// BenchmarkFlawedMeshes times the model and its run.
func BenchmarkFlawedMeshes(b *testing.B) {
	meshes := flawedBoxes(b, 12, 10)
	for _, name := range []string{"even", "speck", "sliver", "patch"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run(b, build(b, meshes[name], setup{Tolerance: 1e-3, Frequency: 1, Duration: 12}), shot(12, 1, point{X: 3.3, Y: 5.1}))
			}
		})
	}
}

func TestPlanFollowsTheMeshAndTheMedium(t *testing.T) {
	t.Parallel()
	s := setup{Tolerance: 0.01, Frequency: 1, Duration: 10}
	assert.Equal(t, 2, build(t, rectangle[float64](t, 2, 2, 60, 60), s).Info().Degree, "a mesh that is fine already")

	// A slow layer is refined, and its surroundings are not. The triangles are wide enough for whole parts to show that.
	s.Speed = wave.Property[float64]{wave.Elsewhere: func(p point) float64 { return 3 - 2*max(0, min(1, math.Floor(3-p.Y))) }}
	fine := build(t, rectangle[float64](t, 8, 8, 4, 4), s).Info().Mesh.Fine()
	width := func(y float64) float64 {
		triangle, _, err := fine.Locate(point{X: 3.1, Y: y})
		require.NoError(t, err)
		return fine.Diameter(triangle)
	}
	assert.Greater(t, width(6.3), 2*width(0.4))
}

func TestPromiseWarnsWhereItCannotBeKept(t *testing.T) {
	t.Parallel()
	s := setup{Tolerance: 0.01, Frequency: 1, Duration: 6}
	model, source := build(t, rectangle[float64](t, 3, 2, 3, 2), s), point{X: 1, Y: 0.7}
	warnings := func(p problem) string { return strings.Join(run(t, model, p).Warnings, "\n") }
	assert.Empty(t, warnings(shot(6, 1, source)))
	assert.Empty(t, warnings(shot(6, 0.6, source)))
	assert.Contains(t, warnings(shot(300, 1, source)), "raise Duration")
	assert.Contains(t, warnings(shot(6, 2, source)), "raise Frequency")
	assert.Contains(t, warnings(problem{End: 6, Initial: gaussian[float64](1, 1, 0.05)}), "raise Frequency")
	assert.Empty(t, warnings(problem{End: 6, Initial: gaussian[float64](1.5, 1, 0.3)}))

	ring := testmesh.Polar{Inner: 1, Outer: 2, Size: 0.5}
	assert.Contains(t, strings.Join(build(t, testmesh.PolarMesh[float64](t, ring), s).Info().Warnings, ""), "gmsh -order 2")
	ring.Order = 3
	assert.Empty(t, build(t, testmesh.PolarMesh[float64](t, ring), s).Info().Warnings)

	single := wave.Setup[float32]{Tolerance: 1e-6, Frequency: 1, Duration: 3}
	assert.Contains(t, strings.Join(build(t, rectangle[float32](t, 1, 1, 1, 1), single).Info().Warnings, ""), "use float64")
}

func TestToleranceRefusesBadInput(t *testing.T) {
	t.Parallel()
	m := rectangle[float64](t, 1, 1, 2, 2)
	try := func(m *mesh.Mesh[float64], s setup) error {
		_, err := wave.NewModel(t.Context(), m, s)
		return err
	}
	for _, tolerance := range []float64{-0.1, 1, math.NaN()} {
		refused(t, try(m, setup{Tolerance: tolerance, Frequency: 1, Duration: 1}), wave.ErrInvalid, "between 0 and 1")
	}
	refused(t, try(m, setup{Tolerance: 0.01, Frequency: 1}), wave.ErrInvalid, "Duration")
	refused(t, try(m, setup{Tolerance: 0.01, Frequency: 1, Duration: 1, Degree: 1}), wave.ErrInvalid, "Degree is 1")
	refused(t, try(m, setup{Tolerance: 0.01, Frequency: 1e4, Duration: 1}), mesh.ErrTooLarge, "triangles of degree")
	refused(t, try(m, setup{Tolerance: 0.01, Frequency: 1e200, Duration: 1}), mesh.ErrTooLarge, "triangles of degree")

	edge := m.BoundaryEdges()[0]
	inward := m.Centroid(m.EdgeTriangles(edge)[0])
	dx, dy := inward.Sub(m.Vertices()[m.Edges()[edge][0]])
	folded, err := m.WithCurves([]mesh.Curve{{Edge: edge, Offsets: []point{{X: 3 * dx, Y: 3 * dy}}}})
	require.NoError(t, err)
	refused(t, try(folded, setup{Tolerance: 0.01, Frequency: 1, Duration: 1}), mesh.ErrInvalid, "fold")
}

// lumpedRates divides a mesh by 2 and by 4, with steps so short that they do not count.
func lumpedRates(t *testing.T, m *mesh.Mesh[float64], s setup, p problem) {
	s.Space, p.End, p.Steps = wave.Lumped, 0.05, 50
	for s.Degree = 2; s.Degree <= 4; s.Degree++ {
		var errors []assembly.Norms
		for _, parts := range []int{2, 4} {
			divided, err := nvb.Divide(t.Context(), m, func(int32) int { return parts }, nvb.Limits{})
			require.NoError(t, err)
			errors = append(errors, solve(t, divided, s, p).Error)
		}
		_, l2 := rates(errors[0], errors[1])
		t.Logf("degree %d: L2 error %.1e at rate %.2f", s.Degree, errors[1].L2, l2)
		assert.InDelta(t, s.Degree+1, l2, 0.2)
	}
}

func TestLumpedRatesWithAllData(t *testing.T) {
	t.Parallel()
	s, p := manufactured()
	lumpedRates(t, rectangle[float64](t, 1, 1, 2, 2), s, p)
}

// On the disk, a plane wave is held on the circle and driven through a damped medium.
func TestLumpedRatesOnCurves(t *testing.T) {
	t.Parallel()
	s, p := manufactured()
	s.Boundary, p.Boundary = soft, map[string]data{wave.Elsewhere: p.Boundary["left"]}
	lumpedRates(t, testmesh.Disk[float64](t, 2, 4), s, p)
}

func TestLumpedStepsAreOfFourthOrder(t *testing.T) {
	t.Parallel()
	s, _ := manufactured()
	s.Space, s.Degree, s.Corners = wave.Lumped, 3, []wave.Corner[float64]{{At: point{X: 0.5, Y: 0.5}}}
	model, pulse := build(t, rectangle[float64](t, 1, 1, 4, 4), s), wave.Ricker(2)
	shape := func(p point) float64 { return math.Sin(p.X + 2*p.Y) }
	p := shot(1.2, 2, point{X: 0.3, Y: 0.6})
	p.Force = data{General: func(p point, t float64) float64 { return shape(p) * pulse(t-0.1*p.X) }}
	p.Boundary = map[string]data{"left": wave.Separable(shape, pulse), "right": wave.Separable(shape, pulse), "top": p.Force}
	var finals [][]float64
	for p.Steps = int(p.End/model.Info().Step) + 1; len(finals) < 3; p.Steps *= 2 {
		finals = append(finals, run(t, model, p).Final)
	}
	rate := math.Log2(distance(finals[1], finals[0]) / distance(finals[2], finals[1]))
	t.Logf("rate %.2f", rate)
	assert.InDelta(t, 4, rate, 0.3)
}

func TestLumpedModes(t *testing.T) {
	t.Parallel()
	prop.Both(t, lumpedModes[float32], lumpedModes[float64])
}

// The L-shape's values are those of Fox, Henrici and Moler, for arms of the width ½. The disk's are
// the squared zeros of Bessel's functions.
func lumpedModes[F mesh.Float](t *testing.T) {
	s := wave.Setup[F]{Tolerance: byPrecision[F](1e-3, 1e-6), Boundary: soft}
	assert.Less(t, spectrumError(t, "L-shape", mesh.LShape[F](), s, wave.Eigenproblem[F]{}, 4*9.6397238440219, 4*15.197251926454, 8*math.Pi*math.Pi), 2*s.Tolerance)
	assert.Less(t, spectrumError(t, "disk", testmesh.Disk[F](t, 3, 5), s, wave.Eigenproblem[F]{}, 5.783185962946783, 14.681970642123893, 14.681970642123893), 2*s.Tolerance)
}

func TestCornersOfMaterialsAndCracksAreGraded(t *testing.T) {
	t.Parallel()
	exponents := func(m *mesh.Mesh[float64], s setup) (all []float64) {
		s.Tolerance, s.Frequency, s.Duration = 1e-3, 2, 2
		for _, c := range build(t, m, s).Info().Corners {
			all = append(all, c.Exponent)
		}
		return all
	}
	assert.InDelta(t, 0.5, slices.Min(exponents(mesh.Slit[float64](), setup{})), 1e-6)

	// Kellogg's checkerboard of the contrast R has the exponent (4/π) atan √(1/R).
	board := wave.Property[float64]{wave.Elsewhere: func(p point) float64 { return 3 + 2*math.Copysign(1, (p.X-0.5)*(p.Y-0.5)) }}
	assert.InDelta(t, 4/math.Pi*math.Atan(math.Sqrt(0.2)), slices.Min(exponents(rectangle[float64](t, 1, 1, 2, 2), setup{Density: board})), 1e-4)
}
