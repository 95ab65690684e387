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

func factorial(n int) float64 { return math.Gamma(float64(n + 1)) }

func TestLumpedRulesAreExactToTheirDegree(t *testing.T) {
	for p := MinLumpedDegree; p <= MaxDegree; p++ {
		e := Lumped(p)
		require.Len(t, e.Nodes, []int{2: 7, 3: 12, 4: 18}[p])
		for i := range 2 * p {
			for j := range 2*p - i {
				var mean float64
				for a, at := range e.Nodes {
					mean += e.Weights[a] * math.Pow(at[1], float64(i)) * math.Pow(at[2], float64(j))
				}
				require.InDelta(t, 2*factorial(i)*factorial(j)/factorial(i+j+2), mean, 2e-15, "degree %d, ξ^%d η^%d", p, i, j)
			}
		}
	}
}

func TestLumpedElementsInterpolateTheirSpace(t *testing.T) {
	for p := MinLumpedDegree; p <= MaxDegree; p++ {
		e, shapes := Lumped(p), make([]Shape, MaxNodes)
		f := func(xi, eta float64) float64 {
			return math.Pow(0.5+xi-eta/3, float64(p)) + 9*xi*eta*(1-xi-eta)*math.Pow(0.2+xi+2*eta, float64(p-2))
		}
		const xi, eta, h = 0.31, 0.17, 1e-6
		e.Shapes(shapes, [3]float64{1 - xi - eta, xi, eta})
		var got Shape
		for a, at := range e.Nodes {
			got.Add(f(at[1], at[2]), shapes[a])
		}
		require.InDelta(t, f(xi, eta), got.U, 1e-14)
		require.InDelta(t, (f(xi+h, eta)-f(xi-h, eta))/(2*h), got.Xi, 1e-9)
		require.InDelta(t, (f(xi, eta+h)-f(xi, eta-h))/(2*h), got.Eta, 1e-9)

		e.Shapes(shapes, OnSide(0, 0.4))
		for a, at := range e.Nodes {
			require.Equal(t, at[0] != 0, shapes[a].U == 0, "degree %d, node %d on side 0", p, a)
		}
		var area float64
		for _, z := range e.Pieces {
			a, b, c := e.Nodes[z[0]], e.Nodes[z[1]], e.Nodes[z[2]]
			piece := (b[1]-a[1])*(c[2]-a[2]) - (b[2]-a[2])*(c[1]-a[1])
			require.Greater(t, piece, 0.01)
			area += piece
		}
		require.InDelta(t, 1, area, 1e-14)
		require.Len(t, e.Pieces, []int{2: 6, 3: 13, 4: 22}[p])
	}
}
