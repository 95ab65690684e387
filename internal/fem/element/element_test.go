package element

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestShapesAreOneAtTheirOwnNode(t *testing.T) {
	for p := 1; p <= MaxDegree; p++ {
		e := Lagrange(p)
		require.Len(t, e.Nodes, (p+1)*(p+2)/2)
		shapes := make([]Shape, len(e.Nodes))
		for a := range e.Nodes {
			e.Shapes(shapes, e.Nodes[a])
			shapes[a].U--
			for _, s := range shapes {
				require.InDelta(t, 0, s.U, 1e-15)
			}
		}
	}
}

func TestProjectionKeepsPolynomials(t *testing.T) {
	for p := 1; p <= MaxDegree; p++ {
		e := Lagrange(p)
		table, err := e.Inside(2*p + 2)
		require.NoError(t, err)
		projection, err := table.Projection()
		require.NoError(t, err)
		f := func(xi, eta float64) float64 { return math.Pow(0.5+xi-eta/3, float64(p)) }
		for a := range e.Nodes {
			var got float64
			for q, s := range table {
				got += projection[q][a] * f(s.Xi, s.Eta)
			}
			require.InDelta(t, f(e.Nodes[a][1], e.Nodes[a][2]), got, 1e-13)
		}
	}
}

func TestMassOfTheQuadraticElement(t *testing.T) {
	table, err := Lagrange(2).Inside(4)
	require.NoError(t, err)
	_, sums := table.Products()
	for ab, want := range []float64{6, -1, -1, -4, 0, 0} {
		require.InDelta(t, want/180, sums[ab].Values, 1e-15)
	}
}
