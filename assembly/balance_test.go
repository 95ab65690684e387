package assembly_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

func TestStiffnessMapsConstantsToZero(t *testing.T) {
	prop.Check(t, mapsConstantsToZero[float32], mapsConstantsToZero[float64])
}

func mapsConstantsToZero[F mesh.Float](t *rapid.T) {
	space := must(assembly.NewLagrange(testmesh.Mesh[F](t, 5), rapid.IntRange(1, 4).Draw(t, "degree")))
	a := must(assembly.Stiffness(ctx, space, func(_ int32, p mesh.Point[F]) F { return 3 + p.X }))
	for i, sum := range a.RowSums() {
		if num.Single[F]() {
			require.Zero(t, sum)
		}
		require.InDelta(t, 0, float64(sum), 1e-13*a.At(i, i))
	}
}
