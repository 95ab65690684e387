package assembly_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

func TestLatticeFollowsCurves(t *testing.T) {
	prop.Both(t, latticeFollowsCurves[float32], latticeFollowsCurves[float64])
}

func latticeFollowsCurves[F mesh.Float](t *testing.T) {
	const parts = 7
	disk := testmesh.Disk[F](t, 2, 4)
	space, err := assembly.NewLumped(disk, 4)
	require.NoError(t, err)
	lattice, resample, err := space.Lattice(parts)
	require.NoError(t, err)
	require.Len(t, lattice.Triangles(), parts*parts*len(disk.Triangles()))
	require.Len(t, lattice.BoundaryEdges(), parts*len(disk.BoundaryEdges()))
	for _, e := range lattice.BoundaryEdges() {
		assert.InDelta(t, 1, lattice.Vertices()[lattice.Edges()[e][0]].Distance(mesh.Point[F]{}), 1e-4)
	}

	// The elements have the degree of the curves, so they hold linear functions exactly.
	linear := func(p mesh.Point[F]) F { return 1 + 2*p.X - p.Y }
	nodal, err := assembly.Interpolate(space, linear)
	require.NoError(t, err)
	values := make([]F, len(lattice.Vertices()))
	resample.MulVec(values, nodal)
	for v, p := range lattice.Vertices() {
		assert.InDelta(t, linear(p), values[v], 100*num.Eps[F]())
	}

	_, _, err = space.Lattice(0)
	assert.ErrorIs(t, err, assembly.ErrInvalid)
	_, _, err = space.Lattice(math.MaxInt32)
	assert.ErrorIs(t, err, mesh.ErrTooLarge)
}
