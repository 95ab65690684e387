// Package open builds the outside of a mesh's open sides: a layer in which waves die away without
// an echo, as lumped.Layer describes. The layer continues the materials and the walls that reach
// those sides.
//
// A point of the layer is stretched by the integral of a rate σ over its way from the outline. That
// is along the normal beside an edge, and along the radius in the fan around a corner. Where the
// outline is curved, or a wall leans over it, a plain buffer comes first, whose front is fit to be
// the outline.
package open

import (
	"cmp"
	"maps"
	"slices"

	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// The names of the groups that are added. No file's names hold a zero byte.
const (
	outsideGroup = "\x00outside"
	// evenGroup has every other triangle of the outside. Refinement lists children by their
	// parents, so the group shows where the children of one parent end.
	evenGroup                         = "\x00even"
	bufferFront, outerFront, cutGroup = "\x00buffer", "\x00front", "\x00cut"
)

// A Profile says how to make the layer.
type Profile struct {
	// Width is that of the triangles to which it will be refined, where waves are fastest.
	Width float64
	// Rate is σ in the first row, and Highest the most to which it rises in the others.
	Rate, Highest float64
	// Suffices reports whether a depth and the integral of σ over it absorb enough, along an outline
	// of the given extent.
	Suffices func(extent, depth, stretch float64) bool
}

// An Outside is a mesh with its layer.
type Outside[F mesh.Float] struct {
	// Mesh has the vertices and the triangles of the given one first, and Boundary are its kinds.
	Mesh     *mesh.Mesh[F]
	Boundary medium.Boundary
	Warnings []string

	groups    int               // of the given mesh
	buffer    int               // the number of its triangles
	gradients []geometry.Tensor // of the stretch, in each triangle of the layer
	outlines  []outline         // of the given mesh, and of the buffer if there is one
}

// Attach extends m by the outside of its open sides. Regions of m must not touch at a vertex.
func Attach[F mesh.Float](m *mesh.Mesh[F], boundary medium.Boundary, edges []int32, profile Profile) (o *Outside[F], err error) {
	chains, inside := findChains(m, edges), len(m.Triangles())
	o = &Outside[F]{Boundary: maps.Clone(boundary), Warnings: append(concavities(m, chains), grazings[F](chains)...), groups: len(m.Groups()), outlines: []outline{newOutline(chains)}}
	if needsBuffer(m, chains) {
		x := newExtrusion(m)
		for _, c := range chains {
			x.add(c, []row{{depth: 0.9 * typicalLength(c.links)}}, func(p panel, _ int) []ray { return p.bufferRays() })
		}
		if m, err = x.finish(bufferFront); err != nil {
			return nil, err
		}
		edges, _ = m.Select(1, bufferFront)
		chains, o.buffer = findChains(m, edges), len(m.Triangles())-inside
		o.outlines = append(o.outlines, newOutline(chains))
	}

	x, lo, hi := newExtrusion(m), vector{}, vector{}
	var links []link
	for _, c := range chains {
		links = append(links, c.links...)
	}
	for _, l := range links {
		to := l.end.minus(links[0].start)
		lo, hi = vector{min(lo.x, to.x), min(lo.y, to.y)}, vector{max(hi.x, to.x), max(hi.y, to.y)}
	}
	rows := profile.rows(typicalLength(links), max(hi.x-lo.x, hi.y-lo.y, o.outlines[0].longest()))
	for _, c := range chains {
		x.add(c, rows, func(p panel, k int) []ray { return p.spread(rows[k].depth, rows[k].spacing, k%2 == 0) })
	}
	outside, even := mesh.Group{Name: outsideGroup, Dim: 2}, mesh.Group{Name: evenGroup, Dim: 2}
	for t := inside; t < len(x.triangles); t++ {
		if outside.Triangles = append(outside.Triangles, int32(t)); (t-inside)%2 == 0 {
			even.Triangles = append(even.Triangles, int32(t))
		}
	}
	if o.Mesh, err = x.finish(outerFront, outside, even); err != nil {
		return nil, err
	}
	for _, z := range x.triangles[len(m.Triangles()):] {
		o.gradients = append(o.gradients, x.gradient(z))
	}
	for key, kind := range o.Boundary {
		if kind == medium.Open {
			o.Boundary[key] = medium.Joined
		}
	}
	o.Boundary[outerFront], o.Boundary[cutGroup] = medium.Dirichlet, medium.Neumann
	return o, nil
}

func needsBuffer[F mesh.Float](m *mesh.Mesh[F], chains []chain) bool {
	return slices.ContainsFunc(chains, func(c chain) bool {
		return c.leansIn(0) || c.leansIn(1) || slices.ContainsFunc(c.links, func(l link) bool { return geometry.Offsets(m, l.edge) != nil })
	})
}

// bufferRays returns the rays within a panel for a buffer, whose front must be convex.
func (p panel) bufferRays() []ray {
	if p.isFan() {
		return p.spread(1, 1, false)
	}
	return p.rays[1 : len(p.rays)-1]
}

// typicalLength returns the median length of the edges, each weighted by its length.
func typicalLength(links []link) float64 {
	var lengths []float64
	var total float64
	for _, l := range links {
		lengths, total = append(lengths, l.along().length()), total+l.along().length()
	}
	slices.SortFunc(lengths, func(a, b float64) int { return cmp.Compare(b, a) })
	for left := total / 2; ; lengths = lengths[1:] {
		if left -= lengths[0]; left <= 0 {
			return lengths[0]
		}
	}
}

// A row is the outer side of a row of triangles, with the integral of σ up to it.
type row struct{ depth, stretch, spacing float64 }

// rows returns as few rows as suffice. Their spacing starts from that of the outline, and grows to
// the width.
func (p Profile) rows(spacing, extent float64) (rows []row) {
	const growth, rise, flattest, tallest = 1.5, 2.5, 0.85, 1.2
	var last row
	for rate := p.Rate; ; rate = min(rise*rate, p.Highest) {
		last = row{last.depth + flattest*spacing, last.stretch + rate*flattest*spacing, spacing}
		rows = append(rows, last)
		for scale := 1.0; scale < tallest/flattest; scale *= 1.05 {
			if p.Suffices(extent, scale*last.depth, scale*last.stretch) {
				for k := range rows {
					rows[k].depth, rows[k].stretch = scale*rows[k].depth, scale*rows[k].stretch
				}
				return rows
			}
		}
		if spacing < p.Width/growth {
			spacing *= growth
		}
	}
}

// gradient returns the gradient of the vertices' moves in a triangle.
func (x *extrusion[F]) gradient(z [3]int32) geometry.Tensor {
	origin := vectorOf(x.vertices[z[0]])
	u, v := vectorOf(x.vertices[z[1]]).minus(origin), vectorOf(x.vertices[z[2]]).minus(origin)
	du, dv := x.moves[z[1]].minus(x.moves[z[0]]), x.moves[z[2]].minus(x.moves[z[0]])
	sides := geometry.Tensor{{u.x, v.x}, {u.y, v.y}}
	return geometry.Tensor{}.Plus(1/sides.Det(), geometry.Tensor{{du.x, dv.x}, {du.y, dv.y}}.Times(sides.Adjugate()))
}
