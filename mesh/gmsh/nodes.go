package gmsh

import (
	"math"

	"github.com/swell/swell/internal/base/num"
)

// An origin says how the file calls a node or an element, and where.
type origin struct {
	tag uint64
	at  place
}

type node struct {
	position [3]float64
	origin
}

// A nodeList finds nodes by tag: in a table while the tags are small enough to
// keep that in proportion to the list, and in a map beyond.
type nodeList struct {
	list[node]
	dense  list[int32] // index + 1
	sparse map[uint64]int32
}

func (l *nodeList) find(tag uint64) (index int32, ok bool) {
	if tag < uint64(l.dense.len) {
		if i := *l.dense.at(int32(tag)); i != 0 {
			return i - 1, true
		}
	}
	index, ok = l.sparse[tag]
	return index, ok
}

func (l *nodeList) insert(n node) {
	i := l.add(n)
	if n.tag < min(16*uint64(i)+1024, math.MaxInt32) {
		for uint64(l.dense.len) <= n.tag {
			l.dense.add(0)
		}
		*l.dense.at(int32(n.tag)) = i + 1
		return
	}
	if l.sparse == nil {
		l.sparse = make(map[uint64]int32)
	}
	l.sparse[n.tag] = i
}

// readNodeList reads the nodes of version 2.
func (p *parser) readNodeList(parametric bool) {
	n := p.textUnsigned("the number of nodes")
	p.take(&p.nodeLimit, n)
	p.enterData()
	for range p.times(n) {
		at := p.beginRecord()
		tag, position := p.tag("a node's tag"), p.position()
		if parametric {
			dim := p.dimension()
			p.integer("an entity's tag")
			p.skip(uint64(dim%3), 8, "a parameter") // volumes have none
		}
		p.endNode(node{position, origin{tag, at}})
	}
}

// readNodeBlocks reads the nodes of version 4.
func (p *parser) readNodeBlocks() {
	var tags []uint64
	for range p.times(p.readBlockCount(&p.nodeLimit)) {
		owner, parameters := p.readBlockEntity(), uint64(0)
		if p.integer("the parametric flag") != 0 {
			parameters = uint64(owner.dim)
		}
		n := p.count("the number of nodes")
		p.take(&p.nodeLimit, n)
		if tags = tags[:0]; p.version == version41 {
			for range p.times(n) {
				tags = append(tags, p.tag("a node's tag"))
			}
		}
		for i := range p.times(n) {
			from := origin{at: p.beginRecord()}
			if p.version == version41 {
				from.tag = tags[i]
			} else {
				from.tag = p.tag("a node's tag")
			}
			position := p.position()
			p.skip(parameters, 8, "a parameter")
			p.endNode(node{position, from})
		}
	}
}

// readBlockCount reads the head of the nodes or the elements of version 4.
func (p *parser) readBlockCount(l *limit) uint64 {
	p.enterCounts()
	blocks := p.count("the number of blocks")
	p.announce(l, p.count("the number of "+l.items))
	if p.version == version41 {
		p.skip(2, p.tagSize, "the range of tags")
	}
	return blocks
}

func (p *parser) readBlockEntity() key {
	if p.version == version40 {
		return key{tag: p.integer("an entity's tag"), dim: p.dimension()}
	}
	return key{dim: p.dimension(), tag: p.integer("an entity's tag")}
}

func (p *parser) position() [3]float64 {
	return [3]float64{p.coordinate(), p.coordinate(), p.coordinate()}
}

// endNode keeps n, unless it repeats an earlier node.
func (p *parser) endNode(n node) {
	p.endRecord(n.at, "a node")
	switch i, known := p.nodes.find(n.tag); {
	case num.FirstNonFinite(n.position[:]) >= 0:
		p.failAt(n.at, ErrFormat, "node %d is at %v", n.tag, n.position)
	case !known:
		p.nodes.insert(n)
	case p.nodes.at(i).position != n.position:
		p.failAt(n.at, ErrFormat, "node %d has another position at %v", n.tag, p.nodes.at(i).at)
	}
}
