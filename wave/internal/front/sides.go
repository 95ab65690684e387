package front

import (
	"fmt"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/medium"
)

// A DrivenSide is a part of the boundary with data.
type DrivenSide[D any] struct {
	key       string
	Edges     []int32
	Dirichlet bool // the data are values, not fluxes
	Data      D
}

// FindDrivenSides returns the edges of m to which each key gives data. The last is Elsewhere.
func FindDrivenSides[F mesh.Float, D any](m *mesh.Mesh[F], kinds medium.Boundary, data map[string]D) ([]DrivenSide[D], error) {
	if len(data) == 0 {
		return nil, nil
	}
	s, err := medium.FindSides(m, kinds)
	if err != nil {
		return nil, err
	}
	keys := medium.NamedKeys(data)
	owner, err := medium.Assign(m, 1, keys, "boundary data", func(_, _, _ int32) bool { return false })
	if err != nil {
		return nil, err
	}
	driven := make([]DrivenSide[D], len(keys)+1)
	for k, key := range append(keys, medium.Elsewhere) {
		driven[k] = DrivenSide[D]{key: key, Data: data[key]}
	}
	_, hasRest := data[medium.Elsewhere]
	for kind, edges := range s {
		for _, e := range edges {
			d := &driven[len(keys)] // the last one stands for Elsewhere
			if owner[e] != medium.Unassigned {
				d = &driven[owner[e]]
			} else if !hasRest {
				continue
			}
			if medium.Kind(kind) == medium.Open {
				if owner[e] == medium.Unassigned {
					continue
				}
				return nil, fault.Invalid("boundary data %q cover an open side, which takes none; make the side absorbing", d.key)
			}
			if dirichlet := medium.Kind(kind) == medium.Dirichlet; len(d.Edges) == 0 {
				d.Dirichlet = dirichlet
			} else if d.Dirichlet != dirichlet {
				return nil, fault.Invalid("boundary data %q cover Dirichlet sides, where they are values, and others, where they are fluxes; give them by group", d.key)
			}
			d.Edges, owner[e] = append(d.Edges, e), medium.Unassigned
		}
	}
	for e, k := range owner {
		if k != medium.Unassigned {
			return nil, fault.Invalid("boundary data: group %q runs inside the domain near %v and is not Dirichlet", keys[k], medium.Middle(m, 1, int32(e)))
		}
	}
	return driven, nil
}

// Name is what errors call the data.
func (d DrivenSide[D]) Name() string { return fmt.Sprintf("boundary data %q", d.key) }
