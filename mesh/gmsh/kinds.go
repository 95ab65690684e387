package gmsh

// A kind is a type of element. Its corners come first among its nodes.
type kind struct {
	dim, corners, nodes int
	onEdges             int // of a triangle: the nodes inside its edges, which follow the corners
}

// kinds holds the types of up to two dimensions by their numbers.
var kinds = func() (table [67]kind) {
	table[15] = kind{0, 1, 1, 0}
	// By order from 1 to 10. Incomplete elements have no nodes inside.
	lines := [maxOrder]int{1, 8, 26, 27, 28, 62, 63, 64, 65, 66}
	triangles := [maxOrder]int{2, 9, 21, 23, 25, 42, 43, 44, 45, 46}
	incompleteTriangles := [maxOrder]int{2, 9, 20, 22, 24, 52, 53, 54, 55, 56}
	quadrangles := [maxOrder]int{3, 10, 36, 37, 38, 47, 48, 49, 50, 51}
	incompleteQuadrangles := [maxOrder]int{3, 16, 39, 40, 41, 57, 58, 59, 60, 61}
	for i := range maxOrder {
		order := i + 1
		table[lines[i]] = kind{1, 2, order + 1, 0}
		table[triangles[i]] = kind{2, 3, (order + 1) * (order + 2) / 2, 3 * i}
		table[incompleteTriangles[i]] = kind{2, 3, 3 * order, 3 * i}
		table[quadrangles[i]] = kind{2, 4, (order + 1) * (order + 1), 0}
		table[incompleteQuadrangles[i]] = kind{2, 4, 4 * order, 0}
	}
	return table
}()

// solidName names the volume elements of a type, or returns "".
func solidName(number int) string {
	between := func(lo, hi int) bool { return lo <= number && number <= hi }
	switch {
	case number == 4, number == 11, between(29, 33), between(71, 75), between(79, 83), number == 137:
		return "tetrahedra"
	case number == 5, number == 12, number == 17, between(92, 105):
		return "hexahedra"
	case number == 6, number == 13, number == 18, between(90, 91), between(106, 117):
		return "prisms"
	case number == 7, number == 14, number == 19, between(118, 131):
		return "pyramids"
	}
	return ""
}

// readKind reads an element type and refuses all but points, lines and triangles.
func (p *parser) readKind() kind {
	number := p.integer("an element type")
	if number < 0 || number >= len(kinds) || kinds[number].nodes == 0 {
		if name := solidName(number); name != "" {
			p.failAt(p.last(), ErrUnsupported, "the mesh is 3D: it has %s (element type %d); mesh a plane surface with gmsh -2 (Mesh 2;)", name, number)
		} else {
			p.failAt(p.last(), ErrUnsupported, "element type %d is no point, line or triangle; mesh with gmsh -2 -order 1", number)
		}
		return kind{}
	}
	if kinds[number].corners == 4 && p.quadrangles == nil {
		p.quadrangles = errorAt(p.last(), ErrUnsupported,
			"the mesh has quadrangles (element type %d), and only triangles will do; remove Recombine from the .geo file, and set Mesh.RecombineAll = 0 and Mesh.SubdivisionAlgorithm = 0", number)
	}
	return kinds[number]
}
