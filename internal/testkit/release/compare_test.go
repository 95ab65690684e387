//go:build slow

package release_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/interp"
)

// The relative differences from the release that are accepted.
const (
	// sameSolution is for results that only rounding and the solvers' tolerances can move.
	sameSolution = 1e-6
	// sameMethod is for runs on the release's mesh. It leaves room for numbers printed
	// with three digits, and for corrections well within the discretization's error.
	sameMethod = 0.01
	// anyMethod is for calls that let simulate choose the method. It covers the release's
	// own error in them and that of a method which aims at 1 %.
	anyMethod = 0.03
)

var (
	wallTime = regexp.MustCompile(`\d+\.\d+s\b`)
	number   = regexp.MustCompile(`-?\d+(\.\d+)?(e[-+]\d+)?`)
)

// compareText checks that two outputs have the same words, and numbers that are close.
func compareText(t *testing.T, want, got string, tolerance float64) {
	t.Helper()
	want, got = wallTime.ReplaceAllString(want, ""), wallTime.ReplaceAllString(got, "")
	words := func(text string) []string { return strings.Fields(number.ReplaceAllString(text, "#")) }
	require.Equal(t, words(want), words(got))
	gotNumbers := number.FindAllString(got, -1)
	for i, text := range number.FindAllString(want, -1) {
		x := parse(t, text)
		assert.InDelta(t, x, parse(t, gotNumbers[i]), tolerance*math.Abs(x), "the release printed\n%s\nand today's code\n%s", want, got)
	}
}

func parse(t *testing.T, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	require.NoError(t, err)
	return x
}

// compareJSON checks that every value of want is in got, which may have further keys.
func compareJSON(t *testing.T, want, got string) {
	t.Helper()
	gotValues := leaves(t, got)
	for path, value := range leaves(t, want) {
		switch x, isNumber := value.(float64); {
		case strings.Contains(path, "timing_distribution"): // Its bins depend on the solver.
		case !assert.Contains(t, gotValues, path), strings.Contains(path, ".timing."):
		case isNumber:
			assert.InDelta(t, x, gotValues[path], sameSolution*math.Abs(x), path)
		default:
			assert.Equal(t, value, gotValues[path], path)
		}
	}
}

// leaves returns the plain values of a JSON document by their paths.
func leaves(t *testing.T, document string) map[string]any {
	t.Helper()
	values := map[string]any{}
	var walk func(path string, value any)
	walk = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for key, member := range value {
				walk(path+"."+key, member)
			}
		case []any:
			for i, item := range value {
				walk(fmt.Sprintf("%s[%d]", path, i), item)
			}
		default:
			values[path] = value
		}
	}
	var root any
	require.NoError(t, json.Unmarshal([]byte(document), &root))
	walk("", root)
	return values
}

// compareTraces bounds the relative ℓ² difference between two files of traces, over all
// receivers. Their steps may differ, so got is interpolated to the times of want.
func compareTraces(t *testing.T, want, got string, tolerance float64) {
	t.Helper()
	wantHeader, wantColumns := columns(t, want)
	gotHeader, gotColumns := columns(t, got)
	require.Equal(t, wantHeader, gotHeader)
	wantTimes, gotTimes := wantColumns[0], gotColumns[0]
	require.InEpsilon(t, wantTimes[len(wantTimes)-1], gotTimes[len(gotTimes)-1], sameSolution)
	var difference, norm float64
	for k := 1; k < len(wantColumns); k++ {
		var trace interp.AkimaSpline
		require.NoError(t, trace.Fit(gotTimes, gotColumns[k]))
		for i, u := range wantColumns[k] {
			difference, norm = math.Hypot(difference, trace.Predict(wantTimes[i])-u), math.Hypot(norm, u)
		}
	}
	// One call ends before the pulse arrives. The others peak above 10⁻⁸.
	const silence = 1e-20
	t.Logf("the traces differ by %.2g", difference/max(norm, silence))
	assert.LessOrEqual(t, difference, max(tolerance*norm, silence))
}

func columns(t *testing.T, file string) (header []string, columns [][]float64) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(file)).ReadAll()
	require.NoError(t, err)
	require.Greater(t, len(rows), 2)
	columns = make([][]float64, len(rows[0]))
	for _, row := range rows[1:] {
		for k, text := range row {
			columns[k] = append(columns[k], parse(t, text))
		}
	}
	return rows[0], columns
}
