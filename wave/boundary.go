package wave

import (
	"fmt"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// A drivenSide is a part of the boundary with data.
type drivenSide[F mesh.Float] struct {
	key       string
	edges     []int32
	dirichlet bool // the data are values, not fluxes
	data      Data[F]
}

func findDrivenSides[F mesh.Float](m *mesh.Mesh[F], kinds medium.Boundary, data map[string]Data[F]) ([]drivenSide[F], error) {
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
	driven := make([]drivenSide[F], len(keys)+1)
	for k, key := range append(keys, Elsewhere) {
		driven[k] = drivenSide[F]{key: key, data: data[key]}
	}
	_, hasRest := data[Elsewhere]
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
				return nil, invalid("boundary data %q cover an open side, which takes none; make the side absorbing", d.key)
			}
			if dirichlet := medium.Kind(kind) == medium.Dirichlet; len(d.edges) == 0 {
				d.dirichlet = dirichlet
			} else if d.dirichlet != dirichlet {
				return nil, invalid("boundary data %q cover Dirichlet sides, where they are values, and others, where they are fluxes; give them by group", d.key)
			}
			d.edges, owner[e] = append(d.edges, e), medium.Unassigned
		}
	}
	for e, k := range owner {
		if k != medium.Unassigned {
			return nil, invalid("boundary data: group %q runs inside the domain near %v and is not Dirichlet", keys[k], medium.Middle(m, 1, int32(e)))
		}
	}
	return driven, nil
}

func (d drivenSide[F]) name() string { return fmt.Sprintf("boundary data %q", d.key) }
