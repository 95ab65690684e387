//go:build slow

// Package gallery_test runs the case files of docs/gallery.md and holds them to that page's numbers.
// Each test also works out the reference, by a formula that shares no code with swell or by a finer run.
package gallery_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// tolerance is the programs' default, which all the cases take.
const tolerance = 0.01

const airSpeed, airDensity = 343, 1.2

// run runs a case, which must give no warning, and returns the columns of its results.
func run(t *testing.T, program, name string, flags ...string) [][]float64 {
	t.Helper()
	out := t.TempDir()
	args := append([]string{"run", "../" + program, "-case", name + ".toml", "-out", out}, flags...)
	command := exec.CommandContext(t.Context(), "go", args...)
	var stderr strings.Builder
	command.Stderr = &stderr
	require.NoError(t, command.Run(), &stderr)
	assert.NotContains(t, stderr.String(), "warning:")

	file := map[string]string{"simulate": "traces.csv", "response": "response.csv"}[program]
	text, err := os.ReadFile(filepath.Join(out, file))
	require.NoError(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	require.NoError(t, err)
	columns := make([][]float64, len(rows[0]))
	for _, row := range rows[1:] {
		for k, field := range row {
			x, err := strconv.ParseFloat(field, 64)
			require.NoError(t, err)
			columns[k] = append(columns[k], x)
		}
	}
	return columns
}

// respond runs a case of response, and returns the frequencies and the field at its receiver.
func respond(t *testing.T, name string) (frequencies []float64, field []complex128) {
	t.Helper()
	columns := run(t, "response", name)
	return columns[0], cmplxs.Complex(make([]complex128, len(columns[0])), columns[1], columns[2])
}

// assertQuoted checks that the page's row for a case gives swell's number and the reference.
// Each may be off by one unit in the last digit that is quoted.
func assertQuoted(t *testing.T, row string, computed, reference float64) {
	t.Helper()
	t.Logf("swell gives %.6g and the reference %.6g", computed, reference)
	page, err := os.ReadFile("../../docs/gallery.md")
	require.NoError(t, err)
	_, rest, found := strings.Cut(string(page), "\n| "+row)
	require.True(t, found, "the gallery has no row %q", row)
	cells := strings.Split(strings.ReplaceAll(rest, "−", "-"), "|")
	for k, value := range []float64{computed, reference} {
		var number string
		_, err := fmt.Sscan(cells[k+1], &number)
		require.NoError(t, err)
		quoted, err := strconv.ParseFloat(number, 64)
		require.NoError(t, err)
		_, decimals, _ := strings.Cut(number, ".")
		assert.InDelta(t, quoted, value, math.Pow10(-len(decimals)))
	}
}

func assertWithinTolerance(t *testing.T, relativeError float64) {
	t.Helper()
	t.Logf("the relative error is %.2g", relativeError)
	assert.Less(t, relativeError, tolerance)
}

func decibels(u complex128) float64 { return 20 * math.Log10(cmplx.Abs(u)) }

func asComplex(x float64) complex128 { return complex(x, 0) }

func hankel(n int, x float64) complex128 { return complex(math.Jn(n, x), math.Yn(n, x)) }

func TestRoom(t *testing.T) {
	frequencies, field := respond(t, "room")
	exact := make([]complex128, len(field))
	for k, f := range frequencies {
		exact[k] = roomSeries(2 * math.Pi * f)
	}
	assertWithinTolerance(t, cmplxs.Distance(field, exact, 2)/cmplxs.Norm(exact, 2))
	k := floats.NearestIdx(frequencies, 83)
	assertQuoted(t, "Level", decibels(field[k]), decibels(exact[k]))
}

// roomSeries sums the room's cosines in x, each with its Green's function in y.
func roomSeries(omega float64) (u complex128) {
	const length, width, damping = 6.2, 4.1, 27.6
	const sourceX, sourceY, x, y = 0.7, 0.9, 4.4, 2.6
	k2 := complex(omega*omega, omega*damping/airDensity) / (airSpeed * airSpeed)
	for n := range 60 {
		kx := float64(n) * math.Pi / length
		ky := cmplx.Sqrt(k2 - asComplex(kx*kx))
		green := -cmplx.Cos(ky*sourceY) * cmplx.Cos(ky*(width-y)) / (ky * cmplx.Sin(ky*width))
		u += asComplex(float64(min(n+1, 2))/length*math.Cos(kx*sourceX)*math.Cos(kx*x)) * green
	}
	return airDensity * u
}

func TestBarrier(t *testing.T) {
	const k, height = 2 * math.Pi * 250 / airSpeed, 3
	const source, receiver = -5 + 0.3i, 15 + 1.5i // Points are x + iy.
	_, field := respond(t, "barrier")
	unscreened := 1i * airDensity / 4 * (hankel(0, k*cmplx.Abs(receiver-source)) + hankel(0, k*cmplx.Abs(receiver-cmplx.Conj(source))))
	exact := unscreened + airDensity*stripSeries(t, k, height, source, receiver)
	assertWithinTolerance(t, cmplx.Abs(field[0]/exact-1))
	assertQuoted(t, "Insertion loss", decibels(unscreened/field[0]), decibels(unscreened/exact))
}

// stripSeries returns what the rigid strip x = 0, |y| < a scatters from a source and its image in y = 0.
// In the elliptic coordinates y + ix = a cosh(ξ + iη), that is
//
//	−i Σ se(η) se(η₀) Ms³(ξ) Ms³(ξ₀) Ms¹′(0) / Ms³′(0)
//
// over the Mathieu functions of odd order, where Ms¹ is the real part of Ms³.
func stripSeries(t *testing.T, k, a float64, source, receiver complex128) (u complex128) {
	const terms, orders = 30, 14
	h := k * a / 2
	// The eigenvectors of this matrix are the coefficients of sin((2l+1)η) in each se.
	recurrence := mat.NewSymDense(terms, nil)
	recurrence.SetSym(0, 0, 1-h*h)
	for l := 1; l < terms; l++ {
		recurrence.SetSym(l, l, float64((2*l+1)*(2*l+1)))
		recurrence.SetSym(l-1, l, h*h)
	}
	var eigen mat.EigenSym
	require.True(t, eigen.Factorize(recurrence, true))
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)

	for n := range orders {
		b := mat.Col(nil, n, &vectors)
		// The series of Bessel products holds for any s, and cancels least around the largest coefficient.
		s := slices.IndexFunc(b, func(x float64) bool { return math.Abs(x) == floats.Norm(b, math.Inf(1)) })
		radial := func(xi float64) (sum complex128) {
			in, out := h*math.Exp(-xi), h*math.Exp(xi)
			for l := range b {
				products := asComplex(math.Jn(l-s, in))*hankel(l+s+1, out) - asComplex(math.Jn(l+s+1, in))*hankel(l-s, out)
				sum += asComplex(math.Pow(-1, float64(l))*b[l]/b[s]) * products
			}
			return sum
		}
		outgoing := func(p complex128) complex128 {
			w, angular := cmplx.Acosh(complex(imag(p)/a, real(p)/a)), 0.0
			for l := range b {
				angular += b[l] * math.Sin(float64(2*l+1)*imag(w))
			}
			return asComplex(angular) * radial(real(w))
		}
		const step = 1e-5
		slope := radial(step) - radial(-step)
		u -= 1i * outgoing(source) * outgoing(receiver) * asComplex(real(slope)) / slope
	}
	return u
}

