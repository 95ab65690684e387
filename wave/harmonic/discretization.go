package harmonic

import (
	"context"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/sizing"
	"github.com/swell/swell/wave/internal/zoned"
)

// A discretization is a layout with its unknowns. The nodes of the space come first, and then those
// beyond its open sides. Edges and triangles are those of the whole mesh.
type discretization[F mesh.Float] struct {
	sizing.Layout[F]
	given       *mesh.Mesh[F]
	space       *assembly.Lagrange[F]
	element     *element.Element
	sideRules   [3]element.Table
	numbering   lumped.Numbering
	medium      *medium.Medium[F]
	sides       medium.Sides
	free, fixed []int32
	region      []int32 // of each triangle, as in a state

	// The exterior is nil unless the mesh is open all round in a uniform medium, and noExterior
	// then tells why.
	exterior   *exterior
	noExterior string
}

// discretize lays out the mesh for a demand. Each of the groups becomes a region.
func (m *engine[F]) discretize(ctx context.Context, need demand[F], groups []string) (d *discretization[F], err error) {
	d = &discretization[F]{given: m.mesh}
	if d.Layout, err = m.layOut(ctx, need); err != nil {
		return nil, err
	}
	whole := d.Whole.Mesh
	d.element = element.Lumped(d.Degree)
	if d.sideRules, err = d.element.Sides(2*d.Degree + 4); err != nil {
		return nil, err
	}
	if d.space, err = assembly.NewLumped(d.Mesh, d.Degree); err != nil {
		return nil, err
	}
	if d.numbering, err = zoned.Number(d.space, whole, 1); err != nil {
		return nil, err
	}
	if d.medium, err = medium.New(whole, d.Whole.Material); err != nil {
		return nil, err
	}
	if d.sides, err = medium.FindSides(whole, d.Whole.Boundary); err != nil {
		return nil, err
	}
	d.fixed = d.nodesOn(d.sides[medium.Dirichlet])
	d.free = csr.Complement(d.numbering.Nodes, d.fixed)
	if d.region, err = medium.Assign(whole, 2, groups, "range", func(_, _, _ int32) bool { return false }); err != nil {
		return nil, err
	}
	for t := range d.region {
		d.region[t] -= medium.Unassigned
	}
	d.exterior, d.noExterior, err = d.newExterior(ctx)
	return d, err
}

func (d *discretization[F]) nodesOn(edges []int32) []int32 {
	return zoned.EdgeUnknowns(d.numbering, d.Whole.Mesh, d.Degree, edges)
}

func (d *discretization[F]) inside(t int32) bool { return int(t) < len(d.Mesh.Triangles()) }

// sideOf returns a triangle of an edge, from the domain if it has one there, and the edge's place in it.
func (d *discretization[F]) sideOf(edge int32) (t int32, side int) {
	both := d.Whole.Mesh.EdgeTriangles(edge)
	if t = both[0]; both[1] >= 0 {
		t = min(t, both[1])
	}
	return t, corner.Of(d.Whole.Mesh.TriangleEdges(t), edge)
}

// A site is a quadrature point on an edge.
type site[F mesh.Float] struct {
	edge, triangle int32
	at             mesh.Point[F]
	nx, ny, weight float64   // the normal leaves the triangle
	nodes          []int32   // those of the edge
	values         []float64 // of their basis functions
}

// alongEdges visits the quadrature points of some edges.
func (d *discretization[F]) alongEdges(edges []int32, visit func(*site[F])) {
	var g geometry.Triangle[F]
	s := site[F]{nodes: make([]int32, d.Degree+1), values: make([]float64, d.Degree+1)}
	for _, edge := range edges {
		t, side := d.sideOf(edge)
		s.edge, s.triangle = edge, t
		g.Follow(d.Whole.Mesh, t)
		local := zoned.SideNodes(d.Degree, side)
		for _, sample := range d.sideRules[side] {
			s.at = g.Point(sample.Xi, sample.Eta)
			s.nx, s.ny, s.weight = g.Side(side)
			s.weight *= sample.Weight
			for k, a := range local {
				s.nodes[k], s.values[k] = d.numbering.TriangleNodes(t)[a], sample.Shapes[a].U
			}
			visit(&s)
		}
	}
}

// coefficients holds κ, m and d at a point, by their forms.
type coefficients [wallForm]float64

func (d *discretization[F]) coefficientsAt(t int32, p mesh.Point[F]) coefficients {
	c := coefficients{1, 1, 0}
	for k, at := range [...]assembly.Coefficient[F]{d.medium.Stiffness(), d.medium.Mass(), d.medium.Damping()} {
		if at != nil {
			c[k] = float64(at(t, p))
		}
	}
	return c
}

// inertia returns ω²m + iωd.
func (c coefficients) inertia(omega float64) complex128 {
	return complex(omega*omega*c[massForm], omega*c[dampingForm])
}
