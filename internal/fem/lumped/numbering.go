package lumped

// A Numbering gives the nodes of the triangles, and an unknown to each component of
// a node.
type Numbering struct {
	Nodes, Components int
	TriangleNodes     func(t int32) []int32
}

// Len returns the number of unknowns.
func (u Numbering) Len() int { return u.Nodes * u.Components }

// Unknown returns the unknown of a node's component. Those of one node are consecutive.
func (u Numbering) Unknown(node int32, component int) int32 {
	return node*int32(u.Components) + int32(component)
}

// AppendUnknowns appends the unknowns of triangle t, in the order of its matrices.
func (u Numbering) AppendUnknowns(dst []int32, t int32) []int32 {
	for component := range u.Components {
		for _, node := range u.TriangleNodes(t) {
			dst = append(dst, u.Unknown(node, component))
		}
	}
	return dst
}
