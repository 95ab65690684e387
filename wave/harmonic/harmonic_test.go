package harmonic_test

import (
	"context"
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/harmonic"
)

type (
	setup   = wave.Setup[float64]
	problem = harmonic.Problem[float64]
	load    = harmonic.Load[float64]
	kinds   = map[string]wave.BoundaryKind
)

func from[F mesh.Float](source point) []harmonic.Load[F] {
	return []harmonic.Load[F]{harmonic.PointLoad(narrow[F](source)[0])}
}

func planeWave[F mesh.Float](angle float64) []harmonic.Load[F] {
	return []harmonic.Load[F]{{PlaneWaves: []harmonic.PlaneWave{{Angle: angle, Amplitude: 1}}}}
}

func TestCylindersScatterAsTheSeriesSays(t *testing.T) {
	for _, c := range cylinders {
		t.Run(c.kind+"/float64", func(t *testing.T) { testCylinder[float64](t, c, 1e-3) })
		t.Run(c.kind+"/float32", func(t *testing.T) { testCylinder[float32](t, c, 1e-2) })
	}
}

func testCylinder[F mesh.Float](t *testing.T, c cylinder, tolerance float64) {
	const k, forward = 3.0, 5
	directions, receivers := allRound(48), []point{{X: -1.3, Y: 0.4}, {X: 0.01, Y: -2.003}, {X: 30, Y: 7}}
	m, s := around[F](t, c, tolerance, nil)
	r := solve(t, m, s, harmonic.Problem[F]{
		Frequencies: []float64{k / (2 * math.Pi)}, Loads: planeWave[F](directions[forward]), Directions: directions, Receivers: narrow[F](receivers...),
	})
	assert.Empty(t, r.Warnings)
	pattern := r.Responses[0][0].FarField
	miss := distance(pattern, func(i int) complex128 { return c.pattern(k, directions[i]-directions[forward]) })
	assert.Less(t, miss, tolerance)
	assert.Less(t, worstReceiver(r.Responses[0], func(_, i int) complex128 { return c.inPlaneWave(k, directions[forward], receivers[i]) }), tolerance)

	// By the optical theorem, the forward amplitude tells the power taken from the wave. All of it is
	// scattered, unless a lining absorbs some.
	var scattered float64
	for _, u := range pattern {
		scattered += real(u*cmplx.Conj(u)) * 2 * math.Pi / float64(len(pattern))
	}
	taken := -math.Sqrt(8*math.Pi/k) * real(cmplx.Rect(1, math.Pi/4)*pattern[forward])
	if t.Logf("tolerance %g: far field %.1e, optical theorem %.1e", tolerance, miss, scattered/taken-1); c.kind == "lined" {
		assert.Less(t, scattered, 0.8*taken)
	} else {
		assert.InEpsilon(t, taken, scattered, tolerance)
	}
}

func TestSweepOfARoom(t *testing.T) {
	t.Run("float64", testSweepOfARoom[float64])
	t.Run("float32", testSweepOfARoom[float32])
}

func testSweepOfARoom[F mesh.Float](t *testing.T) {
	const speed, density, damping, tolerance = 340, 1.2, 30, 1e-3
	sources, receivers := []point{{X: 0.7, Y: 0.5}, {X: 3, Y: 1.2}}, []point{{X: 2.4, Y: 1.7}, {X: 0.72, Y: 0.55}}
	frequencies, done := spaced(180, 20, 200), 0
	r := solve(t, testmesh.Box[F](t, 3, 2, 0.7, nil),
		wave.Setup[F]{Physics: wave.Sound, Tolerance: tolerance, Speed: uniform[F](speed), Density: uniform[F](density), Damping: uniform[F](damping)},
		harmonic.Problem[F]{
			Frequencies: frequencies, Loads: append(from[F](sources[0]), from[F](sources[1])...), Receivers: narrow[F](receivers...),
			Progress: func(count, _ int) { done = count },
		})
	assert.Empty(t, r.Warnings)
	assert.Equal(t, len(frequencies), done)
	assert.Less(t, r.Factorizations, 20)
	for load, responses := range r.Responses {
		assert.Less(t, worstReceiver(responses, func(k, i int) complex128 {
			omega := 2 * math.Pi * frequencies[k]
			return density * guided(complex(omega*omega, omega*damping/density)/(speed*speed), 3, 2, sources[load], receivers[i])
		}), tolerance)
	}
}

