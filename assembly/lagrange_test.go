package assembly_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

func centroids[F mesh.Float](m *mesh.Mesh[F]) (points []mesh.Point[F]) {
	for t := range m.Triangles() {
		points = append(points, m.Centroid(int32(t)))
	}
	return points
}

func TestReproducesPolynomials(t *testing.T) {
	prop.Check(t, reproducesPolynomials[float32], reproducesPolynomials[float64])
}

func reproducesPolynomials[F mesh.Float](t *rapid.T) {
	l := drawSpace[F](t)
	f := drawPolynomial[F](t, l.Degree())
	u := f.in(l)
	norms := must(u.Error(ctx, f.value, everywhere))
	require.Less(t, norms.L2, 30*num.Eps[F]())
	require.Less(t, norms.H1Semi, 1000*num.Eps[F]())

	points := append(centroids(l.Mesh()), l.Nodes()...)
	probed := product(must(assembly.Probe(l, points)), u.Values)
	var want, got []F
	for k, v := range must(u.At(ctx, points)) {
		exact := f.value(points[k])
		want = append(want, exact.U, exact.U, exact.Dx/100, exact.Dy/100)
		got = append(got, probed[k], v.U, v.Dx/100, v.Dy/100)
	}
	requireClose(t, want, got, 50)
}

func TestNodalMesh(t *testing.T) { prop.Check(t, nodalMesh[float32], nodalMesh[float64]) }

func nodalMesh[F mesh.Float](t *rapid.T) {
	l := drawSpace[F](t)
	m, nodal, pieces := l.Mesh(), must(l.NodalMesh()), l.Degree()*l.Degree()
	require.Equal(t, l.Nodes(), nodal.Vertices())
	require.Equal(t, m.Vertices(), l.Nodes()[:len(m.Vertices())])
	require.Len(t, nodal.Triangles(), pieces*len(m.Triangles()))
	for s := range nodal.Triangles() {
		require.InEpsilon(t, m.Area(int32(s/pieces))/float64(pieces), nodal.Area(int32(s)), 1000*num.Eps[F]())
	}
	linear := must(assembly.NewLagrange(nodal, 1))
	require.Equal(t, linear.EdgeNodes(nodal.BoundaryEdges()), l.EdgeNodes(m.BoundaryEdges()))
}

func TestTransferKeepsTheFunction(t *testing.T) { prop.Check(t, transfer[float32], transfer[float64]) }

func transfer[F mesh.Float](t *rapid.T) {
	b := testmesh.Biscale[F](t, 2, 3)
	l := must(assembly.NewLagrange(b.Coarse(), rapid.IntRange(1, 4).Draw(t, "degree")))
	u := assembly.NewFunction(l, prop.Vector[F](prop.Rand(t), l.Dim()))
	fine := must(u.Transfer(ctx, b))
	requireClose(t, product(must(assembly.Probe(l, fine.Space.Nodes())), u.Values), fine.Values, 300)
	before, after := must(u.Error(ctx, nil, everywhere)), must(fine.Error(ctx, nil, everywhere))
	require.InEpsilon(t, before.L2, after.L2, 100*num.Eps[F]())
	require.InEpsilon(t, before.H1, after.H1, 100*num.Eps[F]())
}

// The hub's row is longer than the table of guesses can address.
func TestVertexOfManyTriangles(t *testing.T) {
	const spokes = 300
	vertices, triangles := []mesh.Point[float64]{{}}, [][3]int32{}
	for k := range int32(spokes) {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / spokes)
		vertices = append(vertices, mesh.Point[float64]{X: cos, Y: sin})
		triangles = append(triangles, [3]int32{0, 1 + k, 1 + (k+1)%spokes})
	}
	for degree := 1; degree <= 2; degree++ {
		l := must(assembly.NewLagrange(must(mesh.New(vertices, triangles)), degree))
		a := must(assembly.Stiffness(ctx, l, nil))
		require.True(t, slices.IsSorted(a.Col[:a.RowStart[1]]))
		requireClose(t, must(assembly.Bilinear(ctx, l, everywhere, gradients)).Val, a.Val, 50)
	}
}
