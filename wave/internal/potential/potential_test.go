package potential

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestHankelAgreesWithSciPy(t *testing.T) {
	for _, row := range [][3]complex128{
		{1e-06 + 1e-08i, 0.9936340144698877 - 8.868999652262273i, -6365.561167016267 - 636556.1167604947i},
		{0.7 + 0.1i, 0.7734470799169582 - 0.21674065490492384i, 0.1941569457180064 - 1.0468071880980598i},
		{5.0 + 2.0i, -0.029965675655505977 - 0.03500216249333334i, -0.03878428907961769 + 0.0281637373288532i},
		{11.9 + 0.2i, 0.018925562459763456 - 0.18829076178096352i, -0.18779426359850793 - 0.026845404693613736i},
		{12.1 + 0.2i, 0.05554830924465752 - 0.1792640623882569i, -0.17724782273462544 - 0.06302121672489552i},
		{8.0 + 8.0i, 6.807173289019418e-05 + 4.000903078075948e-05i, 4.332213104195344e-05 - 6.898192279435129e-05i},
		{300.0 + 3.0i, -0.0016656918241388374 - 0.0015764618998922136i, -0.00157926618173456 + 0.001663094772680615i}} {
		h0, h1 := hankel(row[0])
		assert.Less(t, cmplx.Abs(h0-row[1]), 1e-11*max(1, cmplx.Abs(row[1])), row[0])
		assert.Less(t, cmplx.Abs(h1-row[2]), 1e-11*max(1, cmplx.Abs(row[2])), row[0])
	}
}

func polar(r, angle float64) Point { return Point{X: r * math.Cos(angle), Y: r * math.Sin(angle)} }

// loop returns edges of the given degree on the curve r = radius(θ).
func loop(count, degree int, radius func(float64) float64) []Edge {
	edges := make([]Edge, count)
	for e := range edges {
		points := make([]Point, degree+1)
		for i := range points {
			angle := 2 * math.Pi * float64(e*degree+i) / float64(count*degree)
			points[i] = polar(radius(angle), angle)
		}
		edges[e] = Through(points...)
	}
	return edges
}

func unit(float64) float64 { return 1 }

func TestGreensIdentityUpToTheCurve(t *testing.T) {
	for _, scale := range []float64{1, 1e-5} {
		source := Point{X: 0.1 * scale, Y: -0.05 * scale}
		for _, degree := range []int{1, 4} {
			edges := loop(20, degree, func(a float64) float64 { return scale * (1 + 0.3*math.Cos(3*a)) })
			curve, err := NewCurve(edges)
			require.NoError(t, err)
			for _, k := range []complex128{0.01, 9 + 0.4i, 40} {
				k /= complex(scale, 0)
				density := func(e int, s float64) (complex128, complex128) {
					y, tangent := edges[e](s)
					r := distance(y, source)
					u, slope := Green(k, r)
					cosine := ((y.X-source.X)*tangent.Y - (y.Y-source.Y)*tangent.X) / r / distance(tangent, Point{})
					return slope * complex(cosine, 0), u
				}
				for _, s := range []float64{0, 0.37} {
					for _, offset := range []float64{30, 1, 1e-2, 1e-6, 1e-10, 1e-13, 0, -1e-10, -1e-2} {
						y, tangent := edges[3](s)
						x := Point{X: y.X + offset*tangent.Y, Y: y.Y - offset*tangent.X}
						want, _ := Green(k, distance(x, source))
						size := cmplx.Abs(want)
						if offset < 0 {
							want = 0
						}
						single, double := curve.Layers(k, x, density)
						assert.Less(t, cmplx.Abs(double-single-want), 1e-9*size, "degree %d, k %v, offset %g", degree, k, offset)
						assert.Equal(t, offset < 0, curve.Encloses(x))
					}
				}
			}
		}
	}
}

// On the unit circle each layer of e^(inθ) is one term of a Bessel series.
func TestLayersOnACircleAgreeWithBesselFunctions(t *testing.T) {
	const k = 7.0
	edges := loop(32, 6, unit)
	curve, err := NewCurve(edges)
	require.NoError(t, err)
	for _, n := range []int{0, 1, 6} {
		density := func(e int, s float64) (complex128, complex128) {
			y, _ := edges[e](s)
			v := cmplx.Rect(1, float64(n)*math.Atan2(y.Y, y.X))
			return v, v
		}
		check := func(single, double, radial complex128) {
			factor := 0.5i * math.Pi * radial * cmplx.Rect(1, 0.8*float64(n))
			assert.Less(t, cmplx.Abs(single-factor*complex(math.Jn(n, k), 0)), 1e-9)
			assert.Less(t, cmplx.Abs(double-factor*complex(k*(math.Jn(n-1, k)-math.Jn(n+1, k))/2, 0)), 1e-9)
		}
		for _, r := range []float64{1.002, 5} {
			single, double := curve.Layers(k, polar(r, 0.8), density)
			check(single, double, complex(math.Jn(n, k*r), math.Yn(n, k*r)))
		}
		single, double := curve.FarField(k, 0.8, density)
		check(single, double, cmplx.Rect(math.Sqrt(2/(math.Pi*k)), -math.Pi*(float64(n)/2+0.25)))
	}
}

func TestDampedFarFieldIsTheLimitOfTheLayers(t *testing.T) {
	const k, r = 3 + 1e-4i, 1e6
	curve, err := NewCurve(loop(5, 1, unit))
	require.NoError(t, err)
	density := func(e int, s float64) (complex128, complex128) { return complex(s, float64(e)), complex(s*s, 1) }
	single, double := curve.Layers(k, polar(r, 2), density)
	farSingle, farDouble := curve.FarField(k, 2, density)
	spread := cmplx.Exp(1i*k*r) / complex(math.Sqrt(r), 0)
	assert.Less(t, cmplx.Abs(single/spread/farSingle-1), 1e-4)
	assert.Less(t, cmplx.Abs(double/spread/farDouble-1), 1e-4)
}

func TestBadCurvesAreRefused(t *testing.T) {
	a, b, c := Point{}, Point{X: 1}, Point{Y: 1}
	for message, edges := range map[string][]Edge{
		"not closed":       {Through(a, b), Through(b, c), Through(a, c)},
		"counterclockwise": {Through(a, c), Through(c, b), Through(b, a)},
		"length":           {Through(a, a)},
		"encloses nothing": nil,
	} {
		_, err := NewCurve(edges)
		assert.ErrorContains(t, err, message)
	}
	assert.Panics(t, func() { Green(1-1i, 1) })
}
