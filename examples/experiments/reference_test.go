package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// call runs the program on an input and returns what it printed.
func call(t *testing.T, stdin string, args ...string) ([]byte, error) {
	t.Helper()
	var stdout bytes.Buffer
	err := run(t.Context(), args, strings.NewReader(stdin), &stdout, io.Discard)
	return stdout.Bytes(), err
}

func mustRun(t *testing.T, stdin string, args ...string) (out report) {
	t.Helper()
	printed, err := call(t, stdin, args...)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(printed, &out))
	return out
}

func h1(t *testing.T, out report) float64 {
	t.Helper()
	require.True(t, out.Online.Result.Converged)
	return *out.Online.Result.Error.H1
}

func TestCrestsOutputs(t *testing.T) {
	data, err := os.ReadFile("../../testdata/experiments.json")
	require.NoError(t, err)
	var cases []struct {
		Input    json.RawMessage
		Expected struct {
			Mesh      meshDetails `json:"mesh_details"`
			Converged *bool
			Error     map[string]float64 `json:"error_summary"`
		}
		Tolerance map[string]float64
	}
	require.NoError(t, json.Unmarshal(data, &cases))
	require.NotEmpty(t, cases)
	for k, c := range cases {
		t.Run(fmt.Sprint(k), func(t *testing.T) {
			out := mustRun(t, string(c.Input))
			assert.Equal(t, c.Expected.Mesh, out.Offline.Result.Mesh)
			if c.Expected.Converged == nil {
				assert.Nil(t, out.Online)
				return
			}
			result := out.Online.Result
			require.Equal(t, *c.Expected.Converged, result.Converged)
			norms := map[string]*float64{"h1": result.Error.H1, "h1_semi": result.Error.H1Semi, "l2": result.Error.L2}
			for name, want := range c.Expected.Error {
				assert.InEpsilon(t, want, *norms[name], c.Tolerance[name], "%s of %s", name, c.Input)
			}
		})
	}
}

// A column holds the h1 errors of one scheme in Longva's thesis, tables 8.1, 8.5
// and 8.6, by 1/H.
type column struct {
	name, integrator string
	oversampling     int
	augmented        bool
	h1               map[int]float64
}

var lumpedColumns = []column{
	{"lumped", "lumped_leapfrog", 3, false, map[int]float64{
		4: 2.33179e-2, 8: 7.40836e-3, 16: 2.83990e-3, 32: 1.33472e-3, 64: 6.64906e-4, 128: 3.36345e-4, 256: 1.71908e-4, 512: 8.91769e-5,
	}},
	{"augmented", "lumped_leapfrog", 3, true, map[int]float64{
		4: 2.53831e-2, 8: 7.57917e-3, 16: 2.84497e-3, 32: 1.33409e-3, 64: 6.64716e-4, 128: 3.36302e-4, 256: 1.71901e-4, 512: 8.91774e-5,
	}},
}

// thesisVertices counts the coarse and the fine vertices, by 1/H.
var thesisVertices = map[int][2]int{
	4: {65, 322}, 8: {225, 1404}, 16: {833, 5970}, 32: {3201, 24690},
	64: {12545, 100592}, 128: {49665, 405984}, 256: {197633, 1630510}, 512: {788481, 6537150},
}

// check runs the column at H = 1/n and compares within 1 %. Where the size of the
// patches limits accuracy, a smaller error passes too, as crest's differ slightly.
func (c column) check(t *testing.T, n, samples int) {
	t.Run(fmt.Sprintf("%s at 1÷%d", c.name, n), func(t *testing.T) {
		out := mustRun(t, fmt.Sprintf(`{"experiment": "homogenized_l_shaped",
			"offline": {"mesh_resolution": %v, "oversampling": %d},
			"online": {"integrator": %q, "end_time": 0.5, "sample_count": %d, "load_quadrature_strength": 2,
				"iterative_tolerance": 1e-10, "use_coarse_rhs": %[5]t, "use_coarse_mass_matrix": %[5]t}}`,
			1/float64(n), c.oversampling, c.integrator, samples, c.augmented))
		details, got, want := out.Offline.Result.Mesh, h1(t, out), c.h1[n]
		t.Logf("h1 %.5e, thesis %.5e, %+.2f %%", got, want, 100*(got/want-1))
		assert.Equal(t, thesisVertices[n], [2]int{details.CoarseVertices, details.FineVertices})
		if limited := n >= 16<<c.oversampling; limited {
			assert.Less(t, got, 1.01*want)
		} else {
			assert.InEpsilon(t, want, got, 0.01)
		}
	})
}

func TestThesisCoarseLevels(t *testing.T) {
	for _, c := range lumpedColumns {
		for n := 4; n <= 16; n *= 2 {
			c.check(t, n, 4097)
		}
	}
}
