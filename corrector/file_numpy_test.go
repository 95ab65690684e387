//go:build slow

package corrector

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

func TestFileWithNumPy(t *testing.T) { prop.Both(t, fileWithNumPy[float32], fileWithNumPy[float64]) }

func fileWithNumPy[F mesh.Float](t *testing.T) {
	b, s := frozenProblem[F](t)
	saved, err := New(t.Context(), b, s)
	require.NoError(t, err)
	dir := t.TempDir()
	path := filepath.Join(dir, "basis.npz")
	require.NoError(t, saved.Save(t.Context(), path))

	const missingModule = 77
	python := exec.Command(cmp.Or(os.Getenv("SWELL_PYTHON"), "python3"), "../testdata/basis/check.py", path, dir)
	output, err := python.CombinedOutput()
	if errors.Is(err, exec.ErrNotFound) || python.ProcessState.ExitCode() == missingModule {
		t.Skipf("needs Python with NumPy and SciPy: %v: %s", err, output)
	}
	require.NoError(t, err, "%s", output)

	for _, name := range []string{"plain.npz", "compressed.npz"} {
		loaded, err := Load(t.Context(), filepath.Join(dir, name), b, s)
		require.NoError(t, err)
		require.Equal(t, saved.Basis(), loaded.Basis())
	}
	for _, name := range []string{"altered.npz", "foreign.npz"} {
		_, err := Load(t.Context(), filepath.Join(dir, name), b, s)
		require.ErrorIs(t, err, ErrFormat)
	}
}
