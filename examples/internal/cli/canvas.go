package cli

import (
	"math"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// A Canvas is the mesh on which the functions of a space are drawn.
type Canvas[F mesh.Float] struct {
	Mesh     *mesh.Mesh[F]
	space    *assembly.Lagrange[F]
	resample *assembly.Matrix[F] // nil if the vertices are the nodes
}

// NewCanvas returns the canvas of a space with the given nodal mesh. Lumped elements are wide
// and may be curved, so while they are few they are drawn at more points than their nodes.
func NewCanvas[F mesh.Float](space *assembly.Lagrange[F], nodal *mesh.Mesh[F]) *Canvas[F] {
	const triangles, mostParts = 200_000, 24
	parts := min(mostParts, int(math.Sqrt(triangles/float64(len(space.Mesh().Triangles())))))
	if space.Lumped() && parts > space.Degree()+1 {
		// The precision may not resolve the parts of the smallest triangles. The nodes will do then.
		if lattice, resample, err := space.Lattice(parts); err == nil {
			return &Canvas[F]{lattice, space, resample}
		}
	}
	return &Canvas[F]{Mesh: nodal, space: space}
}

// Values turns the values at the nodes into those at the vertices of the canvas.
func (c *Canvas[F]) Values(nodal []F) []F {
	if c.resample == nil {
		return nodal
	}
	values := make([]F, len(c.Mesh.Vertices()))
	c.resample.MulVec(values, nodal)
	return values
}

// Medium returns a property as plot.View takes it.
func (c *Canvas[F]) Medium(property wave.Property[F]) func(t int32, p mesh.Point[F]) F {
	m := c.space.Mesh()
	at, pieces := onTriangles(m, property), int32(len(c.Mesh.Triangles())/len(m.Triangles()))
	return func(t int32, p mesh.Point[F]) F { return at(t/pieces, p) }
}

// Interleave returns the two components of a displacement node by node, as a vector field of
// package vtk has them.
func Interleave[F mesh.Float](u [2]assembly.Function[F]) []F {
	values := make([]F, 0, 2*len(u[0].Values))
	for i, x := range u[0].Values {
		values = append(values, x, u[1].Values[i])
	}
	return values
}

// Lengths returns the length of a displacement at the vertices of the canvas.
func (c *Canvas[F]) Lengths(u [2]assembly.Function[F]) []F {
	x, y := c.Values(u[0].Values), c.Values(u[1].Values)
	lengths := make([]F, len(x))
	for i := range lengths {
		lengths[i] = F(math.Hypot(float64(x[i]), float64(y[i])))
	}
	return lengths
}
