// Package layers_test holds the module's imports to the table in docs/architecture.md.
package layers_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/swell/swell/"

var layers = []string{"internal", "quadrature", "mesh", "internal/fem/geometry", "internal/fem/lumped", "internal/fem/tiled", "nvb", "assembly", "corrector", "timestep", "wave", "examples"}

// layer returns the last row whose folder holds the package, or -1.
func layer(path string) int {
	for row, folder := range slices.Backward(layers) {
		if strings.HasPrefix(path+"/", module+folder+"/") {
			return row
		}
	}
	return -1
}

// list returns the lines that go list prints.
func list(t *testing.T, args ...string) []string {
	t.Helper()
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("the go command is not at hand")
	}
	out, err := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...).Output()
	require.NoError(t, err)
	return strings.Split(strings.TrimSpace(string(out)), "\n")
}

func TestImportsPointUpTheTable(t *testing.T) {
	lines := list(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...")
	require.Greater(t, len(lines), len(layers))
	for _, line := range lines {
		paths := strings.Fields(line)
		importer := paths[0]
		require.GreaterOrEqual(t, layer(importer), 0, "%s is in no layer", importer)
		for _, path := range paths[1:] {
			assert.NotEqual(t, module+"internal/testkit/testmesh", path, "%s imports what is for tests only", importer)
			if strings.HasPrefix(path, module) && importer != module+"internal/testkit/testmesh" {
				assert.LessOrEqual(t, layer(path), layer(importer), "%s imports %s", importer, path)
			}
		}
	}
}

func TestWaveNeedsNoPlottingOrTesting(t *testing.T) {
	dependencies := list(t, "-deps", module+"wave")
	require.Contains(t, dependencies, module+"assembly")
	for _, path := range dependencies {
		assert.NotRegexp(t, `(^|/)(plot|image|testing|testify|rapid)(/|$)`, path)
	}
}
