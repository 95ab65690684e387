package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestProtectedResultsAreRefusedBeforeTheModel(t *testing.T) {
	for _, name := range []string{"traces.csv", "traces.png", "field.gif", "field.png", "field.pvd", "field_000007.vtu"} {
		out := t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(out, name), []byte("precious"), 0o444))
		stdout, _, err := call(t.Context(), out, shot+"-frames 2")
		require.ErrorIs(t, err, fs.ErrPermission)
		assert.ErrorContains(t, err, name)
		assert.Empty(t, stdout)
	}
}

func TestASeriesProtectedDuringTheRunStaysWhole(t *testing.T) {
	out := t.TempDir()
	write := func(folder, contents string) {
		for _, name := range []string{"field_000000.vtu", "field_000001.vtu", indexName} {
			require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(contents), 0o666))
		}
	}
	write(out, "old")
	folder, err := newResultFolder(out, []string{indexName})
	require.NoError(t, err)
	write(folder.work, "new")
	require.NoError(t, os.Chmod(filepath.Join(out, "field_000001.vtu"), 0o444))
	require.ErrorIs(t, folder.publish(), fs.ErrPermission)
	first, err := os.ReadFile(filepath.Join(out, "field_000000.vtu"))
	require.NoError(t, err)
	assert.Equal(t, "old", string(first))
}
