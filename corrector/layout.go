package corrector

import (
	"slices"

	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/linalg/cluster"
	"github.com/swell/swell/mesh"
)

// A layout sorts the fine vertices by the coarse edge or triangle that they lie
// in, and marks where correctors can be other than zero.
//
// At a coarse vertex with no refined triangle around it, I takes the nodal
// value, so every corrector vanishes there. A triangle with three such vertices
// has no correctors at all. The others are active; only they cost any work.
type layout[F mesh.Float] struct {
	definition[F]
	coarse, fine *mesh.Mesh[F]
	quasi        *interpolator[F]
	kappaScale   float64 // brings κ to at most 1, which changes no corrector

	movable   []bool // coarse vertices at which correctors need not vanish
	fixedEdge []bool
	// The new fine vertices of coarse edge e are list e of vertices, and those
	// inside coarse triangle t are the list t places after the last edge's.
	start, vertices []int32

	tree  *cluster.Tree // of the active triangles; nil if there are none
	order []int32       // the active triangles, as in the tree
	place []int32       // of each coarse triangle in that order, or -1
}

func newLayout[F mesh.Float](d definition[F]) *layout[F] {
	l := &layout[F]{definition: d, coarse: d.mesh.Coarse(), fine: d.mesh.Fine(), quasi: interpolatorOf(d), kappaScale: 1}
	if d.kappa != nil {
		l.kappaScale /= float64(slices.Max(d.kappa))
	}
	l.movable, l.fixedEdge = make([]bool, len(l.coarse.Vertices())), make([]bool, len(l.coarse.Edges()))
	for t, z := range l.coarse.Triangles() {
		if lo, hi := d.mesh.Descendants(int32(t)); hi-lo > 1 {
			l.movable[z[0]], l.movable[z[1]], l.movable[z[2]] = true, true, true
		}
	}
	var active []int32
	for t, z := range l.coarse.Triangles() {
		if l.movable[z[0]] || l.movable[z[1]] || l.movable[z[2]] {
			active = append(active, int32(t))
		}
	}
	for _, e := range d.dirichlet {
		ends := l.coarse.Edges()[e]
		l.fixedEdge[e], l.movable[ends[0]], l.movable[ends[1]] = true, false, false
	}
	l.sortVertices()
	l.clusterTriangles(active)
	return l
}

func (l *layout[F]) onEdge(e int32) []int32 { return l.vertices[l.start[e]:l.start[e+1]] }

func (l *layout[F]) inside(t int32) []int32 { return l.onEdge(int32(len(l.fixedEdge)) + t) }

func (l *layout[F]) sortVertices() {
	first, lists := int32(len(l.coarse.Vertices())), len(l.fixedEdge)+len(l.coarse.Triangles())
	list, next := make([]int32, len(l.mesh.Midpoints())), make([]int32, lists+2)
	for k := range list {
		v := first + int32(k)
		t := l.mesh.Ancestor(l.fine.TrianglesAround(v)[0])
		hats := l.mesh.Hats(t, v)
		list[k] = int32(len(l.fixedEdge)) + t
		if side := slices.Index(hats[:], 0); side >= 0 {
			list[k] = l.coarse.TriangleEdges(t)[side]
		}
		next[list[k]+2]++
	}
	for i := range lists {
		next[i+2] += next[i+1]
	}
	l.vertices, l.start = make([]int32, len(list)), next[:lists+1]
	for k, i := range list {
		l.vertices[next[i+1]] = first + int32(k)
		next[i+1]++
	}
}

func (l *layout[F]) clusterTriangles(active []int32) {
	l.place = cluster.Inverse(active, len(l.coarse.Triangles()))
	if len(active) == 0 {
		return
	}
	links := make([]cluster.Link, 0, 3*len(active)/2)
	for _, t := range active {
		for k, s := range l.coarse.Neighbors(t) {
			if s > t && l.place[s] >= 0 {
				unknowns := len(l.onEdge(l.coarse.TriangleEdges(t)[k])) + 2 // with a vertex and its multiplier
				links = append(links, cluster.Link{A: l.place[t], B: l.place[s], Length: float32(unknowns)})
			}
		}
	}
	l.tree = cluster.NewTree(len(active), links)
	l.order = make([]int32, len(active))
	for p, item := range l.tree.Order {
		l.order[p], l.place[active[item]] = active[item], int32(p)
	}
}

// kappaOn returns the scaled κ of fine triangle s.
func (l *layout[F]) kappaOn(s int32) float64 {
	if l.kappa == nil {
		return 1
	}
	return float64(l.kappa[s]) * l.kappaScale
}

// stiffness returns the element matrix of fine triangle s.
func (l *layout[F]) stiffness(s int32) [3][3]float64 {
	var g geometry.Triangle[F]
	g.Place(l.fine, s)
	return g.LinearStiffness(l.kappaOn(s))
}

// hat calls visit with the values of the hat of coarse vertex z where it is not
// zero: on the coarse edges and, if asked, inside the coarse triangles.
func (l *layout[F]) hat(z int32, inside bool, visit func(v int32, value F)) {
	visit(z, 1)
	for _, t := range l.coarse.TrianglesAround(z) {
		k := corner.Of(l.coarse.Triangles()[t], z)
		for side, e := range l.coarse.TriangleEdges(t) {
			if side != k && l.coarse.EdgeTriangles(e)[0] == t {
				for _, v := range l.onEdge(e) {
					visit(v, F(l.mesh.Hats(t, v)[k]))
				}
			}
		}
		if inside {
			for _, v := range l.inside(t) {
				visit(v, F(l.mesh.Hats(t, v)[k]))
			}
		}
	}
}
