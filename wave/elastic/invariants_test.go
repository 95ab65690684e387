package elastic

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/exact"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// notched returns a free L-shaped body, whose corner gets a zone.
func notched[F mesh.Float](t *testing.T, turn float64) (*Model[F], testmesh.Placement) {
	place := testmesh.Placement{Turn: turn, Scale: 0.6}
	model, err := NewModel(t.Context(), testmesh.Placed[F](t, mesh.LShape[float64](), place), setupOf[F](rock, 0.02, 4))
	require.NoError(t, err)
	require.Positive(t, model.Info().ZonedTriangles)
	return model, place
}

func TestInvariants(t *testing.T) { inBoth(t, testInvariants[float32], testInvariants[float64]) }

func testInvariants[F mesh.Float](t *testing.T) {
	model, place := notched[F](t, 0)
	rounding := 2000 * num.Eps[F]()
	solve := func(model *Model[F], p Problem[F]) *Result[F] {
		result, err := model.Run(t.Context(), p)
		require.NoError(t, err)
		return result
	}
	a, b := mesh.Point[float64]{X: -0.4, Y: 0.5}, mesh.Point[float64]{X: -0.02, Y: 0.03} // The second is in the zone.
	push := func(place testmesh.Placement, from, to mesh.Point[float64], angle float64) Problem[F] {
		sin, cos := math.Sincos(place.Turn + angle)
		return Problem[F]{
			End: 6, RecordEnergy: true, Receivers: []mesh.Point[F]{testmesh.Place[F](place, to.X, to.Y)},
			Sources: []Source[F]{{At: testmesh.Place[F](place, from.X, from.Y), Signal: wave.Ricker(1), Force: [2]float64{cos, sin}}},
		}
	}
	there := solve(model, push(place, a, b, 0))

	t.Run("energy", func(t *testing.T) {
		late := there.Energy[len(there.Energy)*2/3:]
		t.Logf("it varies by %.2g", slices.Max(late)/slices.Min(late)-1)
		assert.InEpsilon(t, slices.Max(late), slices.Min(late), rounding)
	})
	t.Run("reciprocity", func(t *testing.T) {
		back := solve(model, push(place, b, a, math.Pi/2))
		miss := exact.Error(back.Traces[0][0], turned(there.Traces[0], 0)[1])
		t.Logf("the traces differ by %.2g", miss)
		assert.Less(t, miss, rounding)
	})
	t.Run("rotation", func(t *testing.T) {
		other, place := notched[F](t, 0.7)
		p := push(place, a, b, 0)
		p.Steps = len(there.Times) - 1
		miss := distance(turned(solve(other, p).Traces[0], 0.7), turned(there.Traces[0], 0))
		t.Logf("the traces differ by %.2g", miss)
		assert.Less(t, miss, max(rounding, 1e-9))
	})
	t.Run("rigid motions", func(t *testing.T) {
		x, y := func(p mesh.Point[F]) F { return 0.3 - p.Y }, func(p mesh.Point[F]) F { return p.X - 0.2 }
		stretched := solve(model, Problem[F]{End: 0.1, RecordEnergy: true, Initial: [2]wave.Field[F]{x, nil}})
		moved := solve(model, Problem[F]{End: 6, RecordEnergy: true, Initial: [2]wave.Field[F]{x, y}})
		share := max(slices.Max(moved.Energy), -slices.Min(moved.Energy)) / stretched.Energy[0]
		var drift float64
		for i, p := range model.Space().Nodes() {
			drift = max(drift, math.Hypot(float64(moved.Final[0].Values[i]-x(p)), float64(moved.Final[1].Values[i]-y(p))))
		}
		t.Logf("the energy is %.2g of a shear's, and the nodes move by %.2g", share, drift)
		assert.Less(t, share, rounding)
		assert.Less(t, drift, 10*rounding)
	})
	t.Run("steps allocate nothing", func(t *testing.T) {
		allocations := func(end float64) float64 {
			return testing.AllocsPerRun(1, func() { solve(model, Problem[F]{End: end, Receivers: []mesh.Point[F]{{X: -0.1}}}) })
		}
		assert.Less(t, allocations(4), allocations(0.1)+40)
	})
}

func TestModesOfAFreeDisk(t *testing.T) { inBoth(t, testDiskModes[float32], testDiskModes[float64]) }

func testDiskModes[F mesh.Float](t *testing.T) {
	s := setupOf[F](rock, 1e-3, 0)
	s.Frequency = 0
	spectrum, err := Modes(t.Context(), testmesh.Disk[F](t, 2, 4), s, Eigenproblem{Count: 18})
	require.NoError(t, err)
	assert.Empty(t, spectrum.Warnings)
	assert.Zero(t, spectrum.Modes[2].Eigenvalue)
	assert.Greater(t, spectrum.Modes[3].Eigenvalue, 1.0)

	// The disk twists where J₂(ω/c_s) = 0, and breathes where x J₀(x) = 2 (c_s/c)² J₁(x) for x = ω/c.
	breathing := 2.0
	for range 200 {
		breathing += 0.3 * (breathing*math.J0(breathing) - 2*math.J1(breathing)/rock.Speed/rock.Speed)
	}
	for _, omega := range []float64{5.135622301840683, breathing * rock.Speed} {
		miss := math.Inf(1)
		for _, mode := range spectrum.Modes {
			miss = min(miss, math.Abs(math.Sqrt(mode.Eigenvalue)/omega-1))
		}
		t.Logf("error %.2g", miss)
		assert.Less(t, miss, s.Tolerance)
	}
}
