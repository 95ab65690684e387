package front

import (
	"fmt"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// ValueWeights returns the points at which to sample the values on some Dirichlet edges of the lumped
// elements, and the matrix that takes the samples to their share of the values at the fixed nodes.
//
// Where data jump, as at the rim of a piston, values at the nodes would widen it by part of an edge. So
// a vertex takes the mean of its Dirichlet edges, or zero beside a layer, whose walls have no data. The
// inner nodes of each edge then make up for that, in all moments that they can.
func ValueWeights[F mesh.Float](space *assembly.Lagrange[F], sides medium.Sides, fixed, edges []int32) ([]mesh.Point[F], *csr.Matrix[F]) {
	m, nodes := space.Mesh(), space.EdgeNodes(edges)
	around, own, atLayer := edgesAround(m, sides[medium.Dirichlet]), edgesAround(m, edges), edgesAround(m, sides[medium.Open])
	var entries csr.Triplets[F]
	points := make([]mesh.Point[F], len(nodes))
	for k, node := range nodes {
		add := func(node int32, weight float64) {
			row, _ := slices.BinarySearch(fixed, node)
			entries.Add(int32(row), int32(k), F(weight))
		}
		if points[k] = space.Nodes()[node]; len(own[node]) == len(around[node]) && atLayer[node] == nil {
			add(node, 1)
			continue
		}
		share := float64(len(own[node])) / float64(len(around[node]))
		if atLayer[node] != nil {
			share = 0
		}
		add(node, share)
		for _, e := range around[node] {
			lack := -share
			if slices.Contains(own[node], e) {
				lack++
			}
			eachStandIn(space, e, node, func(inner int32, weight float64) { add(inner, lack*weight) })
		}
	}
	return points, entries.Matrix(len(fixed), len(nodes))
}

func edgesAround[F mesh.Float](m *mesh.Mesh[F], edges []int32) map[int32][]int32 {
	around := map[int32][]int32{}
	for _, e := range edges {
		for _, v := range m.Edges()[e] {
			around[v] = append(around[v], e)
		}
	}
	return around
}

// eachStandIn visits the inner nodes of an edge with the values that have the moments of the basis function
// of its end v, up to two below the degree. The two functions differ by Radau's polynomial.
func eachStandIn[F mesh.Float](space *assembly.Lagrange[F], e, v int32, visit func(node int32, weight float64)) {
	m, p := space.Mesh(), space.Degree()
	t := m.EdgeTriangles(e)[0]
	first, end := 3+corner.Of(m.TriangleEdges(t), e)*(p-1), corner.Of(m.Triangles()[t], v)
	for a := first; a < first+p-1; a++ {
		x := 2*element.Lumped(p).Nodes[a][end] - 1
		lower, legendre := 1.0, x
		for n := 1.0; n < float64(p); n++ {
			lower, legendre = legendre, ((2*n+1)*x*legendre-n*lower)/(n+1)
		}
		visit(space.TriangleNodes(t)[a], -(legendre+lower)/2)
	}
}

// Weigh returns the weights times the samples of a shape at the points. An error calls the shape by its name.
func Weigh[F mesh.Float](name string, shape func(mesh.Point[F]) F, points []mesh.Point[F], weights *csr.Matrix[F]) ([]F, error) {
	samples, values := make([]F, len(points)), make([]F, weights.Rows)
	for k, p := range points {
		if samples[k] = shape(p); !num.Finite(samples[k]) {
			return nil, fmt.Errorf("%s: %w: %v at %v", name, assembly.ErrNotFinite, samples[k], p)
		}
	}
	weights.MulVec(values, samples)
	return values, nil
}
