package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

// requireOnly checks that path has the given contents and is alone in its folder.
func requireOnly(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, want, string(got))
	entries, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	require.Len(t, entries, 1)
}

func TestFailureKeepsTheOldFile(t *testing.T) {
	for _, create := range []func(string, fs.FileMode) (temp, error){createTemp, createNamed} {
		path := filepath.Join(t.TempDir(), strings.Repeat("n", 250))
		require.NoError(t, write(path, text("old"), create))

		failure := errors.New("failure")
		require.ErrorIs(t, write(path, func(w io.Writer) error {
			return errors.Join(text(strings.Repeat("x", 2*bufferSize))(w), failure)
		}, create), failure)
		requireOnly(t, path, "old")

		require.Panics(t, func() { _ = write(path, func(io.Writer) error { panic("slip") }, create) })
		requireOnly(t, path, "old")

		require.NoError(t, write(path, text("new"), create))
		requireOnly(t, path, "new")
	}
}

func TestRelativePath(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, Write("file", text("new")))
	requireOnly(t, "file", "new")
}

func TestBadPaths(t *testing.T) {
	dir := t.TempDir()
	err := Write(filepath.Join(dir, "missing", "file"), text("new"))
	require.ErrorIs(t, err, fs.ErrNotExist)
	require.NotContains(t, err.Error(), ".tmp")
	require.ErrorContains(t, Write(dir, text("new")), "not a regular file")
	require.Error(t, Write("", text("new")))
}