func TestSweepOfAPlaneWave(t *testing.T) {
	c, frequencies, directions := cylinder{kind: "soft"}, spaced(0.25, 0.5, 40), allRound(8)
	m, s := around[float64](t, c, 1e-2, nil)
	r := solve(t, m, s, problem{Frequencies: frequencies, Loads: planeWave[float64](0), Directions: directions})
	assert.Less(t, r.Factorizations, 10)
	for k, response := range r.Responses[0] {
		assert.Less(t, distance(response.FarField, func(i int) complex128 { return c.pattern(2*math.Pi*frequencies[k], directions[i]) }), 1e-2)
	}
}

// A piston drives a duct that ends in an impedance, so the field is two plane waves.
func TestDrivenSides(t *testing.T) {
	const length, speed, density, impedance, frequency, data = 2, 3, 2, 15, 2.2, 1 + 2i
	k, m := 2*math.Pi*frequency/speed, testmesh.Box[float64](t, length, 0.5, 0.3, nil)
	for _, physics := range []wave.Physics{wave.Shear, wave.Sound} {
		kappa, echo := float64(density*speed*speed), complex128((density*speed-impedance)/float64(density*speed+impedance))
		if physics == wave.Sound {
			kappa, echo = 1.0/density, -echo
		}
		shape := func(x float64, sign complex128) complex128 {
			return cmplx.Rect(1, k*x) + sign*echo*cmplx.Rect(1, k*(2*length-x))
		}
		for kind, scale := range map[wave.BoundaryKind]complex128{wave.Dirichlet: shape(0, 1), wave.Neumann: complex(0, -kappa*k) * shape(0, -1)} {
			s := setup{
				Physics: physics, Tolerance: 1e-4, Speed: uniform[float64](speed), Density: uniform[float64](density),
				Boundary: kinds{"left": kind}, Impedance: map[string]float64{"right": impedance},
			}
			piston := load{Boundary: map[string]func(point) complex128{"left": func(point) complex128 { return data }}}
			field := solve(t, m, s, problem{Frequencies: []float64{frequency}, Loads: []load{piston}, Fields: true}).Responses[0][0]
			var got []complex128
			for i, re := range field.Real.Values {
				got = append(got, complex(re, field.Imag.Values[i]))
			}
			assert.Less(t, distance(got, func(i int) complex128 { return data * shape(field.Real.Space.Nodes()[i].X, 1) / scale }), 1e-4, "%v, %v", physics, kind)
		}
	}
}

func TestPistonInASoftWall(t *testing.T) {
	const k, tolerance = 3.0, 1e-3
	square, err := mesh.Rectangle(point{}, point{X: 1, Y: 1}, 4, 4)
	require.NoError(t, err)
	m, err := square.WithSide("piston", func(a, b point) bool { return a.X+b.X == 0 && a.Y+b.Y == 0.75 })
	require.NoError(t, err)
	receivers, piston := []point{{X: 0.7, Y: 0.6}, {X: 0.05, Y: 0.52}}, load{Boundary: map[string]func(point) complex128{"piston": func(point) complex128 { return 1 }}}
	r := solve(t, m, setup{Tolerance: tolerance, Boundary: kinds{wave.Elsewhere: wave.Dirichlet}},
		problem{Frequencies: []float64{k / (2 * math.Pi)}, Loads: []load{piston}, Receivers: receivers})
	assert.Less(t, worstReceiver(r.Responses[0], func(_, i int) (sum complex128) {
		for a := math.Pi; a < 600; a += math.Pi {
			decay, p := math.Sqrt(a*a-k*k), receivers[i]
			sum += complex(2*(math.Cos(a/4)-math.Cos(a/2))/a*math.Sin(a*p.Y)*math.Sinh(decay*(1-p.X))/math.Sinh(decay), 0)
		}
		return sum
	}), tolerance)
}

func TestNothingScattersFromAnEmptyMesh(t *testing.T) {
	frequencies, receivers := spaced(0.6, 1, 30), []point{{X: 0.3, Y: 0.2}, {X: -7, Y: 1}}
	r := solve(t, testmesh.Box[float64](t, 1, 1, 0.5, nil), setup{Boundary: kinds{wave.Elsewhere: wave.Open}},
		problem{Frequencies: frequencies, Loads: planeWave[float64](0), Receivers: receivers})
	assert.Empty(t, r.Warnings)
	assert.Less(t, worstReceiver(r.Responses[0], func(k, i int) complex128 { return cmplx.Rect(1, 2*math.Pi*frequencies[k]*receivers[i].X) }), 1e-12)
}

