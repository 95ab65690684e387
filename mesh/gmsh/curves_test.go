package gmsh_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCurvesHaveTheirNodesOnTheCircles(t *testing.T) {
	for name, order := range map[string]int{"ring_22_order2.msh": 2, "ring_41_binary_order5.msh": 5} {
		m, turn := mustRead(t, sample(t, name)), 0.0
		for _, c := range m.Curves() {
			require.Len(t, c.Offsets, order-1)
			from, to := m.Vertices()[m.Edges()[c.Edge][0]], m.Vertices()[m.Edges()[c.Edge][1]]
			angle := math.Atan2(from.X*to.Y-from.Y*to.X, from.X*to.X+from.Y*to.Y)
			turn += math.Abs(angle)
			for i, offset := range c.Offsets {
				s := float64(i+1) / float64(order)
				sin, cos := math.Sincos(s * angle)
				require.InDelta(t, cos*from.X-sin*from.Y, (1-s)*from.X+s*to.X+offset.X, 1e-8, name)
				require.InDelta(t, sin*from.X+cos*from.Y, (1-s)*from.Y+s*to.Y+offset.Y, 1e-8, name)
			}
		}
		require.InDelta(t, 4*math.Pi, turn, 1e-9, "the side and the interface, and nothing else")
	}
	require.Empty(t, mustRead(t, sample(t, "plate_41_parametric_order3.msh")).Curves())
}

func TestMissingEdgeNodesGiveAWarning(t *testing.T) {
	m := mustRead(t, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"+
		"$Elements\n1\n1 9 0 1 2 3 4 5 6\n$EndElements\n")
	require.Empty(t, m.Curves())
	require.Contains(t, strings.Join(m.Warnings(), ""), "taken as straight")
}
