//go:build slow

package vtk

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

func TestMeshioAndVTK(t *testing.T) { prop.Both(t, meshioAndVTK[float32], meshioAndVTK[float64]) }

func meshioAndVTK[F mesh.Float](t *testing.T) {
	m, err := mesh.Rectangle(mesh.Point[F]{}, mesh.Point[F]{X: 2, Y: 1}, 100, 70)
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "é & co.pvd")
	s, err := NewSeries(path, m)
	require.NoError(t, err)
	for i := range 12 {
		var u, position, first []F
		for _, p := range m.Vertices() {
			u, position = append(u, F(i)*p.X), append(position, p.X, p.Y)
		}
		for _, triangle := range m.Triangles() {
			first = append(first, F(triangle[0]))
		}
		require.NoError(t, s.Add(float64(i)/3,
			Field[F]{Name: awkwardName, Values: u},
			Field[F]{Name: "position", Values: position, Vector: true},
			Field[F]{Name: "first", Values: first, PerTriangle: true}))
	}

	const missingModule = 77
	python := exec.Command(cmp.Or(os.Getenv("SWELL_PYTHON"), "python3"), "testdata/check.py", path, num.Name[F](), awkwardName)
	output, err := python.CombinedOutput()
	if errors.Is(err, exec.ErrNotFound) || python.ProcessState.ExitCode() == missingModule {
		t.Skipf("needs Python with meshio and vtk: %v: %s", err, output)
	}
	require.NoError(t, err, "%s", output)
}