func TestDomainMuchSmallerThanAWavelength(t *testing.T) {
	const frequency = 0.008
	source, receivers := point{X: 0.9, Y: 0.7}, []point{{X: 0.2, Y: 0.1}, {X: 0.8, Y: 0.9}}
	r := solve(t, testmesh.Box[float64](t, 1, 1, 0.3, nil), setup{Tolerance: 1e-3, Boundary: kinds{wave.Elsewhere: wave.Open}},
		problem{Frequencies: []float64{frequency}, Loads: from[float64](source), Receivers: receivers})
	assert.Less(t, worstReceiver(r.Responses[0], func(_, i int) complex128 { return green(2*math.Pi*frequency, source.Distance(receivers[i])) }), 1e-3)
}

// The scene has a re-entrant corner, a medium that varies, damping, and three kinds of side.
func TestTransformOfARunAgrees(t *testing.T) {
	const peak, end, tolerance = 1.5, 7, 2e-3
	m, source, receivers := mesh.LShape[float64](), point{X: -0.3, Y: -0.3}, []point{{X: 0.3, Y: 0.25}}
	s := setup{
		Physics: wave.Sound, Tolerance: tolerance, Boundary: kinds{"outer": wave.Absorbing}, Damping: uniform[float64](1.5),
		Speed: wave.Property[float64]{wave.Elsewhere: func(p point) float64 { return 1 + 0.3*p.X }},
	}
	frequencies := spaced(0.6, 2.4, 4)
	r := solve(t, m, s, problem{Frequencies: frequencies, Loads: from[float64](source), Receivers: receivers})

	s.Frequency, s.Duration = peak, end
	model, err := wave.NewModel(t.Context(), m, s)
	require.NoError(t, err)
	pulse := wave.Ricker(peak)
	run, err := model.Run(t.Context(), wave.Problem[float64]{End: end, Sources: []wave.Source[float64]{wave.PointSource(source, pulse)}, Receivers: receivers})
	require.NoError(t, err)
	miss := worstReceiver(r.Responses[0], func(k, i int) complex128 {
		var heard, sent complex128
		for n, time := range run.Times {
			heard += cmplx.Rect(run.Traces[i][n], 2*math.Pi*frequencies[k]*time)
			sent += cmplx.Rect(pulse(time), 2*math.Pi*frequencies[k]*time)
		}
		return heard / sent
	})
	t.Logf("tolerance %g: difference %.1e", tolerance, miss)
	assert.Less(t, miss, tolerance)
}

func TestResonances(t *testing.T) {
	m, source, receiver := testmesh.Box[float64](t, 1, 0.7, 0.35, nil), point{X: 0.1, Y: 0.1}, point{X: 0.9, Y: 0.6}
	attempt := func(s setup, frequencies ...float64) (*harmonic.Result[float64], error) {
		model, err := harmonic.NewModel(t.Context(), m, s)
		require.NoError(t, err)
		return model.Solve(t.Context(), problem{Frequencies: frequencies, Loads: from[float64](source), Receivers: []point{receiver}})
	}
	for _, frequencies := range [][]float64{{0}, {0.5}, {math.Hypot(1.5, 1/0.7)}, spaced(0.2, 0.6, 41)} {
		_, err := attempt(setup{}, frequencies...)
		require.ErrorIs(t, err, harmonic.ErrResonance, frequencies)
	}
	_, err := attempt(setup{Boundary: kinds{"left": wave.Dirichlet, "right": wave.Open}}, 0)
	require.ErrorIs(t, err, harmonic.ErrResonance)

	// Close to one, the mesh is refined until the answer is right, or else there is a warning.
	near := math.Hypot(1.5, 1/0.7) * (1 + 3e-6)
	r, err := attempt(setup{}, near)
	require.NoError(t, err)
	assert.Empty(t, r.Warnings)
	assert.Less(t, worstReceiver(r.Responses[0], func(_, _ int) complex128 {
		return guided(complex(4*math.Pi*math.Pi*near*near, 0), 1, 0.7, source, receiver)
	}), 0.01)
	r, err = attempt(setup{Limits: wave.Limits{MaxTriangles: 2200}}, near)
	require.NoError(t, err)
	require.Len(t, r.Warnings, 1)
	assert.Contains(t, r.Warnings[0], "resonance")
}

