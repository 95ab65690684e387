package medium

import (
	"maps"
	"slices"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/fault"
)

// A Kind is a boundary condition. Its values are those of wave.BoundaryKind.
type Kind int

// The kinds of side.
const (
	Neumann Kind = iota
	Dirichlet
	Absorbing
	Open
	// Joined is no side, but stands for open ones once a layer has been attached to them.
	Joined Kind = -1 << 30
)

// KindNames holds the name of each kind.
var KindNames = [...]string{"neumann", "dirichlet", "absorbing", "open"}

// A Boundary gives the kinds of groups of edges. The rest is Neumann.
type Boundary map[string]Kind

// BoundaryOf returns the boundary of a setup's kinds and impedances.
func BoundaryOf[K ~int](kinds map[string]K, impedances map[string]float64) Boundary {
	b := make(Boundary, len(kinds))
	for key, kind := range kinds {
		b[key] = Kind(kind)
	}
	for key := range impedances {
		b[key] = Absorbing
	}
	return b
}

// ImpedancesOf returns the impedances of a setup's material. Named absorbing sides get zero, so
// that an impedance for Elsewhere does not apply to them.
func ImpedancesOf[K ~int](kinds map[string]K, given map[string]float64) map[string]float64 {
	impedances := maps.Clone(given)
	for key, kind := range kinds {
		if Kind(kind) == Absorbing && impedances[Elsewhere] > 0 && impedances[key] == 0 {
			impedances[key] = 0
		}
	}
	return impedances
}

// Has reports whether some group is of the kind.
func (b Boundary) Has(kind Kind) bool { return slices.Contains(slices.Collect(maps.Values(b)), kind) }

// Sides lists the edges of each kind, ascending.
type Sides [len(KindNames)][]int32

// FindSides sorts the boundary edges of m, and inner Dirichlet edges, by their kind.
func FindSides[F mesh.Float](m *mesh.Mesh[F], kinds Boundary) (s Sides, err error) {
	for key, kind := range kinds {
		if kind != Joined && (kind < Neumann || kind > Open) {
			return s, fault.Invalid("boundary %q: %d is no kind of boundary", key, int(kind))
		}
	}
	keys := NamedKeys(kinds)
	if len(keys) == 0 {
		s[kinds[Elsewhere]] = m.BoundaryEdges()
		return s, nil
	}
	owner, err := Assign(m, 1, keys, "boundary", func(a, b, _ int32) bool { return kinds[keys[a]] == kinds[keys[b]] })
	if err != nil {
		return s, err
	}
	for i, k := range owner {
		e := int32(i)
		inner := m.EdgeTriangles(e)[1] >= 0
		switch {
		case k == Unassigned && inner, k != Unassigned && kinds[keys[k]] == Joined:
		case k == Unassigned:
			s[kinds[Elsewhere]] = append(s[kinds[Elsewhere]], e)
		case inner && kinds[keys[k]] != Dirichlet:
			return s, fault.Invalid("boundary: group %q runs inside the domain near %v, where it can be dirichlet but not %v; cut the mesh along it",
				keys[k], Middle(m, 1, e), KindNames[kinds[keys[k]]])
		default:
			s[kinds[keys[k]]] = append(s[kinds[keys[k]]], e)
		}
	}
	return s, nil
}
