package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// UnjoinedSurfaces returns a warning if surfaces of m touch or overlap without sharing
// their nodes, so that no wave passes between them.
//
// A crack has two faces that touch as well. It passes if it lies within one material of
// one connected piece, or if its faces are in groups that hold nothing but such faces, as
// Gmsh's Crack plugin leaves them.
func UnjoinedSurfaces[F mesh.Float](m *mesh.Mesh[F]) []string {
	pieces, count := connectedPieces(m)
	materials := materialsOf(m)
	if count == 1 && slices.Min(materials) == slices.Max(materials) {
		return nil
	}
	facing := make(map[int32]int32) // from a boundary edge to the triangle just outside it
	for _, e := range m.BoundaryEdges() {
		if t, _, err := m.Locate(justOutside(m, e)); err == nil && t != m.EdgeTriangles(e)[0] {
			facing[e] = t
		}
	}
	cracks := namedCracks(m, facing)
	for _, e := range m.BoundaryEdges() {
		own := m.EdgeTriangles(e)[0]
		other, faces := facing[e]
		if !faces || pieces[own] == pieces[other] && materials[own] == materials[other] {
			continue
		}
		opposite := m.TriangleEdges(other)
		if cracks[e] && slices.ContainsFunc(opposite[:], func(e int32) bool { return cracks[e] }) {
			continue
		}
		return []string{fmt.Sprintf("surfaces touch or overlap near (%.6g, %.6g) and share no nodes, so no wave passes between them; "+
			"join them in Gmsh with Coherence or BooleanFragments, or give both faces of a crack a group of their own",
			medium.Middle(m, 1, e).X, medium.Middle(m, 1, e).Y)}
	}
	return nil
}

// justOutside returns a point a thousandth of a boundary edge's length outside its middle,
// or as near as the precision allows.
func justOutside[F mesh.Float](m *mesh.Mesh[F], e int32) mesh.Point[F] {
	middle := medium.Middle(m, 1, e)
	dx, dy := edgeVector(m, e)
	scale := max(1e-3, 2*num.Eps[F]()*middle.Distance(mesh.Point[F]{})/math.Hypot(dx, dy))
	return mesh.Point[F]{X: middle.X + F(scale*dy), Y: middle.Y - F(scale*dx)}
}

// connectedPieces numbers, from 1, the sets of triangles that are connected by edges.
func connectedPieces[F mesh.Float](m *mesh.Mesh[F]) (pieces []int32, count int32) {
	pieces = make([]int32, len(m.Triangles()))
	var pending []int32
	for seed := range pieces {
		if pieces[seed] != 0 {
			continue
		}
		count++
		pieces[seed], pending = count, append(pending, int32(seed))
		for len(pending) > 0 {
			t := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			for _, neighbor := range m.Neighbors(t) {
				if neighbor >= 0 && pieces[neighbor] == 0 {
					pieces[neighbor], pending = count, append(pending, neighbor)
				}
			}
		}
	}
	return pieces, count
}

// materialsOf gives triangles the same number if they are in the same groups.
func materialsOf[F mesh.Float](m *mesh.Mesh[F]) []int32 {
	materials, count := make([]int32, len(m.Triangles())), int32(0)
	for _, g := range m.Groups() {
		renumbered := make(map[int32]int32)
		for _, t := range g.Triangles {
			if renumbered[materials[t]] == 0 {
				count++
				renumbered[materials[t]] = count
			}
			materials[t] = renumbered[materials[t]]
		}
	}
	return materials
}

// namedCracks returns the edges of the groups whose every edge faces a triangle.
func namedCracks[F mesh.Float](m *mesh.Mesh[F], facing map[int32]int32) map[int32]bool {
	cracks := make(map[int32]bool)
	for _, g := range m.Groups() {
		var faces []int32
		for _, ends := range g.Edges {
			e, _ := m.FindEdge(ends[0], ends[1])
			if _, ok := facing[e]; ok {
				faces = append(faces, e)
			}
		}
		if len(faces) == len(g.Edges) {
			for _, e := range faces {
				cracks[e] = true
			}
		}
	}
	return cracks
}
