package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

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

func TestAProtectedFileStays(t *testing.T) {
	path, source := filepath.Join(t.TempDir(), "file"), filepath.Join(t.TempDir(), "source")
	require.NoError(t, Check(path))
	require.NoError(t, Write(path, text("old")))
	require.NoError(t, Write(source, text("new")))
	require.NoError(t, os.Chmod(path, 0o444))
	for _, err := range []error{Check(path), Write(path, text("new")), Move(source, path)} {
		require.ErrorIs(t, err, fs.ErrPermission)
		require.ErrorContains(t, err, path+": permission denied: the file is write-protected")
	}
	requireOnly(t, path, "old")

	require.NoError(t, os.Chmod(path, 0o644))
	require.NoError(t, Move(source, path))
	requireOnly(t, path, "new")
	require.NoFileExists(t, source)
}

func TestIrregularFilesArePlain(t *testing.T) {
	require.True(t, IsPlain(0o666))
	require.True(t, IsPlain(fs.ModeIrregular|0o666))
	for _, kind := range []fs.FileMode{fs.ModeDir, fs.ModeSymlink, fs.ModeNamedPipe, fs.ModeDevice, fs.ModeSocket} {
		require.False(t, IsPlain(kind))
		require.False(t, IsPlain(kind|fs.ModeIrregular))
	}
}

func TestRetriesLastWhileAFileIsInUse(t *testing.T) {
	retry := func(failure error, failures int) (waited time.Duration, err error) {
		err = retryWhileInUse(func() error {
			if failures--; failures < 0 {
				return nil
			}
			return &os.LinkError{Op: "rename", Err: failure}
		}, func(pause time.Duration) { waited += pause })
		return waited, err
	}
	waited, err := retry(sharingViolation, 3)
	require.NoError(t, err)
	require.Equal(t, 7*time.Millisecond, waited)

	waited, err = retry(accessDenied, 1000)
	require.ErrorIs(t, err, accessDenied)
	require.InDelta(t, 2, waited.Seconds(), 0.1)

	waited, err = retry(fs.ErrNotExist, 1)
	require.ErrorIs(t, err, fs.ErrNotExist)
	require.Zero(t, waited)
}
