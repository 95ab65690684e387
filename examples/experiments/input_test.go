package main

import (
	"context"
	"encoding/json"
	"flag"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

const sample = `{
"experiment": "homogenized_l_shaped",
"offline": {"mesh_resolution": 0.25, "oversampling": 1},
"online": {"integrator": "lumped_leapfrog", "end_time": 0.5, "sample_count": 100}
}`

// edit returns the sample with pairs of old and new text replaced.
func edit(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(sample) }

func utf16(order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, err := unicode.UTF16(order, mark).NewEncoder().String(sample)
	if err != nil {
		panic(err)
	}
	return encoded
}

var spellings = map[string]string{
	"plain":           sample,
	"byte-order mark": "\ufeff" + sample,
	"UTF-16":          utf16(unicode.LittleEndian, unicode.UseBOM),
	"unmarked UTF-16": utf16(unicode.BigEndian, unicode.IgnoreBOM),
	"CRLF":            edit("\n", "\r\n") + "\r\n",
	"upper case":      strings.ToUpper(sample),
	"exponent":        edit("100", "1e2"),
	"decimal count":   edit("100", "100.0"),
	"null":            edit("100", `100, "measure_error": null`),
}

func TestSpellingsReadAlike(t *testing.T) {
	want := input{
		Experiment: "homogenized_l_shaped",
		Offline:    offlineParameters{Resolution: 0.25, Oversampling: 1, DenseThreshold: 300, Tolerance: 2.220446049250313e-15},
		Online: &onlineParameters{
			Integrator: "lumped_leapfrog", End: 0.5, Samples: 100,
			LoadDegree: 4, Tolerance: 2.220446049250313e-15, MeasureError: true, MaxError: 1.7976931348623157e308,
		},
	}
	for name, text := range spellings {
		var got input
		require.NoError(t, got.read(strings.NewReader(text)), name)
		assert.Equal(t, want, got, name)
	}
}

// refusals maps a part of the message to an input that earns it.
var refusals = map[string]string{
	"the input is empty":                        " \n",
	"ends inside":                               sample[:40],
	"more after the JSON value, at line 6":      sample + "\n{}",
	"the input is []; it must be an object":     "[]",
	"the input is null":                         "null",
	"not Unicode at line 2":                     edit("homogenized", "homog\xe9n"),
	"no comments":                               "// run 1\n" + sample,
	"straight double quotes":                    edit(`"offline"`, "“offline”"),
	"drop the comma":                            edit("100", "100,"),
	"decimal point":                             edit("0.25", "0,25"),
	"lower case":                                edit("100", `100, "measure_error": True`),
	"double each backslash in":                  edit(`1}`, `1, "basis_export_file": "C:\data"}`),
	"without control characters":                edit(`1}`, `1, "basis_export_file": "C:\temp"}`),
	"offline.oversampling is given twice":       edit(`1}`, `1, "Oversampling": 2}`),
	`did you mean "oversampling"`:               edit("oversampling", "oversamplng"),
	`did you mean "mesh_resolution"`:            edit("mesh_resolution", "resolution"),
	`did you mean "lumped_leapfrog"`:            edit("lumped_leapfrog", "lumped"),
	`did you mean "homogenized_l_shaped"`:       edit("homogenized_l_shaped", "homogenised-l-shape"),
	"offline is missing":                        `{"experiment": "homogenized_l_shaped"}`,
	"online.end_time is missing or null":        edit("0.5", "null"),
	"a number, without quotes":                  edit("0.5", `"0.5"`),
	"is 1e999; it must be a finite number":      edit("0.5", "1e999"),
	"is true; it must be a finite number":       edit("0.5", "true"),
	"mesh_resolution is 0; it must be positive": edit("0.25", "0"),
	"a whole number":                            edit("100", "100.5"),
	"sample_count is 1; it must be at least 2":  edit("100", "1"),
	"at most 20":                                edit("100", `100, "load_quadrature_strength": 21`),
	"below 1":                                   edit("100", `100, "iterative_tolerance": 1`),
	"true or false":                             edit("100", `100, "measure_error": 1`),
	"experiment is 3; it must be one of":        edit(`"homogenized_l_shaped"`, "3"),
	"-max-triangles":                            edit("0.25", "1e-7"),
	"offline.mesh_resolution 1e-07":             edit("0.25", "1e-7", "homogenized", "quasi_uniform_standard"),
	"999999999999999 steps":                     edit("100", "1e15"),
	"8e+20 entries":                             edit(`1}`, `1e9}`),
	"write it first":                            edit(`1}`, `1, "basis_import_file": "no such file"}`),
	"choose a folder that exists":               edit(`1}`, `1, "basis_export_file": "no such folder/basis.npz"}`),
	"has no corrected basis":                    edit(`1}`, `1, "basis_import_file": "a"}`, "homogenized", "refined_standard"),
}

func assertRefused(t *testing.T, cause, stdin string, args ...string) {
	t.Helper()
	printed, err := call(t, stdin, args...)
	if assert.ErrorContains(t, err, cause) {
		var out map[string]string
		require.NoError(t, json.Unmarshal(printed, &out))
		assert.Equal(t, map[string]string{"error": err.Error()}, out)
	}
}

func TestBadInputNamesItsCause(t *testing.T) {
	for cause, text := range refusals {
		assertRefused(t, cause, text)
	}
	assertRefused(t, "bytes long", sample+strings.Repeat(" ", maxInputBytes))
}

func TestFlagsSetTheLimits(t *testing.T) {
	for _, name := range []string{"-max-triangles", "-max-steps", "-max-basis-entries"} {
		assertRefused(t, name, sample, name, "98")
		assert.True(t, mustRun(t, sample, name, "1e5").Online.Result.Converged)
	}
	assert.True(t, mustRun(t, sample, "-max-steps", "99").Online.Result.Converged)
}

func TestHelpHasAWorkingSample(t *testing.T) {
	printed, err := call(t, "", "-h")
	require.ErrorIs(t, err, flag.ErrHelp)
	quoted := strings.Split(strings.SplitAfter(string(printed), "echo ")[1], "'")[1]
	assert.InEpsilon(t, 0.0065, h1(t, mustRun(t, quoted)), 0.05)
}

func TestInterruptEndsTheWaitForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	silent, feed := io.Pipe()
	defer feed.Close()
	assert.ErrorIs(t, run(ctx, nil, silent, io.Discard, io.Discard), context.Canceled)
}

// FuzzInput checks that input is refused on one line, or else reads the same again
// from the parameters that a report would print.
func FuzzInput(f *testing.F) {
	for _, seeds := range []map[string]string{spellings, refusals} {
		for _, text := range seeds {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		var first, second input
		if err := first.read(strings.NewReader(text)); err != nil {
			require.NotContains(t, err.Error(), "\n")
			return
		}
		printed, err := json.Marshal(first)
		require.NoError(t, err)
		require.NoError(t, second.read(strings.NewReader(string(printed))))
		require.Equal(t, first, second)
	})
}
