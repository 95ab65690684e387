package gmsh

import (
	"bytes"
	"encoding/binary"
	"math"
	"regexp"
	"strconv"
	"strings"
)

type version int

const (
	version2 version = iota + 1
	version40
	version41
)

// A parser gathers what the sections of a file say.
type parser struct {
	scanner
	nodeLimit, elementLimit limit
	decodeName              func(string) (string, error)

	version  version // zero before the header
	entities map[key]entity
	groups   map[key]*group
	nodes    nodeList
	periodic bool // the file links some sides to others

	elements    [3]list[element] // points, lines and triangles
	quadrangles error            // waits, since they may prove to be faces of a volume

	curvedEdges    []curvedEdge
	lacksEdgeNodes bool // a triangle of higher order has nodes that the file does not list
}

const saveAsVersion4 = "save it from Gmsh with -format msh41 (Mesh.MshFileVersion = 4.1)"

func (p *parser) readSections() {
	for p.err == nil {
		rest := p.skipSpace()
		switch {
		case p.version == 0 && !bytes.HasPrefix(rest, []byte("$")):
			p.fail("%s", identify(rest[:min(len(rest), maxWord)]))
		case len(rest) == 0:
			p.stop(p.quadrangles)
			return
		case rest[0] != '$':
			p.unexpected(p.word(), "a section such as $Nodes")
		default:
			p.readSection(string(p.word()[1:]))
		}
	}
}

func (p *parser) readSection(name string) {
	end := []byte("$End" + name)
	switch section := strings.ToLower(name); {
	case section == "meshformat":
		p.readHeader()
	case section == "nod":
		p.failAt(p.last(), ErrUnsupported, "this is version 1; %s", saveAsVersion4)
	case p.version == 0 && (section == "nodes" || section == "elements" || section == "entities"):
		p.fail("$%s comes before $MeshFormat", name)
	case section == "physicalnames":
		p.readNames()
	case p.version >= version40 && (section == "entities" || section == "partitionedentities"):
		p.readEntities(section != "entities")
	case p.version == version2 && (section == "nodes" || section == "parametricnodes"):
		p.readNodeList(section != "nodes")
	case section == "nodes":
		p.readNodeBlocks()
	case p.version == version2 && section == "elements":
		p.readElementList()
	case section == "elements":
		p.readElementBlocks()
	default:
		at := p.last()
		if section == "periodic" {
			p.notePeriodic()
		}
		if !p.skipPast(end) {
			p.failAt(at, ErrFormat, "the file is cut short, or section %.40q has no %.43q", "$"+name, end)
		}
		return
	}
	if word := p.word(); !bytes.EqualFold(word, end) {
		p.unexpected(word, string(end)+", after as many items as the section announces,")
	}
}

func (p *parser) readHeader() {
	word := p.word()
	switch number, err := strconv.ParseFloat(string(word), 64); {
	case err != nil:
		p.unexpected(word, "a version such as 4.1")
	case 2 <= number && number <= 2.2:
		p.version = version2
	case number == 4:
		p.version = version40
	case number == 4.1:
		p.version = version41
	default:
		p.failAt(p.last(), ErrUnsupported, "this is version %v; %s", number, saveAsVersion4)
	}
	fileType, size := p.textInteger("the file type"), p.textInteger("the data size")
	switch {
	case fileType == 0:
		p.order = nil
	case fileType != 1:
		p.fail("the file type is %d, not 0 for text or 1 for binary", fileType)
	case size == 8 && p.version != version41:
		p.countSize, p.tagSize = 0, 4 // see enterCounts
		p.readByteOrder()
	case (size == 4 || size == 8) && p.version == version41:
		p.countSize, p.tagSize = size, size
		p.readByteOrder()
	default:
		p.failAt(p.last(), ErrUnsupported, "the data size is %d bytes; %s", size, saveAsVersion4)
	}
}

func (p *parser) readByteOrder() {
	p.order = binary.LittleEndian
	p.enterData()
	switch one := p.binaryBits(4, "the binary number 1"); one {
	case 1:
	case 1 << 24:
		p.order = binary.BigEndian
	default:
		p.fail("expected the binary number 1, found %#x; a binary file does not survive a text editor", one)
	}
}

// enterCounts is enterData where two counts come first. In version 4.0 they are
// C longs, whose size the header omits: two of Windows' make one huge number.
func (p *parser) enterCounts() {
	p.enterData()
	if rest := p.ahead(); p.order != nil && p.countSize == 0 {
		p.countSize = 8
		if len(rest) >= 8 && p.order.Uint64(rest) > math.MaxUint32 {
			p.countSize = 4
		}
	}
}

// identify says what a file that does not start with a section seems to be.
func identify(head []byte) string {
	if len(head) == 0 {
		return "there is no $MeshFormat section; the file is empty or holds no mesh"
	}
	for _, kind := range []struct{ pattern, advice string }{
		{`^(\x1f|PK\x03\x04|BZh|.7zXZ|7z)`, "this is a compressed file; unpack it"},
		{`^version https://git-lfs`, "this is a Git LFS pointer; fetch the file with git lfs pull"},
		{`^(?i)<(!doctype|html)`, "this is a web page; download the raw file"},
		{`(?m)^\s*(//|/\*|SetFactory|Merge|Include|(Point|Rectangle|Disk)\s*\(|[\w.]+\s*=.*;)`,
			"this looks like a .geo script; mesh it with gmsh -2 and read the .msh file"},
		{`^\(\d+ `, "this looks like a Fluent mesh, which shares only the extension with Gmsh's"},
	} {
		if regexp.MustCompile(kind.pattern).Match(head) {
			return kind.advice
		}
	}
	first, _, _ := bytes.Cut(head[:min(len(head), 40)], []byte("\n"))
	return "expected $MeshFormat, found " + strconv.Quote(string(first)) + "; " + saveAsVersion4
}
