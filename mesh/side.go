package mesh

import "slices"

// WithSide returns m with one more group: the boundary edges for whose ends the test
// holds. That names a side by where it lies, for a mesh that came without groups. Curves
// and warnings are kept.
//
// The error wraps [ErrInvalid] if the name is empty or taken, or if no edge passes.
func (m *Mesh[F]) WithSide(name string, test func(a, b Point[F]) bool) (*Mesh[F], error) {
	taken := slices.Concat(m.groups, m.emptyGroups())
	if name == "" || len(match(taken, 1, name)) > 0 {
		return nil, invalid("the name %q is empty or picks a group of edges already; choose another for the side", name)
	}
	side := Group{Name: name, Dim: 1}
	for _, e := range m.boundary {
		if ends := m.edges[e]; test(m.vertices[ends[0]], m.vertices[ends[1]]) {
			side.Edges = append(side.Edges, ends)
		}
	}
	if side.Len() == 0 {
		lo, hi := m.Bounds()
		return nil, invalid("no whole boundary edge lies where the side %q is to be; the mesh reaches from %v to %v", name, lo, hi)
	}
	named := m.shallowCopy()
	named.groups = append(slices.Clip(m.groups), side)
	return named, nil
}
