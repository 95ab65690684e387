package mesh

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/swell/swell/internal/files/filenotes"
)

// A Group is a named set of vertices, edges or triangles. Only the list that
// belongs to its dimension is filled.
type Group struct {
	Name string // may be empty
	Tag  int    // a number that also names the group; 0 for none
	Dim  int    // 0 for vertices, 1 for edges, 2 for triangles

	Vertices  []int32
	Edges     [][2]int32 // pairs of vertices
	Triangles []int32
}

// Len returns the number of members.
func (g Group) Len() int { return len(g.Vertices) + len(g.Edges) + len(g.Triangles) }

// String returns the quoted name and the tag, as far as the group has them.
func (g Group) String() string {
	switch {
	case g.Tag == 0:
		return strconv.Quote(g.Name)
	case g.Name == "":
		return strconv.Itoa(g.Tag)
	}
	return fmt.Sprintf("%q (tag %d)", g.Name, g.Tag)
}

var memberNames = [3]string{"vertices", "edges", "triangles"}

// Groups returns the groups of the mesh.
func (m *Mesh[F]) Groups() []Group { return m.groups }

// Select returns the ascending indices of the vertices, edges or triangles, for
// dim 0, 1 or 2, in the groups that key picks. The key is a name, or failing
// that a tag in decimal, or failing that one name in another letter case. A name
// that Gmsh cut short may also be given in full. The error wraps [ErrUnknownGroup]
// and lists the groups that could be meant.
func (m *Mesh[F]) Select(dim int, key string) ([]int32, error) {
	if dim < 0 || dim > 2 {
		panic("mesh: dimension is not 0, 1 or 2")
	}
	groups := match(m.groups, dim, key)
	if shorten := filenotes.Of(m).Shorten; len(groups) == 0 && shorten != nil {
		if groups = match(m.groups, dim, shorten(key)); len(groups) > 1 {
			return nil, fmt.Errorf("%w %q: the file cuts it short, to the name of both tag %d and tag %d; choose by tag",
				ErrUnknownGroup, key, groups[0].Tag, groups[1].Tag)
		}
	}
	if len(groups) == 0 {
		return nil, m.unknownGroup(dim, key)
	}
	var members []int32
	for _, g := range groups {
		members = append(append(members, g.Vertices...), g.Triangles...)
		for _, ends := range g.Edges {
			e, _ := m.FindEdge(ends[0], ends[1])
			members = append(members, e)
		}
	}
	slices.Sort(members)
	return slices.Compact(members), nil
}

// match returns the groups that key picks, by the rules of [Mesh.Select].
func match(groups []Group, dim int, key string) []Group {
	where := func(test func(Group) bool) []Group {
		return slices.DeleteFunc(slices.Clone(groups), func(g Group) bool { return g.Dim != dim || !test(g) })
	}
	if key == "" {
		return nil
	}
	if named := where(func(g Group) bool { return g.Name == key }); len(named) > 0 {
		return named
	}
	if tagged := where(func(g Group) bool { return g.Tag != 0 && strconv.Itoa(g.Tag) == key }); len(tagged) > 0 {
		return tagged
	}
	alike := where(func(g Group) bool { return strings.EqualFold(g.Name, key) })
	if slices.ContainsFunc(alike, func(g Group) bool { return g.Name != alike[0].Name }) {
		return nil
	}
	return alike
}

// emptyGroups returns the groups that the mesh's file names but gives no elements.
func (m *Mesh[F]) emptyGroups() (empty []Group) {
	for _, g := range filenotes.Of(m).Empty {
		empty = append(empty, Group{Name: g.Name, Tag: g.Tag, Dim: g.Dim})
	}
	return empty
}

func (m *Mesh[F]) unknownGroup(dim int, key string) error {
	notes := filenotes.Of(m)
	var known []string
	for _, g := range m.groups {
		if g.Dim == dim {
			known = append(known, g.String())
		}
	}
	choices := fmt.Sprintf("the groups of %s are %s", memberNames[dim], strings.Join(known, ", "))
	if len(known) == 0 {
		choices = "the mesh has no groups of " + memberNames[dim]
	}
	if len(m.groups) == 0 && notes.EmptyCure != "" {
		choices += "; " + notes.EmptyCure
	}
	for other, name := range memberNames {
		if len(match(m.groups, other, key)) > 0 {
			return fmt.Errorf("%w: %q is a group of %s, not of %s; %s", ErrUnknownGroup, key, name, memberNames[dim], choices)
		}
	}
	if meant := match(m.emptyGroups(), dim, key); len(meant) > 0 {
		return fmt.Errorf("%w: the file names %v but gives it no elements; %s", ErrUnknownGroup, meant[0], notes.EmptyCure)
	}
	return fmt.Errorf("%w %q; %s", ErrUnknownGroup, key, choices)
}

// withGroups checks the groups and gives m a copy of them without repeats.
func (m *Mesh[F]) withGroups(groups []Group) (*Mesh[F], error) {
	for _, g := range groups {
		if err := m.checkGroup(g); err != nil {
			return nil, err
		}
		g.Vertices, g.Triangles = sortedSet(g.Vertices), sortedSet(g.Triangles)
		seen := make(map[[2]int32]bool, len(g.Edges))
		g.Edges = slices.DeleteFunc(slices.Clone(g.Edges), func(ends [2]int32) bool {
			key := [2]int32{min(ends[0], ends[1]), max(ends[0], ends[1])}
			repeat := seen[key]
			seen[key] = true
			return repeat
		})
		m.groups = append(m.groups, g)
	}
	return m, nil
}

func (m *Mesh[F]) checkGroup(g Group) error {
	lengths := [3]int{len(g.Vertices), len(g.Edges), len(g.Triangles)}
	if g.Dim < 0 || g.Dim > 2 || lengths[g.Dim] != g.Len() {
		return invalid("group %v has Dim %d, with %d vertices, %d edges and %d triangles", g, g.Dim, lengths[0], lengths[1], lengths[2])
	}
	for _, v := range g.Vertices {
		if v < 0 || int(v) >= len(m.vertices) {
			return invalid("group %v has vertex %d, outside 0 to %d", g, v, len(m.vertices)-1)
		}
	}
	for _, ends := range g.Edges {
		if _, ok := m.FindEdge(ends[0], ends[1]); !ok {
			return invalid("group %v has %d–%d, which is no edge of a triangle", g, ends[0], ends[1])
		}
	}
	for _, t := range g.Triangles {
		if t < 0 || int(t) >= len(m.triangles) {
			return invalid("group %v has triangle %d, outside 0 to %d", g, t, len(m.triangles)-1)
		}
	}
	return nil
}

func sortedSet(indices []int32) []int32 {
	set := slices.Clone(indices)
	slices.Sort(set)
	return slices.Compact(set)
}
