package wave

import (
	"fmt"
	"maps"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// unset marks an element that no key reaches.
const unset = -1

// namedKeys returns the keys other than Elsewhere, sorted.
func namedKeys[V any](values map[string]V) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(values)), func(key string) bool { return key == Elsewhere })
}

// assign returns, for each edge or triangle, the number of a key whose groups
// have it, or unset. Keys that overlap must agree on their common members.
func assign[F mesh.Float](m *mesh.Mesh[F], dim int, keys []string, what string, agree func(a, b, member int32) bool) ([]int32, error) {
	members := len(m.Edges())
	if dim == 2 {
		members = len(m.Triangles())
	}
	owner := num.Filled(members, int32(unset))
	for k, key := range keys {
		members, err := m.Select(dim, key)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", what, err)
		}
		for _, i := range members {
			if other := owner[i]; other != unset && !agree(other, int32(k), i) {
				return nil, invalid("%s: groups %q and %q overlap near %v and disagree; drop one of them or take the overlap out of it",
					what, keys[other], key, middle(m, dim, i))
			}
			owner[i] = int32(k)
		}
	}
	return owner, nil
}

// middle returns the middle of an edge or a triangle.
func middle[F mesh.Float](m *mesh.Mesh[F], dim int, i int32) mesh.Point[F] {
	if dim == 2 {
		return m.Centroid(i)
	}
	a, b := m.Vertices()[m.Edges()[i][0]], m.Vertices()[m.Edges()[i][1]]
	return mesh.Point[F]{X: (a.X + b.X) / 2, Y: (a.Y + b.Y) / 2}
}