func TestLens(t *testing.T) {
	const omega, radius, x = 2 * math.Pi * 1e6, 0.006, 0.008
	const outside, inside = omega / 1480, omega / 1000 // wavenumbers
	const admittance = (1480.0 * 1000) / (1000 * 1100) // of the rubber, over that of the water
	_, field := respond(t, "lens")

	// Each term of the Bessel series has its pressure and its normal velocity matched on the rim.
	exact := cmplx.Exp(1i * outside * x)
	for n := range 70 {
		h, j := hankel(n, outside*radius), math.Jn(n, inside*radius)
		dh := (hankel(n-1, outside*radius) - hankel(n+1, outside*radius)) / 2
		dj := (math.Jn(n-1, inside*radius) - math.Jn(n+1, inside*radius)) / 2
		mismatch := dh*asComplex(j) - h*asComplex(admittance*dj)
		incident := cmplx.Rect(float64(min(n+1, 2)), float64(n)*math.Pi/2)
		exact -= incident * asComplex(real(mismatch)) / mismatch * hankel(n, outside*x)
	}
	assertWithinTolerance(t, cmplx.Abs(field[0]/exact-1))
	assertQuoted(t, "Gain", cmplx.Abs(field[0]), cmplx.Abs(exact))
}

func TestPlate(t *testing.T) {
	traces, finer := run(t, "simulate", "plate"), run(t, "simulate", "plate", "-tolerance", "0.0003")
	const r1x, r2x = 1, 3 // Each is followed by its column for y.
	for _, x := range []int{r1x, r2x} {
		got, want := slices.Concat(traces[x], traces[x+1]), slices.Concat(finer[x], finer[x+1])
		assertWithinTolerance(t, floats.Distance(got, want, 2)/floats.Norm(want, 2))
	}
	stretch := func(columns [][]float64) float64 {
		const nanometre = 1e-9
		return floats.Max(floats.SubTo(make([]float64, len(columns[0])), columns[r2x], columns[r1x])) / nanometre
	}
	assertQuoted(t, "Greatest stretch", stretch(traces), stretch(finer))
}

