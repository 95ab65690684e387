package harmonic_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/harmonic"
)

// A rod has the group "near" up to x = 1 and "far" up to x = 2. Its left end is held at 1, and its
// right one absorbs.
func rod[F mesh.Float](t *testing.T, physics wave.Physics) (*harmonic.Model[F], harmonic.Problem[F]) {
	plain, err := mesh.Rectangle(mesh.Point[F]{}, mesh.Point[F]{X: 2, Y: 0.25}, 8, 1)
	require.NoError(t, err)
	halves := []mesh.Group{{Name: "near", Dim: 2}, {Name: "far", Dim: 2}}
	for k := range int32(len(plain.Triangles())) {
		half := &halves[int(plain.Centroid(k).X)]
		half.Triangles = append(half.Triangles, k)
	}
	m, err := mesh.New(plain.Vertices(), plain.Triangles(), append(halves, plain.Groups()...)...)
	require.NoError(t, err)
	model, err := harmonic.NewModel(t.Context(), m, wave.Setup[F]{
		Physics: physics, Tolerance: rodTolerance, Boundary: kinds{"left": wave.Dirichlet, "right": wave.Absorbing},
		Damping: wave.Property[F]{"near": wave.Constant(F(rodDamping))},
	})
	require.NoError(t, err)
	held := harmonic.Load[F]{Boundary: map[string]func(mesh.Point[F]) complex128{"left": func(mesh.Point[F]) complex128 { return 1 }}}
	return model, harmonic.Problem[F]{Loads: []harmonic.Load[F]{held}, Receivers: []mesh.Point[F]{{X: 1.7, Y: 0.1}}}
}

const rodTolerance, rodDamping = 1e-3, 0.4

func rodParameter(a, b, c, d, e float64) harmonic.Parameter {
	return harmonic.Parameter{
		Frequency: 0.6 + 0.3*a, Speed: map[string]float64{"near": 1 + b/2, "far": 0.8 + c}, Density: map[string]float64{"near": 1 + d, "far": 2 + e},
	}
}

var rodRange = harmonic.Range{Low: rodParameter(0, 0, 0, 0, 0), High: rodParameter(1, 1, 1, 1, 1)}

// rodError compares a result with the wave that the near half passes on.
func rodError[F mesh.Float](r *harmonic.Result[F], physics wave.Physics, p harmonic.Parameter) float64 {
	omega := 2 * math.Pi * p.Frequency
	kappa := func(group string) complex128 {
		if physics == wave.Sound {
			return complex(1/p.Density[group], 0)
		}
		return complex(p.Density[group]*p.Speed[group]*p.Speed[group], 0)
	}
	near, far := cmplx.Sqrt(complex(omega*omega, omega*rodDamping/p.Density["near"]))/complex(p.Speed["near"], 0), complex(omega/p.Speed["far"], 0)
	exact := cmplx.Exp(0.7i*far) / (cmplx.Cos(near) - 1i*kappa("far")*far/(kappa("near")*near)*cmplx.Sin(near))
	return cmplx.Abs(r.Responses[0][0].Receivers[0]/exact - 1)
}

func TestReducedModelOverMaterials(t *testing.T) {
	t.Run("shear in float64", func(t *testing.T) { testReducedRod[float64](t, wave.Shear) })
	t.Run("sound in float32", func(t *testing.T) { testReducedRod[float32](t, wave.Sound) })
}

func testReducedRod[F mesh.Float](t *testing.T, physics wave.Physics) {
	model, p := rod[F](t, physics)
	p.Fields = true
	small, err := model.Reduce(t.Context(), p, rodRange)
	require.NoError(t, err)
	random := rand.New(rand.NewPCG(1, 2)).Float64
	for range 50 {
		at := rodParameter(random(), random(), random(), random(), random())
		r, err := small.Solve(t.Context(), at)
		require.NoError(t, err)
		assert.Empty(t, r.Warnings)
		assert.Less(t, rodError(r, physics, at), rodTolerance)
		assert.Less(t, small.Size(), r.Unknowns/3)
		values, err := r.Responses[0][0].Imag.At(t.Context(), p.Receivers)
		require.NoError(t, err)
		assert.InDelta(t, imag(r.Responses[0][0].Receivers[0]), float64(values[0].U), 1e-5)
	}

	more := rodParameter(0, 0, 0, 0, 0)
	more.Speed["other"] = 1
	for _, at := range []harmonic.Parameter{rodParameter(1.01, 0, 0, 0, 0), rodParameter(0, 0, -0.01, 0, 0), rodParameter(0, math.NaN(), 0, 0, 0), {Frequency: 0.7}, more} {
		_, err = small.Solve(t.Context(), at)
		require.ErrorIs(t, err, harmonic.ErrRange)
	}
	_, err = model.Reduce(t.Context(), p, harmonic.Range{Low: rodRange.High, High: rodRange.Low})
	require.ErrorIs(t, err, wave.ErrInvalid)
}

func TestSnapshotsWarnUntilTheySuffice(t *testing.T) {
	model, p := rod[float64](t, wave.Sound)
	snapshots, err := model.NewSnapshots(t.Context(), p, rodRange)
	require.NoError(t, err)
	_, err = snapshots.Compress(t.Context())
	require.ErrorIs(t, err, wave.ErrInvalid)
	random := rand.New(rand.NewPCG(3, 4)).Float64
	warned := map[int]int{}
	for _, count := range []int{1, 3, 5, 30} {
		for snapshots.Len() < count {
			at := rodParameter(random(), random(), random(), random(), random())
			r, err := snapshots.Add(t.Context(), at)
			require.NoError(t, err)
			assert.Less(t, rodError(r, wave.Sound, at), rodTolerance)
		}
		small, err := snapshots.Compress(t.Context())
		require.NoError(t, err)
		for range 20 {
			at := rodParameter(random(), random(), random(), random(), random())
			r, err := small.Solve(t.Context(), at)
			require.NoError(t, err)
			if warned[count] += len(r.Warnings); len(r.Warnings) == 0 {
				assert.Less(t, rodError(r, wave.Sound, at), rodTolerance)
			}
		}
	}
	assert.Equal(t, 20, warned[1])
	assert.Zero(t, warned[30])
}
