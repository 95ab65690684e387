//go:build slow

package elastic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/exact"
)

var sourceKinds = [...]string{"force", "explosion", "fault"}

// drawGround returns a random case, and the kind of its source.
func drawGround(seed uint64) (ground, string) {
	r := rand.New(rand.NewPCG(seed, 13))
	between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, r.Float64()) }
	g := ground{
		Solid: exact.Solid{Speed: between(1.5, 5), ShearSpeed: 1, Density: between(0.5, 3)}, surface: seed%2 == 0,
		width: between(2.5, 12), depth: between(1.2, 3), size: between(0.3, 1.5), turn: 2 * math.Pi * r.Float64(), tolerance: between(1e-3, 3e-2), jitter: r,
	}
	g.end, g.source.At = 1.1*math.Hypot(g.width, g.depth)+3, exact.Point{X: between(0.5, 1.5), Y: -between(0.1, 1)}
	if g.surface && r.IntN(4) == 0 {
		g.source.At.Y = 0
	}
	sin, cos := math.Sincos(2 * math.Pi * r.Float64())
	kind := sourceKinds[seed/2%3]
	switch kind {
	case "force":
		g.source.Force = [2]float64{cos, sin}
	case "explosion":
		g.source.Moment = [2][2]float64{{1, 0}, {0, 1}}
	default:
		g.source.Moment = [2][2]float64{{cos, sin}, {sin, -cos}}
	}
	for len(g.receivers) < 6 {
		p := exact.Point{X: g.width * (0.95 - 0.9*r.Float64()), Y: -0.8 * g.depth * r.Float64()}
		if len(g.receivers) == 0 {
			p.X = g.width - 0.4
		}
		if g.surface && len(g.receivers) < 3 {
			p.Y = 0
		}
		if math.Hypot(p.X-g.source.At.X, p.Y-g.source.At.Y) >= 0.5 {
			g.receivers = append(g.receivers, p)
		}
	}
	return g, kind
}

func TestRandomGroundsMeetTheirTolerance(t *testing.T) {
	var shares []float64
	for seed := range uint64(48) {
		g, kind := drawGround(seed)
		errors, info := groundErrors[float32](t, g, g.exactTraces())
		if len(info.Warnings) > 0 && strings.Contains(info.Warnings[0], "both lie at an open side") {
			t.Logf("seed %d warns of its moment, with %.2f of the tolerance", seed, slices.Max(errors)/g.tolerance)
			continue
		}
		for _, warning := range info.Warnings { // These runs meet the tolerance all the same.
			assert.Contains(t, warning, "within a quarter of a wavelength of an open side", "seed %d", seed)
		}
		shares = append(shares, slices.Max(errors)/g.tolerance)
		assert.Less(t, slices.Max(errors), g.tolerance, "seed %d: %s at the ratio %.2f, degree %d", seed, kind, g.Speed, info.Degree)
	}
	slices.Sort(shares)
	t.Logf("the errors are %.2f of the tolerance in the median, and %.2f at most", shares[len(shares)/2], shares[len(shares)-1])
	assert.Greater(t, shares[len(shares)/2], 0.1, "the meshes are wastefully fine")
}

func TestOpenSidesStayQuiet(t *testing.T) {
	for _, ratio := range []float64{1.73, 3, 5} {
		t.Run(fmt.Sprint(ratio), func(t *testing.T) {
			m, s, p := poseGround[float32](t, ground{
				Solid: exact.Solid{Speed: ratio, ShearSpeed: 1, Density: 1}, surface: true, width: 2, depth: 1, size: 1, turn: 0.3, tolerance: 0.01, end: 6,
				source: exact.Source{At: exact.Point{X: 0.6, Y: -0.3}, Force: [2]float64{0.6, 0.8}}, receivers: []exact.Point{{X: 1.9}},
			})
			model, err := NewModel(t.Context(), m, s)
			require.NoError(t, err)
			p.Steps = 200_000
			p.End = float64(p.Steps) * model.Info().Step
			result, err := model.Run(t.Context(), p)
			require.NoError(t, err)
			peak := func(u []float32) float32 { return max(slices.Max(u), -slices.Min(u)) }
			trace := result.Traces[0][1]
			middle, last := peak(trace[90_000:100_000])/peak(trace), peak(trace[190_000:])/peak(trace)
			t.Logf("%.2g of the peak is left halfway, and %.2g at the end", middle, last)
			assert.Less(t, last, float32(1e-5))
		})
	}
}