func TestShot(t *testing.T) {
	columns := run(t, "simulate", "shot")
	times, traces := columns[0], columns[1:]
	offsets := floats.Span(make([]float64, 97), 100, 2500)
	require.Len(t, traces, len(offsets))
	exact, worst := layeredTraces(offsets, times), 0.0
	for k := range traces {
		worst = max(worst, floats.Distance(traces[k], exact[k], 2)/floats.Norm(exact[k], 2))
	}
	assertWithinTolerance(t, worst)
	k := floats.NearestIdx(offsets, 1000)
	assertQuoted(t, "Peak pressure", floats.Max(traces[k]), floats.Max(exact[k]))
}

// layeredTraces sums plane waves over wavenumbers and frequencies. Such a sum repeats the source in space
// and in time: the copies in space are too far to be heard, and a complex frequency damps those in time.
func layeredTraces(offsets, times []float64) [][]float64 {
	const span, period, decay = 16000, 8, 1.3
	const wavenumbers, frequencies = 4000, 320
	const a, delay = math.Pi * math.Pi * 10 * 10, 1.5 / 10 // The Ricker pulse is built on exp(−a(t − delay)²).
	traces, cosines := make([][]float64, len(offsets)), make([][]complex128, len(offsets))
	for r, x := range offsets {
		traces[r] = make([]float64, len(times))
		for n := range wavenumbers {
			cosines[r] = append(cosines[r], asComplex(float64(min(n+1, 2))/span*math.Cos(2*math.Pi*float64(n)/span*x)))
		}
	}
	green := make([]complex128, wavenumbers)
	for m := range frequencies {
		omega := complex(2*math.Pi*float64(m)/period, decay)
		for n := range green {
			green[n] = layeredGreen(omega, 2*math.Pi*float64(n)/span)
		}
		ricker := omega * omega * asComplex(math.Sqrt(math.Pi/a)/(2*a)) * cmplx.Exp(-omega*omega/(4*a)+1i*omega*delay)
		for r := range traces {
			u := asComplex(float64(min(m+1, 2))/period) * ricker * cmplxs.Dot(cosines[r], green)
			for k, t := range times {
				traces[r][k] += real(u * cmplx.Exp(-1i*omega*asComplex(t)))
			}
		}
	}
	return traces
}

// layeredGreen returns the pressure at the streamer for one horizontal wavenumber, with all multiples.
func layeredGreen(omega complex128, kx float64) complex128 {
	const source, streamer, sea, sediment = 20, 30, 300, 400 // two depths and two thicknesses
	speed, density := [3]complex128{1500, 2100, 3200}, [3]complex128{1025, 1900, 2400}
	var kz, admittance [3]complex128
	for l := range kz {
		kz[l] = 1i * cmplx.Sqrt(asComplex(kx*kx)-omega*omega/(speed[l]*speed[l]))
		admittance[l] = kz[l] / density[l]
	}
	reflection := func(l int) complex128 { return (admittance[l] - admittance[l+1]) / (admittance[l] + admittance[l+1]) }
	below := reflection(1) * cmplx.Exp(2i*kz[1]*sediment)
	floor := (reflection(0) + below) / (1 + reflection(0)*below)
	way := func(length complex128) complex128 { return cmplx.Exp(1i * kz[0] * length) }
	return 1i / (2 * admittance[0]) * (way(-source) - way(source)) * (way(streamer) + floor*way(2*sea-streamer)) / (1 + floor*way(2*sea))
}
