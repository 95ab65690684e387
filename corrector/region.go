package corrector

import "github.com/swell/swell/mesh"

// A region is the active part of a patch, with the coarse vertices and edges
// that are free in it: those whose triangles all belong to it, and where
// correctors need not vanish. The insides of its triangles are free as well.
type region[F mesh.Float] struct {
	*layout[F]
	triangles    []int32
	freeVertices []int32
	freeEdges    []int32 // only those with fine vertices on them
	newVertices  int     // the free fine vertices that are not coarse
	floating     bool    // no vertex of the patch is held

	patcher     *mesh.Patcher[F]
	vertexCount []int32 // the patch's triangles at each vertex; zero between calls
	member      []bool
}

func newRegion[F mesh.Float](l *layout[F]) *region[F] {
	return &region[F]{
		layout:      l,
		patcher:     mesh.NewPatcher(l.coarse),
		vertexCount: make([]int32, len(l.coarse.Vertices())),
		member:      make([]bool, len(l.coarse.Triangles())),
	}
}

// around makes r the patch of the given layers around the seed vertices.
func (r *region[F]) around(layers int, seeds ...int32) {
	r.triangles, r.freeVertices, r.freeEdges = r.triangles[:0], r.freeVertices[:0], r.freeEdges[:0]
	r.newVertices, r.floating = 0, true
	for _, t := range r.patcher.Patch(layers, seeds...) {
		if r.place[t] >= 0 {
			r.add(t)
		}
	}
	for _, t := range r.triangles {
		r.member[t] = false
		for _, z := range &r.coarse.Triangles()[t] {
			switch count := int(r.vertexCount[z]); {
			case count == 0: // met before
			case r.movable[z] && count == len(r.coarse.TrianglesAround(z)):
				r.freeVertices = append(r.freeVertices, z)
			default:
				r.floating = false
			}
			r.vertexCount[z] = 0
		}
	}
}

func (r *region[F]) add(t int32) {
	r.triangles, r.member[t] = append(r.triangles, t), true
	r.newVertices += len(r.inside(t))
	for _, z := range &r.coarse.Triangles()[t] {
		r.vertexCount[z]++
	}
	for _, e := range r.coarse.TriangleEdges(t) {
		count := len(r.onEdge(e))
		if count == 0 || r.fixedEdge[e] {
			continue
		}
		if sides := r.coarse.EdgeTriangles(e); sides[1] < 0 || r.member[sides[0]] && r.member[sides[1]] {
			r.freeEdges, r.newVertices = append(r.freeEdges, e), r.newVertices+count
		}
	}
}

// size returns the number of free fine vertices.
func (r *region[F]) size() int { return r.newVertices + len(r.freeVertices) }
