package zoned

import (
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/linalg/csr"
)

// absorption returns the damping matrix of some sides. The nodes of an edge are no rule of the
// full order, so it is not lumped.
//
// A side in the layer is stretched along itself by 1 + σ q. Since q nearly undoes ∂/∂t, it gains
// springs of σ times its damping. These are returned by unknown, lumped and for each component alone.
func (e *elements[F]) absorption(edges []int32) (*csr.Matrix[F], map[int32]F, error) {
	m, u, degree := e.stiffness.Mesh, e.numbering, e.stiffness.Degree
	tables, err := e.stiffness.Sides(2*degree + 2)
	if err != nil {
		return nil, nil, err
	}
	var entries csr.Triplets[F]
	var g geometry.Triangle[F]
	springs, n := map[int32]F{}, degree+1
	local := make([]geometry.Tensor, n*n)
	for _, edge := range edges {
		t := m.EdgeTriangles(edge)[0]
		side := corner.Of(m.TriangleEdges(t), edge)
		nodes := SideNodes(degree, side)
		g.Follow(m, t)
		clear(local)
		var nx, ny, length float64
		for _, s := range tables[side] {
			p := g.Point(s.Xi, s.Eta)
			nx, ny, length = g.Side(side)
			impedance := e.medium.SideTensor(edge, t, p, nx, ny)
			for i := range local {
				local[i] = local[i].Plus(s.Weight*length*(s.Shapes[nodes[i/n]].U*s.Shapes[nodes[i%n]].U), impedance)
			}
		}
		stretch := e.stiffness.Layer.Gradient(t)
		rate := max(0, ny*ny*stretch[0][0]-nx*ny*(stretch[0][1]+stretch[1][0])+nx*nx*stretch[1][1])
		for i, block := range local {
			for c := range u.Components {
				row := u.Unknown(u.TriangleNodes(t)[nodes[i/n]], c)
				for d := range u.Components {
					entries.Add(row, u.Unknown(u.TriangleNodes(t)[nodes[i%n]], d), F(block[c][d]))
				}
				if rate > 0 {
					springs[row] += F(rate * block[c][c])
				}
			}
		}
	}
	return entries.Matrix(u.Len(), u.Len()), springs, e.medium.Explain(nil)
}
