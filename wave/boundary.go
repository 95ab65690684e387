package wave

import (
	"fmt"

	"github.com/swell/swell/mesh"
)

// sides lists the edges of each kind, ascending.
type sides [len(boundaryNames)][]int32

func findSides[F mesh.Float](m *mesh.Mesh[F], kinds map[string]BoundaryKind) (s sides, err error) {
	for key, kind := range kinds {
		if kind < Neumann || kind > Absorbing {
			return s, invalid("boundary %q: %d is no kind of boundary", key, int(kind))
		}
	}
	keys := namedKeys(kinds)
	if len(keys) == 0 {
		s[kinds[Elsewhere]] = m.BoundaryEdges()
		return s, nil
	}
	owner, err := assign(m, 1, keys, "boundary", func(a, b, _ int32) bool { return kinds[keys[a]] == kinds[keys[b]] })
	if err != nil {
		return s, err
	}
	for i, k := range owner {
		e := int32(i)
		inner := m.EdgeTriangles(e)[1] >= 0
		switch {
		case k == unset && inner:
		case k == unset:
			s[kinds[Elsewhere]] = append(s[kinds[Elsewhere]], e)
		case inner && kinds[keys[k]] != Dirichlet:
			return s, invalid("boundary: group %q runs inside the domain near %v, where it can be dirichlet but not %v; cut the mesh along it",
				keys[k], middle(m, 1, e), kinds[keys[k]])
		default:
			s[kinds[keys[k]]] = append(s[kinds[keys[k]]], e)
		}
	}
	return s, nil
}

// A drivenSide is a part of the boundary with data.
type drivenSide[F mesh.Float] struct {
	key       string
	edges     []int32
	dirichlet bool // the data are values, not fluxes
	data      Data[F]
}

func findDrivenSides[F mesh.Float](m *mesh.Mesh[F], kinds map[string]BoundaryKind, data map[string]Data[F]) ([]drivenSide[F], error) {
	if len(data) == 0 {
		return nil, nil
	}
	s, err := findSides(m, kinds)
	if err != nil {
		return nil, err
	}
	keys := namedKeys(data)
	owner, err := assign(m, 1, keys, "boundary data", func(_, _, _ int32) bool { return false })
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
			d := &driven[(int(owner[e])+len(driven))%len(driven)]
			if owner[e] == unset && !hasRest {
				continue
			}
			if dirichlet := BoundaryKind(kind) == Dirichlet; len(d.edges) == 0 {
				d.dirichlet = dirichlet
			} else if d.dirichlet != dirichlet {
				return nil, invalid("boundary data %q cover Dirichlet sides, where they are values, and others, where they are fluxes; give them by group", d.key)
			}
			d.edges, owner[e] = append(d.edges, e), unset
		}
	}
	for e, k := range owner {
		if k != unset {
			return nil, invalid("boundary data: group %q runs inside the domain near %v and is not Dirichlet", keys[k], middle(m, 1, int32(e)))
		}
	}
	return driven, nil
}

func (d drivenSide[F]) name() string { return fmt.Sprintf("boundary data %q", d.key) }
