package mesh

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/corner"
)

// NewBiscale returns the refinement of coarse that appends one vertex for each
// pair in midpoints and has the given counter-clockwise fine triangles.
// Ancestors holds the coarse triangle of each, and ascends. The slices become
// the mesh's own. Package nvb is the usual way to come by them.
//
// The error wraps [ErrInvalid] unless the fine triangles are conforming and
// tile their ancestors.
func NewBiscale[F Float](ctx context.Context, coarse *Mesh[F], midpoints [][2]int32, triangles [][3]int32, ancestors []int32) (*Biscale[F], error) {
	b := &Biscale[F]{coarse: coarse, fine: coarse, midpoints: midpoints, ancestors: ancestors}
	if err := b.listDescendants(len(triangles)); err != nil {
		return nil, err
	}
	if len(midpoints) == 0 && len(triangles) == len(coarse.triangles) && slices.Equal(triangles, coarse.triangles) {
		return b, nil
	}
	vertices, err := appendMidpoints(coarse.vertices, midpoints)
	if err != nil {
		return nil, err
	}
	if err := checkArrays(vertices, triangles); err != nil {
		return nil, err
	}
	b.fine = &Mesh[F]{vertices: vertices, triangles: triangles}
	err = parallel.All(
		func() error { return b.fine.measure(ctx) },
		func() error { return b.fine.connect(ctx) },
		func() error { return b.checkTiling(ctx) })
	if err != nil {
		return nil, err
	}
	if err := b.checkBoundary(); err != nil {
		return nil, err
	}
	b.fine.noteHolder = coarse.noteHolder
	for _, g := range coarse.groups {
		b.fine.groups = append(b.fine.groups, b.inherit(g))
	}
	return b, nil
}

func (b *Biscale[F]) listDescendants(fine int) error {
	if len(b.ancestors) != fine {
		return invalid("%d fine triangles have %d ancestors", fine, len(b.ancestors))
	}
	b.first = make([]int32, 0, len(b.coarse.triangles)+1)
	for t, ancestor := range b.ancestors {
		if int(ancestor) == len(b.first) {
			b.first = append(b.first, int32(t))
		} else if t == 0 || ancestor != b.ancestors[t-1] {
			return invalid("fine triangle %d has ancestor %d, out of order", t, ancestor)
		}
	}
	if len(b.first) != len(b.coarse.triangles) {
		return invalid("there are %d ancestors for %d coarse triangles", len(b.first), len(b.coarse.triangles))
	}
	b.first = append(b.first, int32(fine))
	return nil
}

func appendMidpoints[F Float](coarse []Point[F], midpoints [][2]int32) ([]Point[F], error) {
	vertices := num.Make[Point[F]](len(coarse) + len(midpoints))[:0]
	vertices = append(vertices, coarse...)
	for k, ends := range midpoints {
		if min(ends[0], ends[1]) < 0 || int(max(ends[0], ends[1])) >= len(vertices) {
			return nil, invalid("midpoint %d lies between %d and %d, which are not earlier vertices", k, ends[0], ends[1])
		}
		p, q := vertices[ends[0]], vertices[ends[1]]
		vertices = append(vertices, Point[F]{(p.X + q.X) / 2, (p.Y + q.Y) / 2})
	}
	return vertices, nil
}

// checkTiling verifies, in barycentric coordinates, that the descendants of
// each coarse triangle lie in it and fill it.
func (b *Biscale[F]) checkTiling(ctx context.Context) error {
	const tolerance = 1e-9
	if err := b.mix(nil); err != nil {
		return err
	}
	return parallel.Check(ctx, len(b.coarse.triangles), 1<<10, func(t int) error {
		if b.first[t+1]-b.first[t] == 1 && b.fine.triangles[b.first[t]] == b.coarse.triangles[t] {
			return nil
		}
		var filled float64
		for s := b.first[t]; s < b.first[t+1]; s++ {
			var corners [3]Point[float64]
			for k, v := range b.fine.triangles[s] {
				hats := b.Hats(int32(t), v)
				if math.Abs(hats[0]+hats[1]+hats[2]-1) > tolerance {
					return invalid("fine triangle %d leaves its ancestor %d", s, t)
				}
				corners[k] = Point[float64]{hats[1], hats[2]}
			}
			filled += cross(corners[0], corners[1], corners[2])
		}
		if math.Abs(filled-1) > tolerance {
			return invalid("the descendants of coarse triangle %d cover %.6g of it", t, filled)
		}
		return nil
	})
}

// checkBoundary finds hanging nodes as fine boundary edges inside the domain.
func (b *Biscale[F]) checkBoundary() error {
	for _, e := range b.fine.boundary {
		t, ends := b.ancestors[b.fine.edgeTriangles[e][0]], b.fine.edges[e]
		p, q := b.Hats(t, ends[0]), b.Hats(t, ends[1])
		onBoundary := false
		for k, neighbor := range b.coarse.Neighbors(t) {
			onBoundary = onBoundary || neighbor < 0 && p[k] == 0 && q[k] == 0
		}
		if !onBoundary {
			return invalid("fine edge %d–%d has a hanging node", ends[0], ends[1])
		}
	}
	return nil
}

// FineEdges returns the fine edges that make up coarse edge e, in its direction.
func (b *Biscale[F]) FineEdges(e int32) []int32 {
	t := b.coarse.edgeTriangles[e][0]
	opposite := corner.Find(b.coarse.triangleEdges[t], e)
	start, end := (opposite+1)%3, (opposite+2)%3
	type piece struct {
		edge int32
		from [3]float64
	}
	var pieces []piece
	for s := b.first[t]; s < b.first[t+1]; s++ {
		z := b.fine.triangles[s]
		hats := [3][3]float64{b.Hats(t, z[0]), b.Hats(t, z[1]), b.Hats(t, z[2])}
		for k, fine := range b.fine.triangleEdges[s] {
			if p, q := hats[(k+1)%3], hats[(k+2)%3]; p[opposite] == 0 && q[opposite] == 0 {
				pieces = append(pieces, piece{fine, p})
			}
		}
	}
	slices.SortFunc(pieces, func(p, q piece) int {
		return cmp.Or(cmp.Compare(p.from[end], q.from[end]), cmp.Compare(q.from[start], p.from[start]))
	})
	edges := make([]int32, len(pieces))
	for k, p := range pieces {
		edges[k] = p.edge
	}
	return edges
}

// inherit returns the fine mesh's version of a coarse group.
func (b *Biscale[F]) inherit(g Group) Group {
	fine := Group{Name: g.Name, Tag: g.Tag, Dim: g.Dim, Vertices: g.Vertices}
	size := 0
	for _, t := range g.Triangles {
		size += int(b.first[t+1] - b.first[t])
	}
	fine.Triangles = slices.Grow(fine.Triangles, size)
	for _, t := range g.Triangles {
		for s := b.first[t]; s < b.first[t+1]; s++ {
			fine.Triangles = append(fine.Triangles, s)
		}
	}
	for _, ends := range g.Edges {
		e, _ := b.coarse.FindEdge(ends[0], ends[1])
		pieces := b.FineEdges(e)
		if b.coarse.edges[e] != ends {
			slices.Reverse(pieces)
		}
		from := ends[0]
		for _, piece := range pieces {
			to := b.fine.edges[piece][0] + b.fine.edges[piece][1] - from
			fine.Edges = append(fine.Edges, [2]int32{from, to})
			from = to
		}
	}
	return fine
}
