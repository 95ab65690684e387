package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/corrector"
)

func TestOutputHasCrestsKeys(t *testing.T) {
	printed, err := call(t, sample)
	require.NoError(t, err)
	var out struct {
		Offline, Online struct {
			Result struct {
				Timing map[string]float64
				Stats  map[string]map[string][]map[string]float64
			}
		}
	}
	require.NoError(t, json.Unmarshal(printed, &out))
	keys := func(m map[string]float64) []string { return slices.Sorted(maps.Keys(m)) }
	assert.Equal(t, []string{"basis_construction", "mesh_construction", "total"}, keys(out.Offline.Result.Timing))
	assert.Equal(t, []string{"accumulated", "lower", "upper"}, keys(out.Offline.Result.Stats["timing_distribution"]["distribution"][0]))
	assert.Equal(t, []string{
		"assembly_time", "initializer_time", "integrator_setup_time", "integrator_solve_time", "load_time", "total_time", "transform_time",
	}, keys(out.Online.Result.Timing))
}

func TestRunsWithoutErrors(t *testing.T) {
	for _, c := range []struct {
		name, text string
		converged  bool
	}{
		{"unstable", edit("100", "3"), false},
		{"aborted", edit("100", `100, "max_error_before_abort": 1e-6`), false},
		{"not measured", edit("100", `100, "measure_error": false`), true},
	} {
		result := mustRun(t, c.text).Online.Result
		assert.Equal(t, c.converged, result.Converged, c.name)
		assert.Zero(t, result.Error, c.name)
	}
}

func TestSolversAgreeWithoutTheFallback(t *testing.T) {
	want := h1(t, mustRun(t, sample))
	for _, solver := range []string{"sparselu", "schur", "amg"} {
		out := mustRun(t, edit("l_shaped", "l_shaped_"+solver, `1}`, `1, "dense_fallback_threshold": 0}`))
		assert.InEpsilon(t, want, h1(t, out), 1e-9, solver)
	}
}

func TestBasisFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "basis.npz")
	with := func(key string, oversampling int) string {
		return edit(`1}`, fmt.Sprintf(`%d, %q: %q}`, oversampling, key, path))
	}
	require.NoError(t, os.WriteFile(path, []byte("not a basis"), 0o600))
	_, err := call(t, with("basis_import_file", 1))
	require.ErrorIs(t, err, corrector.ErrFormat)

	saved, loaded := mustRun(t, with("basis_export_file", 1)), mustRun(t, with("basis_import_file", 1))
	assert.Equal(t, h1(t, saved), h1(t, loaded))
	assert.Empty(t, loaded.Offline.Result.Stats.Timing.Bins)

	_, err = call(t, with("basis_import_file", 2))
	assert.ErrorIs(t, err, corrector.ErrMismatch)
}
