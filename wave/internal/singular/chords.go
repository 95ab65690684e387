package singular

import (
	"maps"
	"math"
	"slices"

	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// A Chord is an edge of a side or an interface that seems to stand for a curve.
type Chord struct {
	Edge int32
	// Gap is its mean distance from the smooth curve through the vertices, times the share of a
	// wave that it reflects.
	Gap float64
}

// A kink is the place where two edges of a side or an interface meet.
type kink struct {
	edges int
	turn  mesh.Point[float64] // the sum of the unit vectors along them, which points into the bend
}

// Chords returns the edges in runs that bend gently, and the same way, at every vertex. A true
// polygon has sharper corners, or straight stretches between them.
func (d *Domain[F]) Chords() (chords []Chord) {
	const sharpest = 0.9 // radians; Gmsh gives a circle seven sides at least
	m, echoes, kinks := d.mesh, map[int32]float64{}, map[int32]kink{}
	for e := range int32(len(m.Edges())) {
		if echo := d.echo(e); echo > 0 {
			echoes[e] = echo
			for _, v := range m.Edges()[e] {
				along, k := d.direction(e, v), kinks[v]
				kinks[v] = kink{k.edges + 1, mesh.Point[float64]{X: k.turn.X + along.X, Y: k.turn.Y + along.Y}}
			}
		}
	}
	gentle := map[int32]int{} // for each vertex, its edges that bend alike at both ends
	edges := slices.DeleteFunc(slices.Sorted(maps.Keys(echoes)), func(e int32) bool {
		a, b := kinks[m.Edges()[e][0]], kinks[m.Edges()[e][1]]
		first, second := math.Hypot(a.turn.X, a.turn.Y), math.Hypot(b.turn.X, b.turn.Y)
		return a.edges != 2 || b.edges != 2 || max(first, second) > min(sharpest, 4*first, 4*second) || a.turn.X*b.turn.X+a.turn.Y*b.turn.Y <= 0
	})
	for _, e := range edges {
		gentle[m.Edges()[e][0]]++
		gentle[m.Edges()[e][1]]++
	}
	for _, e := range edges {
		ends := m.Edges()[e]
		if gentle[ends[0]] < 2 && gentle[ends[1]] < 2 {
			continue
		}
		// A chord of length L between kinks δ is on average Lδ/12 off its arc, and a parabola Lδ/60.
		turn := kinks[ends[0]].turn
		gap := m.Vertices()[ends[0]].Distance(m.Vertices()[ends[1]]) * math.Hypot(turn.X, turn.Y) / 12
		if geometry.Offsets(m, e) != nil {
			gap /= 5
		}
		chords = append(chords, Chord{e, gap * echoes[e]})
	}
	return chords
}

// echo returns roughly how much of a wave is changed by moving edge e.
func (d *Domain[F]) echo(e int32) float64 {
	if kind, isSide := d.kinds[e]; kind == medium.Open {
		return 0
	} else if isSide {
		return 1
	}
	sides, ends := d.mesh.EdgeTriangles(e), d.mesh.Edges()[e]
	jump := func(v int32) float64 {
		return d.contrast(d.mass, v, sides[0], sides[1]) + max(d.contrast(d.kappa, v, sides[0], sides[1]), d.contrast(d.shear, v, sides[0], sides[1]))
	}
	return min(1, jump(ends[0])/2, jump(ends[1])/2)
}

// direction returns the unit vector in which edge e leaves its vertex v.
func (d *Domain[F]) direction(e, v int32) mesh.Point[float64] {
	t := d.mesh.EdgeTriangles(e)[0]
	along, other := d.tangents(t, corner.Of(d.mesh.Triangles()[t], v))
	if d.sideAfter(v, t) != e {
		along = other
	}
	length := math.Hypot(along.X, along.Y)
	return mesh.Point[float64]{X: along.X / length, Y: along.Y / length}
}
