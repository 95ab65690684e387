package gmsh

// An element is a point, a line or a triangle.
type element struct {
	corners [3]int32 // indices of nodes
	origin
}

// readElementList reads the elements of version 2.
func (p *parser) readElementList() {
	left := p.textUnsigned("the number of elements")
	p.take(&p.elementLimit, left)
	if p.order == nil {
		for range p.times(left) {
			from := p.beginElement()
			k := p.readKind()
			p.readTaggedElement(from, k, p.tag("the number of tags"))
		}
		return
	}
	for p.enterData(); left > 0 && p.err == nil; {
		k, n := p.readKind(), p.tag("the number of elements")
		if n > left {
			p.fail("a run of %d elements passes the end of the section, where %d remain", n, left)
		}
		tags := p.tag("the number of tags")
		for range p.times(n) {
			p.readTaggedElement(p.beginElement(), k, tags)
		}
		left -= n
	}
}

// readTaggedElement reads an element of version 2 from its tags on. The first is
// its group; the others give its entity and partitions.
func (p *parser) readTaggedElement(from origin, k kind, tags uint64) {
	var groups []*group
	if tags > 0 {
		if physical := p.integer("a physical tag"); physical != 0 {
			groups = []*group{p.group(k.dim, physical)}
		}
		p.skip(tags-1, 4, "a tag")
	}
	p.endElement(from, k, entity{groups: groups})
}

// readElementBlocks reads the elements of version 4.
func (p *parser) readElementBlocks() {
	for range p.times(p.readBlockCount(&p.elementLimit)) {
		owner, k := p.readBlockEntity(), p.readKind()
		e := p.entities[owner]
		if k.dim != owner.dim && len(e.groups) > 0 {
			p.fail("%s %d has elements of dimension %d", entityNames[owner.dim], owner.tag, k.dim)
		}
		n := p.count("the number of elements")
		p.announce(&p.elementLimit, n)
		p.take(&p.elementLimit, n*uint64(max(1, len(e.groups))))
		for range p.times(n) {
			p.endElement(p.beginElement(), k, e)
		}
	}
}

func (p *parser) beginElement() origin {
	at := p.beginRecord()
	return origin{p.tag("an element's tag"), at}
}

// endElement reads an element's nodes, and keeps it if it is a triangle or in a group.
func (p *parser) endElement(from origin, k kind, owner entity) {
	var tags [3 * maxOrder]uint64
	kept := k.corners + k.onEdges
	for i := range kept {
		tags[i] = p.tag("a node's tag")
	}
	if k.nodes > kept {
		p.skip(uint64(k.nodes-kept), p.tagSize, "a node's tag")
	}
	p.endRecord(from.at, "an element of its type")
	if p.quadrangles != nil || owner.ghost || k.dim < 2 && len(owner.groups) == 0 {
		return
	}
	e := element{origin: from}
	for i, tag := range tags[:k.corners] {
		var ok bool
		if e.corners[i], ok = p.nodes.find(tag); !ok {
			p.failAt(from.at, ErrFormat, "element %d has node %d, which no $Nodes section before it lists", from.tag, tag)
		}
	}
	if k.onEdges > 0 && p.err == nil {
		p.noteCurves(e.corners, tags[k.corners:kept])
	}
	i := p.elements[k.dim].add(e)
	for _, g := range owner.groups {
		g.include(i)
	}
}
