package medium

import (
	"fmt"
	"maps"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/fault"
)

// Elsewhere is the key for all that the other keys of a map leave out.
const Elsewhere = ""

// Unassigned marks an element that no key reaches.
const Unassigned = -1

// NamedKeys returns the keys other than Elsewhere, sorted.
func NamedKeys[V any](values map[string]V) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(values)), func(key string) bool { return key == Elsewhere })
}

// Assign returns, for each edge (dim 1) or triangle (dim 2), the index of a key whose
// groups have it, or Unassigned. Keys that overlap must agree on their common members.
func Assign[F mesh.Float](m *mesh.Mesh[F], dim int, keys []string, what string, agree func(a, b, member int32) bool) ([]int32, error) {
	members := len(m.Edges())
	if dim == 2 {
		members = len(m.Triangles())
	}
	owner := num.Filled(members, int32(Unassigned))
	for k, key := range keys {
		members, err := m.Select(dim, key)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", what, err)
		}
		for _, i := range members {
			if other := owner[i]; other != Unassigned && !agree(other, int32(k), i) {
				return nil, fault.Invalid("%s: groups %q and %q overlap near %v and disagree; drop one of them or take the overlap out of it",
					what, keys[other], key, Middle(m, dim, i))
			}
			owner[i] = int32(k)
		}
	}
	return owner, nil
}

// Middle returns the middle of an edge or a triangle.
func Middle[F mesh.Float](m *mesh.Mesh[F], dim int, i int32) mesh.Point[F] {
	if dim == 2 {
		return m.Centroid(i)
	}
	a, b := m.Vertices()[m.Edges()[i][0]], m.Vertices()[m.Edges()[i][1]]
	return mesh.Point[F]{X: (a.X + b.X) / 2, Y: (a.Y + b.Y) / 2}
}
