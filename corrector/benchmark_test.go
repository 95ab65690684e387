package corrector_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/corrector"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

// BenchmarkOffline times the basis and its stiffness matrix on the thesis's meshes.
func BenchmarkOffline(b *testing.B) {
	for _, n := range []int{64, 128} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			r, err := nvb.Threshold(b.Context(), mesh.LShape[float64](), 1/float64(n), []nvb.Corner{{Exponent: 2.0 / 3}}, nvb.Limits{})
			require.NoError(b, err)
			settings := corrector.Settings[float64]{Oversampling: new(3), Dirichlet: r.Mesh.Coarse().BoundaryEdges()}
			for b.Loop() {
				space, err := corrector.New(b.Context(), r.Mesh, settings)
				require.NoError(b, err)
				a, err := assembly.Stiffness(b.Context(), space, nil)
				require.NoError(b, err)
				b.ReportMetric(float64(len(space.Basis().Val)), "basis-entries")
				b.ReportMetric(float64(cap(space.Basis().Val)), "basis-room")
				b.ReportMetric(float64(len(a.Val)), "stiffness-entries")
			}
		})
	}
}
