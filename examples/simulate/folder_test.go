package main

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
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

// The run is stopped before each of the renames that show or hide a file.
func TestAKillAtTheEndMixesNoRuns(t *testing.T) {
	names := []string{"traces.csv", indexName, "simulate.toml"}
	write := func(folder, text string, frames ...string) {
		for _, name := range append(frames, names...) {
			require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
		}
	}
	for stop := 0; ; stop++ {
		out := t.TempDir()
		write(out, "old", "field_000000.vtu", "field_000001.vtu")
		publish := func(text string, renames int) error {
			folder, err := newResultFolder(out, names)
			require.NoError(t, err)
			write(folder.work, text, "field_000000.vtu")
			folder.rename = func(from, to string) error {
				if renames--; renames == -1 {
					return context.Canceled
				}
				return os.Rename(from, to)
			}
			return folder.publish()
		}
		err := publish("new", stop)
		shown := map[string]int{}
		for name, text := range contents(t, out) {
			if !strings.HasPrefix(name, ".") {
				shown[text]++
			}
		}
		require.LessOrEqual(t, len(shown), 1, "stopped after %d renames", stop)
		if text, ok := contents(t, out)["simulate.toml"]; ok {
			assert.Equal(t, map[string]int{"old": 5, "new": 4}[text], shown[text], "the case file marks a whole run")
		}
		if err == nil {
			assert.Equal(t, 9, stop)
			return
		}
		require.NoError(t, publish("next", -1))
		assert.Len(t, contents(t, out), 4, "the next run clears up")
	}
}
