package plan

import (
	"cmp"
	"slices"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave/internal/medium"
)

// A Corner is a point near which solutions behave like r^Exponent.
type Corner[F mesh.Float] struct {
	At       mesh.Point[F]
	Exponent float64 // zero means ½
}

// FindCorners returns the corners that m has and those that the settings add.
func (p Plan[F]) FindCorners(m *mesh.Mesh[F]) ([]nvb.Corner, error) {
	s, err := medium.FindSides(m, p.Boundary)
	if err != nil {
		return nil, err
	}
	corners, err := nvb.FindCorners(m, s[medium.Dirichlet], p.Degree)
	if err != nil {
		return nil, err
	}
	given, err := p.GivenCorners(m)
	return append(corners, given...), err
}

// GivenCorners returns the vertices of m that stand for the corners of the settings.
func (p Plan[F]) GivenCorners(m *mesh.Mesh[F]) (corners []nvb.Corner, _ error) {
	for _, c := range p.Corners {
		t, _, err := m.Locate(c.At)
		if err != nil {
			return nil, err
		}
		nearest := slices.MinFunc(m.Triangles()[t][:], func(a, b int32) int {
			return cmp.Compare(c.At.Distance(m.Vertices()[a]), c.At.Distance(m.Vertices()[b]))
		})
		corners = append(corners, nvb.Corner{Vertex: nearest, Exponent: cmp.Or(c.Exponent, 0.5)})
	}
	return corners, nil
}
