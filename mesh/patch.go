package mesh

// A Patcher finds the patches of a mesh, at a cost that follows the patch and
// not the mesh. It is not safe for concurrent use.
type Patcher[F Float] struct {
	mesh      *Mesh[F]
	reached   []bool
	vertices  []int32
	triangles []int32
}

// NewPatcher returns a Patcher for m.
func NewPatcher[F Float](m *Mesh[F]) *Patcher[F] {
	return &Patcher[F]{mesh: m, reached: make([]bool, len(m.vertices))}
}

// Patch returns the triangles whose three vertices all lie within the given
// number of edges of one of the seed vertices. The patch of a triangle has its
// three vertices as seeds. The next call reuses the slice.
func (p *Patcher[F]) Patch(layers int, seeds ...int32) []int32 {
	m := p.mesh
	p.vertices, p.triangles = p.vertices[:0], p.triangles[:0]
	p.reach(seeds)
	for done := 0; layers > 0 && done < len(p.vertices); layers-- {
		front := p.vertices[done:]
		done = len(p.vertices)
		for _, v := range front {
			for _, s := range m.TrianglesAround(v) {
				p.reach(m.triangles[s][:])
			}
		}
	}
	// A triangle is listed by the first of its vertices to be visited.
	for _, v := range p.vertices {
		for _, s := range m.TrianglesAround(v) {
			if z := &m.triangles[s]; p.reached[z[0]] && p.reached[z[1]] && p.reached[z[2]] {
				p.triangles = append(p.triangles, s)
			}
		}
		p.reached[v] = false
	}
	return p.triangles
}

func (p *Patcher[F]) reach(vertices []int32) {
	for _, v := range vertices {
		if !p.reached[v] {
			p.reached[v] = true
			p.vertices = append(p.vertices, v)
		}
	}
}
