package mesh

import (
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/corner"
)

// A Biscale is a coarse mesh with a conforming refinement of it. Coarse vertex
// i is fine vertex i, every further fine vertex is the midpoint of two earlier
// ones, and the descendants of a coarse triangle are consecutive. The fine mesh
// inherits the coarse mesh's groups.
type Biscale[F Float] struct {
	coarse, fine *Mesh[F]
	midpoints    [][2]int32
	ancestors    []int32
	first        []int32   // the first descendant of each coarse triangle
	mixtures     []mixture // of each midpoint
}

// Coarse returns the coarse mesh.
func (b *Biscale[F]) Coarse() *Mesh[F] { return b.coarse }

// Fine returns the fine mesh.
func (b *Biscale[F]) Fine() *Mesh[F] { return b.fine }

// Ancestor returns the coarse triangle that holds fine triangle t.
func (b *Biscale[F]) Ancestor(t int32) int32 { return b.ancestors[t] }

// Descendants returns the range lo ≤ s < hi of the fine triangles that make up
// coarse triangle t.
func (b *Biscale[F]) Descendants(t int32) (lo, hi int32) { return b.first[t], b.first[t+1] }

// Midpoints returns, for each fine vertex after the coarse ones, the two earlier
// vertices that it lies between.
func (b *Biscale[F]) Midpoints() [][2]int32 { return b.midpoints }

// Hats returns the values at fine vertex v of the three hat functions of coarse
// triangle t. They follow from the midpoints, so a zero is exact.
func (b *Biscale[F]) Hats(t, v int32) (values [3]float64) {
	z := b.coarse.triangles[t]
	if k := int(v) - len(b.coarse.vertices); k >= 0 {
		x := &b.mixtures[k]
		for i, w := range &x.vertices {
			if j := corner.Find(z, w); j >= 0 {
				values[j] = x.weights[i]
			}
		}
	} else if j := corner.Find(z, v); j >= 0 {
		values[j] = 1
	}
	return values
}

// Then returns the biscale mesh from the coarse mesh of b to the fine mesh of
// next. It panics unless next refines the fine mesh of b.
func (b *Biscale[F]) Then(next *Biscale[F]) *Biscale[F] {
	if next.coarse != b.fine {
		panic("mesh: the second refinement does not start from the first one's fine mesh")
	}
	if b.coarse == b.fine {
		return next
	}
	joined := &Biscale[F]{
		coarse:    b.coarse,
		fine:      next.fine,
		midpoints: slices.Concat(b.midpoints, next.midpoints),
		ancestors: num.Make[int32](len(next.ancestors)),
		first:     make([]int32, len(b.first)),
	}
	for t, middle := range next.ancestors {
		joined.ancestors[t] = b.ancestors[middle]
	}
	for t, middle := range b.first {
		joined.first[t] = next.first[middle]
	}
	if err := joined.mix(b.mixtures); err != nil {
		panic(err) // both refinements have passed this check
	}
	return joined
}

// A mixture is a convex combination of up to three coarse vertices; unused
// places hold vertex -1.
type mixture struct {
	weights  [3]float64
	vertices [3]int32
}

// add adds weight to vertex v and reports whether there was room.
func (x *mixture) add(v int32, weight float64) bool {
	k := corner.Find(x.vertices, v)
	if k < 0 {
		k = corner.Find(x.vertices, -1)
	}
	if k >= 0 {
		x.vertices[k] = v
		x.weights[k] += weight
	}
	return k >= 0
}

// mix expresses each midpoint by coarse vertices; the first ones are known.
func (b *Biscale[F]) mix(known []mixture) error {
	coarse := int32(len(b.coarse.vertices))
	b.mixtures = num.Make[mixture](len(b.midpoints))
	for k := copy(b.mixtures, known); k < len(b.midpoints); k++ {
		x := mixture{vertices: [3]int32{-1, -1, -1}}
		fits := true
		for _, end := range b.midpoints[k] {
			if end < coarse {
				fits = fits && x.add(end, 0.5)
				continue
			}
			from := &b.mixtures[end-coarse]
			for i, v := range from.vertices {
				fits = fits && (v < 0 || x.add(v, from.weights[i]/2))
			}
		}
		if !fits {
			return invalid("the ends of midpoint %d lie in different coarse triangles", k)
		}
		b.mixtures[k] = x
	}
	return nil
}
