package exact

import (
	"math"
	"math/cmplx"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var rock = Solid{Speed: 2.6, ShearSpeed: 1.2, Density: 1.7}

func TestLambMatchesTheReference(t *testing.T) {
	text, err := os.ReadFile("../../../testdata/cases/lamb.csv")
	require.NoError(t, err)
	var columns [5][]float64
	for _, line := range strings.Fields(string(text))[1:] {
		for c, field := range strings.Split(line, ",") {
			value, err := strconv.ParseFloat(field, 64)
			require.NoError(t, err)
			columns[c] = append(columns[c], value)
		}
	}
	source := Source{At: Point{0, -0.5}, Force: [2]float64{0, 1}}
	for c, trace := range (Solid{math.Sqrt(3), 1, 1}).Lamb(source, Point{10, 0}).Traces(columns[0]) {
		t.Log(Error(trace, columns[1+c]))
		assert.Less(t, Error(trace, columns[1+c]), 1e-5)
	}
}

// differences returns the gradient of f by central differences.
func differences(f func(Point) [2]float64, p Point) (gradient [2][2]float64) {
	const h = 1e-4
	for j, d := range [...]Point{{h, 0}, {0, h}} {
		ahead, behind := f(Point{p.X + d.X, p.Y + d.Y}), f(Point{p.X - d.X, p.Y - d.Y})
		for i := range 2 {
			gradient[i][j] = (ahead[i] - behind[i]) / (2 * h)
		}
	}
	return gradient
}

// assertNavier checks that ∇·σ(u) + ρω²u vanishes at p.
func assertNavier(t *testing.T, u func(Point) [2]float64, omega float64, p Point) {
	for i := range 2 {
		g := differences(func(p Point) [2]float64 { return rock.Stress(differences(u, p))[i] }, p)
		assert.InDelta(t, 0, g[0][0]+g[1][1]+rock.Density*omega*omega*u(p)[i], 1e-4)
	}
}

func TestPointSourcesInSolids(t *testing.T) {
	const omega = 3
	at, receiver, moment := Point{0.2, -0.4}, Point{-1.1, -0.7}, [2][2]float64{{1, 0.4}, {0.4, -2}}
	realPart := func(m Motion) [2]float64 { u := m(omega); return [2]float64{real(u[0]), real(u[1])} }
	for name, green := range map[string]func(Source, Point) Motion{"free": rock.Free, "lamb": rock.Lamb} {
		u := func(p Point) [2]float64 { return realPart(green(Source{at, [2]float64{1, 2}, moment}, p)) }
		assertNavier(t, u, omega, receiver)
		if name == "lamb" {
			assert.InDeltaSlice(t, []float64{0, 0}, new(rock.Stress(differences(u, Point{1, 0}))[1])[:], 1e-5)
		}
		// By reciprocity, a moment tensor senses the strain that a force at the receiver causes.
		for i, force := range [...][2]float64{{1, 0}, {0, 1}} {
			g := differences(func(p Point) [2]float64 { return realPart(green(Source{At: receiver, Force: force}, p)) }, at)
			want := moment[0][0]*g[0][0] + moment[0][1]*(g[0][1]+g[1][0]) + moment[1][1]*g[1][1]
			assert.InDelta(t, want, realPart(green(Source{At: at, Moment: moment}, receiver))[i], 1e-6, name)
		}
	}
}

func TestZoeppritz(t *testing.T) {
	lower := Solid{4, 2.3, 2.1}
	above, below := rock.Density*rock.Speed, lower.Density*lower.Speed
	assert.InDelta(t, (below-above)/(below+above), real(Zoeppritz(rock, lower, P, 0).Reflection[P]), 1e-12)
	flux := func(s Solid, w PlaneWave) float64 {
		traction := s.traction(w)
		return real(traction[0]*cmplx.Conj(w.Amplitude[0]) + traction[1]*cmplx.Conj(w.Amplitude[1]))
	}
	for kind, speed := range []float64{rock.Speed, rock.ShearSpeed} {
		for sine := -0.95; sine < 1; sine += 0.1 {
			s := Zoeppritz(rock, lower, kind, sine/speed)
			balance := flux(rock, s.Incident)
			assert.Negative(t, balance)
			for k := range 2 {
				balance += flux(rock, s.Reflected[k]) - flux(lower, s.Transmitted[k])
				assert.GreaterOrEqual(t, real(s.Reflected[k].Slowness[1])+imag(s.Reflected[k].Slowness[1]), 0.0)
				assert.LessOrEqual(t, real(s.Transmitted[k].Slowness[1])+imag(s.Transmitted[k].Slowness[1]), 0.0)
				assert.Less(t, cmplx.Abs(s.At(Point{1, 1e-12})(2)[k]-s.At(Point{1, 0})(2)[k]), 1e-9)
			}
			assert.InDelta(t, 0, balance, 1e-10)
		}
	}
}

func TestWilliams(t *testing.T) {
	for degrees, exponents := range map[float64][2]float64{360: {0.5, 0.5}, 270: {0.544484, 0.908529}, 90: {2.739593, 4.808251}} {
		for k, exponent := range exponents {
			opening := degrees * math.Pi / 180
			n := rock.Williams(opening, k == 0)
			assert.InDelta(t, exponent, real(n.Exponent), 1e-6)
			w, p := func(p Point) [2]float64 { w, _ := n.At(p.Polar()); return w }, Point{0.5, 0.3}
			assertNavier(t, w, 0, p)
			_, gradient := n.At(p.Polar())
			assert.Greater(t, math.Abs(rock.Stress(gradient)[0][0]), 0.01)
			for i, row := range differences(w, p) {
				assert.InDeltaSlice(t, row[:], gradient[i][:], 1e-5)
			}
			for _, side := range []float64{0, opening} {
				_, gradient := n.At(0.7, side)
				for _, row := range rock.Stress(gradient) {
					assert.InDelta(t, 0, row[1]*math.Cos(side)-row[0]*math.Sin(side), 1e-10)
				}
			}
		}
	}
}
