package cli

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/swell/swell/mesh"
)

// A rectangle is given by two opposite corners, which may also stand for its diagonal.
type rectangle struct{ from, to mesh.Point[float64] }

func parseRectangle(text string) (r rectangle, err error) {
	x, err := parseNumbers(text, "X0,Y0,X1,Y1", 4, 4)
	if err != nil {
		return r, err
	}
	if r = (rectangle{mesh.Point[float64]{X: x[0], Y: x[1]}, mesh.Point[float64]{X: x[2], Y: x[3]}}); r.from == r.to {
		return r, errors.New("the two corners are the same")
	}
	return r, nil
}

func parseBox(text string) (rectangle, error) {
	r, err := parseRectangle(text)
	if err == nil && r.flat() {
		err = errors.New("the box has no area; give two opposite corners, as X0,Y0,X1,Y1")
	}
	return r, err
}

func (r rectangle) flat() bool { return r.from.X == r.to.X || r.from.Y == r.to.Y }

func (r rectangle) bounds() (lo, hi mesh.Point[float64]) {
	return mesh.Point[float64]{X: min(r.from.X, r.to.X), Y: min(r.from.Y, r.to.Y)},
		mesh.Point[float64]{X: max(r.from.X, r.to.X), Y: max(r.from.Y, r.to.Y)}
}

func widen[F mesh.Float](p mesh.Point[F]) mesh.Point[float64] {
	return mesh.Point[float64]{X: float64(p.X), Y: float64(p.Y)}
}

// edgeSlack is the share of its length by which an edge may miss a place, whose digits were typed.
const edgeSlack = 0.01

// holds reports whether the edge from a to b lies in r.
func (r rectangle) holds(a, b mesh.Point[float64]) bool {
	lo, hi := r.bounds()
	return max(lo.X-min(a.X, b.X), lo.Y-min(a.Y, b.Y), max(a.X, b.X)-hi.X, max(a.Y, b.Y)-hi.Y) <= edgeSlack*a.Distance(b)
}

// shareOnDiagonal returns the share of the edge from a to b that runs along the diagonal of r.
func (r rectangle) shareOnDiagonal(a, b mesh.Point[float64]) float64 {
	length := r.from.Distance(r.to)
	ux, uy := r.to.Sub(r.from)
	project := func(p mesh.Point[float64]) (along, across float64) {
		dx, dy := p.Sub(r.from)
		return (dx*ux + dy*uy) / length, math.Abs(dx*uy-dy*ux) / length
	}
	s, offA := project(a)
	t, offB := project(b)
	if max(offA, offB) > edgeSlack*a.Distance(b) {
		return 0
	}
	return max(0, min(max(s, t), length)-max(min(s, t), 0)) / a.Distance(b)
}

// sides holds the places of each name that -side gives.
type sides map[string][]rectangle

func (s sides) add(text string) error {
	i := strings.LastIndex(text, "=")
	name := strings.TrimSpace(text[:max(i, 0)])
	if name == "" {
		return errors.New("a side is NAME=X0,Y0,X1,Y1")
	}
	r, err := parseRectangle(text[i+1:])
	s[name] = append(s[name], r)
	return err
}

// corners returns the points at which the sides may end on the outline of a box.
func (s sides) corners() (points []mesh.Point[float64]) {
	for _, places := range s {
		for _, r := range places {
			points = append(points, r.from, r.to, mesh.Point[float64]{X: r.from.X, Y: r.to.Y}, mesh.Point[float64]{X: r.to.X, Y: r.from.Y})
		}
	}
	return points
}

// nameSides adds the groups of -side to m, and those sides of its bounding box that other
// flags ask for and m lacks.
func nameSides[F mesh.Float](d *Domain, m *mesh.Mesh[F]) (_ *mesh.Mesh[F], err error) {
	for _, name := range slices.Sorted(maps.Keys(d.sides)) {
		if m, err = withSide(d, m, name, d.sides[name]); err != nil {
			return nil, fmt.Errorf("-side: %w", err)
		}
	}
	least, greatest := m.Bounds()
	lo, hi := widen(least), widen(greatest)
	upperLeft, lowerRight := mesh.Point[float64]{X: lo.X, Y: hi.Y}, mesh.Point[float64]{X: hi.X, Y: lo.Y}
	outline := map[string]rectangle{"left": {lo, upperLeft}, "right": {lowerRight, hi}, "bottom": {lo, lowerRight}, "top": {upperLeft, hi}}
	for _, typed := range d.sideNames() {
		name := strings.ToLower(strings.TrimSpace(typed))
		if r, ok := outline[name]; ok {
			// This fails if the mesh has the name, or no edge there, which the library then reports.
			if named, err := withSide(d, m, name, []rectangle{r}); err == nil {
				m = named
			}
		}
	}
	return m, nil
}

// withSide names the boundary edges in some places. A place is the line between its two
// points if the boundary runs along all of that, and otherwise the rectangle.
func withSide[F mesh.Float](d *Domain, m *mesh.Mesh[F], name string, places []rectangle) (*mesh.Mesh[F], error) {
	var tests []func(a, b mesh.Point[float64]) bool
	for _, r := range places {
		covered, cut := 0.0, ""
		for _, e := range m.BoundaryEdges() {
			a, b := widen(m.Vertices()[m.Edges()[e][0]]), widen(m.Vertices()[m.Edges()[e][1]])
			share := r.shareOnDiagonal(a, b)
			if covered += share * a.Distance(b); share > 2*edgeSlack && share < 1-2*edgeSlack {
				cut = fmt.Sprintf("-side %s ends within the edge from %.6g,%.6g to %.6g,%.6g, which is left out; end it at a vertex of the mesh", name, a.X, a.Y, b.X, b.Y)
			}
		}
		if !r.flat() && covered < (1-2*edgeSlack)*r.from.Distance(r.to) {
			tests = append(tests, r.holds)
			continue
		}
		tests = append(tests, func(a, b mesh.Point[float64]) bool { return r.shareOnDiagonal(a, b) >= 1-2*edgeSlack })
		if cut != "" {
			d.warnings = append(d.warnings, cut)
		}
	}
	return m.WithSide(name, func(a, b mesh.Point[F]) bool {
		return slices.ContainsFunc(tests, func(test func(a, b mesh.Point[float64]) bool) bool { return test(widen(a), widen(b)) })
	})
}

// DrivenSides returns the groups of -drive in their order, as m spells them.
func DrivenSides[F mesh.Float](d *Domain, m *mesh.Mesh[F]) (groups []string, err error) {
	for _, typed := range d.drives {
		group := spelling(m.Groups(), 1, typed)
		if _, err := m.Select(1, group); err != nil {
			return nil, fmt.Errorf("-drive: %w", err)
		}
		if slices.Contains(groups, group) {
			return nil, fmt.Errorf("-drive names %q twice; drop one", group)
		}
		groups = append(groups, group)
	}
	return groups, nil
}
