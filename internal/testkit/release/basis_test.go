//go:build slow

package release_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/corrector"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

const (
	simulateRoom = "go run ./examples/simulate -mesh testdata/room.msh -speed 343 " +
		"-source 3.6,1.2 -frequency 100 -receiver 2.8,4.2 -end 0.04"
	simulatePlate = "go run ./examples/simulate -mesh testdata/gmsh/plate_41.msh " +
		"-source 1.2,0.6 -frequency 1 -receiver 0.8,0.8 -end 3"
)

func TestStoredBasisFilesLoad(t *testing.T) {
	prop.Both(t, storedBasisLoads[float32], storedBasisLoads[float64])
}

// storedBasisLoads spells out the problem for which the release's files were computed.
func storedBasisLoads[F mesh.Float](t *testing.T) {
	path := tree(releaseFolder(t)).path("testdata/basis/v1_" + num.Name[F]() + ".npz")
	lShape, err := mesh.NewLabeled(
		[]mesh.Point[F]{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}, {X: -1, Y: 1}, {X: -1}, {X: -1, Y: -1}, {Y: -1}},
		[][3]int32{{0, 1, 2}, {2, 3, 0}, {0, 3, 4}, {4, 5, 0}, {0, 5, 6}, {6, 7, 0}})
	require.NoError(t, err)
	b := quarter(t, quarter(t, lShape).Fine())
	settings := corrector.Settings[F]{Oversampling: new(1)}
	for _, ends := range [][2]int32{{0, 8}, {8, 1}} {
		edge, _ := b.Coarse().FindEdge(ends[0], ends[1])
		settings.Dirichlet = append(settings.Dirichlet, edge)
	}
	for i := range b.Fine().Triangles() {
		settings.Kappa = append(settings.Kappa, F(1+i%5))
	}
	space, err := corrector.Load(t.Context(), path, b, settings)
	require.NoError(t, err)
	rows, columns := space.Basis().Dims()
	assert.Equal(t, [2]int{21, 65}, [2]int{rows, columns})
}

// quarter cuts each triangle into four, and numbers the parts as the stored files do.
func quarter[F mesh.Float](t *testing.T, m *mesh.Mesh[F]) *mesh.Biscale[F] {
	var midpoints [][2]int32
	midpoint := func(a, b int32) int32 {
		ends := [2]int32{min(a, b), max(a, b)}
		if !slices.Contains(midpoints, ends) {
			midpoints = append(midpoints, ends)
		}
		return int32(len(m.Vertices()) + slices.Index(midpoints, ends))
	}
	var triangles [][3]int32
	var ancestors []int32
	for i, z := range m.Triangles() {
		a, b, c := midpoint(z[0], z[1]), midpoint(z[1], z[2]), midpoint(z[2], z[0])
		triangles = append(triangles, [][3]int32{{z[0], a, c}, {a, z[1], b}, {c, b, z[2]}, {b, c, a}}...)
		ancestors = append(ancestors, num.Filled(4, int32(i))...)
	}
	b, err := mesh.NewBiscale(t.Context(), m, midpoints, triangles, ancestors)
	require.NoError(t, err)
	return b
}

// A saved basis fits only if today's code splits and grades the mesh as the release did.
func TestSimulateLoadsTheReleasesBasis(t *testing.T) {
	released, today := newTrees(t)
	for i, call := range []string{
		simulateRoom + " -boundary door=absorbing",
		simulateRoom + " -boundary pillar=dirichlet -precision float32",
		simulatePlate + " -size 0.05 -speed left=2 -density left=3 -boundary 3=dirichlet",
	} {
		name := fmt.Sprintf("basis%d.npz", i)
		call += " -basis " + name
		t.Log(call)
		released.mustRun(t, call)
		basis := released.read(t, name)
		today.write(t, name, basis)
		today.mustRun(t, call)
		assert.True(t, basis == today.read(t, name), "the basis file was written again")
		compareTraces(t, released.read(t, "out/traces.csv"), today.read(t, "out/traces.csv"), sameMethod)
	}
}

func TestExperimentsImportsTheReleasesBasis(t *testing.T) {
	const call = `echo '{"experiment": "homogenized_l_shaped",
		"offline": {"mesh_resolution": 0.125, "oversampling": 2, "basis_%s_file": "basis.npz"},
		"online": {"integrator": "lumped_leapfrog", "end_time": 0.5, "sample_count": 65}
	}' | go run ./examples/experiments`
	released, today := newTrees(t)
	released.mustRun(t, fmt.Sprintf(call, "export"))
	today.write(t, "basis.npz", released.read(t, "basis.npz"))
	importing := fmt.Sprintf(call, "import")
	compareJSON(t, released.mustRun(t, importing), today.mustRun(t, importing))
}
