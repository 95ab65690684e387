package elastic

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/singular"
)

// FindCorners returns the vertices of m at which the stress is unbounded for the setup's sides and
// materials: re-entrant corners, crack tips, changes of boundary kind and corners of materials. Each has
// the lowest α of its displacements r^α. A model grades toward these and toward milder ones, as far
// as its accuracy needs. The setup's Tolerance, Frequency, Duration, Points and Size are not used.
func FindCorners[F mesh.Float](m *mesh.Mesh[F], s Setup[F]) ([]nvb.Corner, error) {
	return compiled.Like(FindCorners[F], compiledFindCorners)(m, s)
}

func findCorners[F mesh.Float](m *mesh.Mesh[F], s Setup[F]) ([]nvb.Corner, error) {
	s.Tolerance, s.Frequency, s.Duration, s.Points, s.Size = 0, 0, 0, nil, 1
	p, err := planSetup(context.Background(), s, m)
	if err != nil {
		return nil, err
	}
	sides, err := medium.FindSides(m, p.Boundary)
	if err != nil {
		return nil, err
	}
	md, err := medium.New(m, p.Material)
	if err != nil {
		return nil, err
	}
	corners, err := p.GivenCorners(m)
	for _, point := range singular.NewDomain(m, sides, md).Points() {
		if lowest := slices.Min(point.Exponents); lowest < 1 {
			corners = append(corners, nvb.Corner{Vertex: point.Vertex, Exponent: lowest})
		}
	}
	return corners, md.Explain(err)
}
