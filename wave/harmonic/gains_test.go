package harmonic_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/harmonic"
)

// These benchmarks report what reduced models gain over a factorization for each parameter, and their
// worst error over the tolerance. Run them with -benchtime 1x.

func timed(work func()) float64 {
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}

// sweepGain compares a sweep with direct solves on the same mesh. Those are timed at 50
// frequencies, and the rest are taken to last as long.
func sweepGain(b *testing.B, model *harmonic.Model[float64], p problem, tolerance float64, exact func(f float64, p point) complex128) {
	solve := func(frequencies []float64, direct bool) (r *harmonic.Result[float64], seconds float64) {
		q := p
		q.Frequencies, q.Direct = frequencies, direct
		seconds = timed(func() {
			var err error
			r, err = model.Solve(b.Context(), q)
			require.NoError(b, err)
		})
		return r, seconds
	}
	count, first, last := len(p.Frequencies), p.Frequencies[0], p.Frequencies[len(p.Frequencies)-1]
	for b.Loop() {
		swept, fast := solve(p.Frequencies, false)
		var marks []time.Time
		p.Progress = func(_, _ int) { marks = append(marks, time.Now()) }
		direct, whole := solve(spaced(first, last, 50), true)
		p.Progress = nil
		require.Equal(b, swept.Unknowns, direct.Unknowns)
		each := marks[len(marks)-1].Sub(marks[len(marks)-50]).Seconds() / 49
		b.ReportMetric((whole+float64(count-50)*each)/fast, "gain")
		b.ReportMetric(fast, "s/sweep")
		b.ReportMetric(1000*each, "ms/direct")
		b.ReportMetric(float64(swept.Unknowns), "unknowns")
		b.ReportMetric(float64(swept.Factorizations), "factorizations")
		var worst float64
		for k := 7; k < count; k += count / 50 {
			worst = max(worst, distance(swept.Responses[0][k].Receivers, func(i int) complex128 { return exact(p.Frequencies[k], p.Receivers[i]) }))
		}
		b.ReportMetric(worst/tolerance, "error/tolerance")
	}
}

func BenchmarkRoomSweep(b *testing.B) {
	const speed, rate, tolerance = 343, 51.45, 0.01
	source := point{X: 1.1, Y: 0.9}
	model, err := harmonic.NewModel(b.Context(), testmesh.Box[float64](b, 6.1, 4.3, 0.55, nil), setup{Speed: uniform[float64](speed), Damping: uniform[float64](rate)})
	require.NoError(b, err)
	p := problem{Frequencies: spaced(68.6, 343, 1000), Loads: from[float64](source), Receivers: []point{{X: 4.7, Y: 3.1}, {X: 2.9, Y: 0.6}}}
	sweepGain(b, model, p, tolerance, func(f float64, p point) complex128 {
		return guided(complex(4*math.Pi*math.Pi*f*f, 2*math.Pi*f*rate)/(speed*speed), 6.1, 4.3, source, p) / (speed * speed)
	})
}

func BenchmarkOpenSweep(b *testing.B) {
	const tolerance = 1e-3
	c, source := cylinders[0], point{X: -1.7, Y: 0.3}
	m, s := around[float64](b, c, tolerance, nil)
	model, err := harmonic.NewModel(b.Context(), m, s)
	require.NoError(b, err)
	p := problem{Frequencies: spaced(0.5, 1, 1000), Loads: from[float64](source), Receivers: []point{{X: 0.5, Y: 1.4}, {X: -9, Y: 4}}}
	b.Run("source", func(b *testing.B) {
		sweepGain(b, model, p, tolerance, func(f float64, p point) complex128 { return c.besideSource(2*math.Pi*f, source, p) })
	})
	p.Loads = planeWave[float64](1)
	b.Run("plane", func(b *testing.B) {
		sweepGain(b, model, p, tolerance, func(f float64, p point) complex128 { return c.inPlaneWave(2*math.Pi*f, 1, p) })
	})
}

// BenchmarkTwoSpeeds varies the core and the shell of a cylinder. The gain is that of one parameter over
// a snapshot, and the error is against models of their own at a tenth of the tolerance.
func BenchmarkTwoSpeeds(b *testing.B) {
	const tolerance, count = 1e-2, 50
	m, random := cored[float64](b), rand.New(rand.NewPCG(5, 6))
	s := setup{Physics: wave.Sound, Tolerance: tolerance, Boundary: kinds{"outer": wave.Open}, Speed: uniform[float64](1)}
	parameter := func(core, shell float64) harmonic.Parameter {
		return harmonic.Parameter{Frequency: 0.6, Speed: map[string]float64{"core": 0.8 + 0.5*core, "shell": 1 + 0.6*shell}}
	}
	p := problem{Loads: from[float64](point{X: -1.75, Y: 0.1}), Receivers: []point{{X: 1.7, Y: 0.4}, {X: 0.1, Y: 1.2}}}
	whole := harmonic.Range{Low: parameter(0, 0), High: parameter(1, 1)}
	model, err := harmonic.NewModel(b.Context(), m, s)
	require.NoError(b, err)
	for b.Loop() {
		var small *harmonic.Reduced[float64]
		building := timed(func() { small, err = model.Reduce(b.Context(), p, whole) })
		require.NoError(b, err)
		snapshots, err := model.NewSnapshots(b.Context(), p, whole)
		require.NoError(b, err)
		var fast, slow, worst float64
		for range count {
			at := parameter(random.Float64(), random.Float64())
			var r *harmonic.Result[float64]
			slow += timed(func() { _, err = snapshots.Add(b.Context(), at) })
			require.NoError(b, err)
			fast += timed(func() { r, err = small.Solve(b.Context(), at) })
			require.NoError(b, err)
			require.Empty(b, r.Warnings)

			own, single := s, p
			own.Tolerance, own.Speed, single.Frequencies = tolerance/10, uniform[float64](1), []float64{at.Frequency}
			own.Speed["core"], own.Speed["shell"] = wave.Constant(at.Speed["core"]), wave.Constant(at.Speed["shell"])
			want := solve(b, m, own, single).Responses[0][0].Receivers
			worst = max(worst, worstReceiver(r.Responses[0], func(_, i int) complex128 { return want[i] }))
			b.ReportMetric(float64(r.Unknowns), "unknowns")
		}
		b.ReportMetric(slow/fast, "gain")
		b.ReportMetric(building/(slow/count), "solves/build")
		b.ReportMetric(float64(small.Size()), "size")
		b.ReportMetric(worst/tolerance, "error/tolerance")
	}
}
