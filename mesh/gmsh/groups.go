package gmsh

import (
	"cmp"
	"maps"
	"slices"
)

// A key identifies an entity or a physical group: tags repeat across dimensions.
type key struct{ dim, tag int }

var entityNames = [4]string{"Point", "Curve", "Surface", "Volume"}

// A group is a physical group.
type group struct {
	key
	name    string
	members [][2]int32 // ranges of the elements of its dimension
}

// include adds element i, which comes after all members.
func (g *group) include(i int32) {
	if n := len(g.members); n > 0 && g.members[n-1][1] == i {
		g.members[n-1][1]++
	} else {
		g.members = append(g.members, [2]int32{i, i + 1})
	}
}

// An entity is a part of the geometry, whose elements share their groups.
type entity struct {
	groups []*group
	ghost  bool // it repeats elements of other partitions
}

// group returns the physical group with a tag of either sign.
func (p *parser) group(dim, tag int) *group {
	k := key{dim, max(tag, -tag)}
	g := p.groups[k]
	if g == nil {
		g = &group{key: k}
		p.groups[k] = g
	}
	return g
}

// sortedGroups returns the groups by dimension and tag.
func (p *parser) sortedGroups() []*group {
	return slices.SortedFunc(maps.Values(p.groups), func(a, b *group) int {
		return cmp.Or(cmp.Compare(a.dim, b.dim), cmp.Compare(a.tag, b.tag))
	})
}

func (p *parser) readEntities(partitioned bool) {
	if p.elementLimit.taken > 0 && len(p.entities) == 0 {
		p.fail("the entities come after the elements that refer to them")
	}
	if partitioned {
		p.enterData()
		p.readGhosts()
	} else {
		p.enterCounts()
	}
	var counts [4]uint64
	for dim := range counts {
		counts[dim] = p.count("the number of entities")
	}
	for dim, n := range counts {
		for range p.times(n) {
			p.readEntity(dim, partitioned)
		}
	}
}

func (p *parser) readGhosts() {
	p.tag("the number of partitions")
	for range p.times(p.tag("the number of ghost entities")) {
		p.entities[key{2, p.integer("a ghost entity")}] = entity{ghost: true}
		p.integer("a partition")
	}
}

func (p *parser) readEntity(dim int, partitioned bool) {
	tag, parentDim := p.integer("an entity's tag"), dim
	if partitioned {
		parentDim = p.integer("a dimension")
		p.integer("a parent entity")
		p.skip(p.tag("the number of partitions"), 4, "a partition")
	}
	bounds := uint64(6)
	if dim == 0 && p.version == version41 {
		bounds = 3
	}
	p.skip(bounds, 8, "a coordinate")
	var tags []int
	for range p.times(p.count("the number of physical tags")) {
		physical := p.integer("a physical tag")
		tags = append(tags, max(physical, -physical))
	}
	if dim > 0 {
		p.skip(p.count("the number of bounding entities"), 4, "a bounding entity")
	}
	// A seam between partitions carries the tags of the entity that it cuts, which
	// in its own dimension would mean other groups.
	if parentDim != dim {
		tags = nil
	}
	var e entity
	slices.Sort(tags)
	for _, physical := range slices.Compact(tags) {
		if physical != 0 {
			e.groups = append(e.groups, p.group(dim, physical))
		}
	}
	p.entities[key{dim, tag}] = e
}
