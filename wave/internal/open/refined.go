package open

import (
	"iter"
	"math"
	"slices"

	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// This file follows the outside into refinements of its mesh.

// Inside returns the number of a refinement's triangles that lie in the given mesh. They come first.
func (o *Outside[F]) Inside(fine *mesh.Mesh[F]) int32 {
	outside, _ := fine.Select(2, outsideGroup)
	return outside[0]
}

// layer yields the triangles of a refinement that lie in the layer, which come last. With each
// comes the index of its parent among the layer's unrefined triangles.
func (o *Outside[F]) layer(fine *mesh.Mesh[F]) iter.Seq2[int32, int] {
	return func(yield func(int32, int) bool) {
		even, _ := fine.Select(2, evenGroup)
		parent := 0
		for t := o.Inside(fine); int(t) < len(fine.Triangles()); t++ {
			isEven := len(even) > 0 && even[0] == t
			if isEven {
				even = even[1:]
			}
			if isEven != (parent%2 == 0) {
				parent++
			}
			if parent >= o.buffer && !yield(t, parent-o.buffer) {
				return
			}
		}
	}
}

// BeforeLayer returns the number of triangles of a refinement that come before those of the layer.
func (o *Outside[F]) BeforeLayer(fine *mesh.Mesh[F]) int32 {
	for first := range o.layer(fine) {
		return first
	}
	return int32(len(fine.Triangles()))
}

// Gradients returns the gradient of the stretch in each of a refinement's triangles in the layer.
func (o *Outside[F]) Gradients(fine *mesh.Mesh[F]) (gradients []geometry.Tensor) {
	for _, parent := range o.layer(fine) {
		gradients = append(gradients, o.gradients[parent])
	}
	return gradients
}

// Trim returns a refinement without its outside. The triangles keep their indices, and the vertices
// their order.
func (o *Outside[F]) Trim(fine *mesh.Mesh[F]) (*mesh.Mesh[F], error) {
	count := o.Inside(fine)
	triangles, number := slices.Clone(fine.Triangles()[:count]), make([]int32, len(fine.Vertices()))
	var vertices []mesh.Point[F]
	for v, p := range fine.Vertices() {
		if number[v] = -1; slices.Min(fine.TrianglesAround(int32(v))) < count {
			number[v], vertices = int32(len(vertices)), append(vertices, p)
		}
	}
	for t, z := range triangles {
		triangles[t] = [3]int32{number[z[0]], number[z[1]], number[z[2]]}
	}
	groups := slices.Clone(fine.Groups()[:o.groups])
	for k, g := range groups {
		inside, _ := slices.BinarySearch(g.Triangles, count)
		groups[k].Triangles, groups[k].Edges = g.Triangles[:inside], nil
		for _, ends := range g.Edges {
			e, _ := fine.FindEdge(ends[0], ends[1])
			if sides := fine.EdgeTriangles(e); sides[0] < count || sides[1] >= 0 && sides[1] < count {
				groups[k].Edges = append(groups[k].Edges, [2]int32{number[ends[0]], number[ends[1]]})
			}
		}
	}
	return rebuild(fine, vertices, triangles, groups)
}

// Origin returns the map from the points of a refinement's triangles to those whose material they have.
func (o *Outside[F]) Origin(fine *mesh.Mesh[F]) func(t int32, p mesh.Point[F]) mesh.Point[F] {
	inside, layer := o.Inside(fine), o.BeforeLayer(fine)
	return func(t int32, p mesh.Point[F]) mesh.Point[F] {
		if t < inside {
			return p
		}
		at := vectorOf(p)
		if t >= layer && len(o.outlines) > 1 {
			at = o.outlines[1].nearest(at)
		}
		return pointOf[F](o.outlines[0].nearest(at))
	}
}

// An outline is the straight pieces of some chains, moved inside by a hair, since a material may
// end on the very side.
type outline []link

func newOutline(chains []chain) (o outline) {
	const hair = 1e-3
	for _, c := range chains {
		for k, l := range c.links {
			inward := l.normal.times(-hair * l.along().length())
			if k > 0 && math.Abs(o[len(o)-1].normal.angleTo(l.normal)) < 1e-5 {
				o[len(o)-1].end = l.end.plus(1, inward)
				continue
			}
			l.start, l.end = l.start.plus(1, inward), l.end.plus(1, inward)
			o = append(o, l)
		}
	}
	for k, l := range o {
		inward := l.along().times(hair * hair)
		o[k].start, o[k].end = l.start.plus(1, inward), l.end.minus(inward)
	}
	return o
}

func (o outline) longest() (length float64) {
	for _, l := range o {
		length = max(length, l.along().length())
	}
	return length
}

func (o outline) nearest(p vector) (nearest vector) {
	least := math.Inf(1)
	for _, l := range o {
		along := l.along()
		foot := l.start.plus(min(max(p.minus(l.start).dot(along)/along.dot(along), 0), 1), along)
		if gap := p.minus(foot); gap.dot(gap) < least {
			nearest, least = foot, gap.dot(gap)
		}
	}
	return nearest
}