func TestStaticField(t *testing.T) {
	one := load{Boundary: map[string]func(point) complex128{"right": func(point) complex128 { return 3 }}}
	r := solve(t, testmesh.Box[float64](t, 2, 1, 0.5, nil), setup{Boundary: kinds{"left": wave.Dirichlet}},
		problem{Frequencies: []float64{0}, Loads: []load{one}, Receivers: []point{{X: 1.5, Y: 0.3}}})
	assert.InDelta(t, 4.5, real(r.Responses[0][0].Receivers[0]), 1e-9)
}

func TestDuctAtItsCutoffWarns(t *testing.T) {
	r := solve(t, testmesh.Box[float64](t, 1, 1, 0.5, nil), setup{Boundary: kinds{"top": wave.Open, "bottom": wave.Open}},
		problem{Frequencies: []float64{0.500001}, Loads: from[float64](point{X: 0.1, Y: 0.1}), Receivers: []point{{X: 0.9, Y: 0.9}}})
	require.Len(t, r.Warnings, 1)
	assert.Contains(t, r.Warnings[0], "cutoff")
}

func TestRefusals(t *testing.T) {
	box, inside, one := testmesh.Box[float64](t, 1, 1, 0.5, nil), point{X: 0.4, Y: 0.4}, []float64{0.3}
	open, source := kinds{wave.Elsewhere: wave.Open}, from[float64](inside)
	drive := func(key string, value complex128) []load {
		return []load{{Boundary: map[string]func(point) complex128{key: func(point) complex128 { return value }}}}
	}
	for says, c := range map[string]struct {
		setup
		problem
	}{
		"Size does not apply":     {setup{Size: 0.1}, problem{}},
		"Duration does not apply": {setup{Duration: 1}, problem{}},
		"Tolerance is 2":          {setup{Tolerance: 2}, problem{}},
		"the speed is -1":         {setup{Speed: uniform[float64](-1)}, problem{}},
		"no Loads":                {setup{}, problem{Frequencies: one}},
		"no Frequencies":          {setup{}, problem{Loads: source}},
		"a frequency is -1":       {setup{}, problem{Frequencies: []float64{-1}, Loads: source}},
		"the amplitude (0+0i)":    {setup{}, problem{Frequencies: one, Loads: []load{{Sources: []harmonic.Source[float64]{{At: inside}}}}}},
		"check the units":         {setup{}, problem{Frequencies: []float64{1e5}, Loads: source}},
		"no side is open":         {setup{}, problem{Frequencies: one, Loads: source, Receivers: []point{{X: 5}}}},
		"source 1 of 1":           {setup{Boundary: open}, problem{Frequencies: one, Loads: from[float64](point{X: 5})}},
		"do not go all round":     {setup{Boundary: kinds{"top": wave.Open}}, problem{Frequencies: one, Loads: planeWave[float64](0)}},
		"cover an open side":      {setup{Boundary: open}, problem{Frequencies: one, Loads: drive("top", 1)}},
		"are (NaN+NaNi)":          {setup{}, problem{Frequencies: one, Loads: drive("top", cmplx.NaN())}},
		"unknown group":           {setup{}, problem{Frequencies: one, Loads: drive("roof", 1)}},
		"the medium varies": {
			setup{Boundary: open, Speed: wave.Property[float64]{wave.Elsewhere: func(p point) float64 { return 1 + p.X }}},
			problem{Frequencies: one, Loads: source, Directions: one},
		},
	} {
		model, err := harmonic.NewModel(t.Context(), box, c.setup)
		if err == nil {
			_, err = model.Solve(t.Context(), c.problem)
		}
		assert.ErrorContains(t, err, says)
	}

	m, s := around[float64](t, cylinders[0], 0, nil)
	model, err := harmonic.NewModel(t.Context(), m, s)
	require.NoError(t, err)
	_, err = model.Solve(t.Context(), problem{Frequencies: one, Loads: planeWave[float64](0), Receivers: []point{inside}})
	require.ErrorIs(t, err, mesh.ErrOutside)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = model.Solve(ctx, problem{Frequencies: one, Loads: planeWave[float64](0)})
	require.ErrorIs(t, err, context.Canceled)
}
