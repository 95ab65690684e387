//go:build slow

// Package release_test holds today's code to what the last release promised: that its
// basis files load, and that the calls in its README and docs still work. It runs the
// release beside today's code and compares their results. Start it with
// make check-release.
package release_test

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// releaseFolder returns the folder with the release's files, which tests only read.
func releaseFolder(t *testing.T) string {
	t.Helper()
	folder := os.Getenv("SWELL_RELEASE")
	if folder == "" {
		t.Skip("SWELL_RELEASE is not set; run make check-release")
	}
	return folder
}

// A tree is a scratch copy of the repository, in whose root commands run.
type tree string

// newTrees copies the release and today's code. Both get the release's test data, which
// is the input of its documented calls.
func newTrees(t *testing.T) (released, today tree) {
	t.Helper()
	source := releaseFolder(t)
	released, today = tree(t.TempDir()), tree(t.TempDir())
	require.NoError(t, os.CopyFS(string(released), os.DirFS(source)))

	const root = "../../.."
	entries, err := os.ReadDir(root)
	require.NoError(t, err)
	for _, entry := range entries {
		switch name := entry.Name(); {
		case name == "testdata":
			require.NoError(t, os.CopyFS(today.path(name), os.DirFS(released.path(name))))
		case name == "out" || strings.HasPrefix(name, "."):
		case entry.IsDir():
			require.NoError(t, os.CopyFS(today.path(name), os.DirFS(filepath.Join(root, name))))
		default:
			today.write(t, name, tree(root).read(t, name))
		}
	}
	return released, today
}

func (tr tree) path(name string) string { return filepath.Join(string(tr), name) }

func (tr tree) read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(tr.path(name))
	require.NoError(t, err)
	return string(data)
}

func (tr tree) write(t *testing.T, name, contents string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(tr.path(name)), 0o777))
	require.NoError(t, os.WriteFile(tr.path(name), []byte(contents), 0o666))
}

// results lists the files in the folder out.
func (tr tree) results(t *testing.T) (names []string) {
	t.Helper()
	err := fs.WalkDir(os.DirFS(string(tr)), "out", func(name string, _ fs.DirEntry, err error) error {
		if err == nil {
			names = append(names, name)
		}
		return err
	})
	if !errors.Is(err, fs.ErrNotExist) {
		require.NoError(t, err)
	}
	return names
}

// An outcome is what a command printed, and its exit code.
type outcome struct {
	stdout, stderr string
	code           int
}

func (tr tree) run(t *testing.T, command string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "bash", "-o", "pipefail", "-c", command)
	cmd.Dir, cmd.Stdout, cmd.Stderr = string(tr), &stdout, &stderr
	// Without paths in the binaries, all copies of a tree share the build cache.
	cmd.Env = append(os.Environ(), "GOFLAGS=-trimpath -buildvcs=false")
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		require.NoError(t, err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// mustRun returns the standard output of a command that has to succeed.
func (tr tree) mustRun(t *testing.T, command string) string {
	t.Helper()
	result := tr.run(t, command)
	require.Zero(t, result.code, "%s\n%s%s", command, result.stdout, result.stderr)
	return result.stdout
}
