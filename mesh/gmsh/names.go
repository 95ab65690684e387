package gmsh

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// nameLimit is the number of bytes after which Gmsh cuts a name, even inside a character.
const nameLimit = 128

// readNames reads a section that is text in every file.
func (p *parser) readNames() {
	for range p.times(p.textUnsigned("the number of names")) {
		first := p.textInteger("a dimension")
		if next := p.skipSpace(); p.version == version2 && len(next) > 0 && next[0] == '"' {
			// Before version 2.1 a name has no dimension, and belongs to its tag in each.
			name := p.readName(first)
			for dim := range p.elements {
				p.setName(p.group(dim, first), name)
			}
			continue
		}
		g := p.group(p.checkDimension(first), p.textInteger("a physical tag"))
		p.setName(g, p.readName(g.tag))
	}
}

func (p *parser) setName(g *group, name string) {
	if g.name != "" && g.name != name {
		p.fail("Physical %s %d is named both %q and %q; give each a tag of its own", entityNames[g.dim], g.tag, g.name, name)
	}
	g.name = name
}

// readName reads the name of the group with the given tag, and returns it as UTF-8.
func (p *parser) readName(tag int) string {
	quoted := p.restOfLine()
	if len(quoted) < 2 || quoted[0] != '"' || quoted[len(quoted)-1] != '"' {
		p.fail("expected a name in straight double quotes, found %.40q", quoted)
		return ""
	}
	name := string(quoted[1 : len(quoted)-1])
	if utf8.ValidString(name) {
		return name
	}
	whole := shorten(name)
	wasCut := len(name) == nameLimit && utf8.ValidString(whole)
	// After plain ASCII, the last byte may as well be a letter of the caller's code page.
	if plain := utf8.RuneCountInString(whole) == len(whole); wasCut && !plain {
		return whole
	}
	decoded, err := p.decode(name, tag)
	switch {
	case err == nil:
		return decoded
	case wasCut:
		return whole
	}
	p.fail("%v", err)
	return ""
}

func (p *parser) decode(name string, tag int) (string, error) {
	if p.decodeName == nil {
		return "", fmt.Errorf(`the name %q is in a legacy code page, not UTF-8; save the .geo or .msh file as UTF-8, or make the name "" and choose the group by its tag, %d`,
			name, tag)
	}
	decoded, err := p.decodeName(name)
	if err != nil {
		return "", fmt.Errorf("decoding the name %q: %w", name, err)
	}
	return decoded, nil
}

// shorten cuts a name as Gmsh does, and drops what that leaves of its last character.
func shorten(name string) string {
	if len(name) < nameLimit {
		return name
	}
	name = name[:nameLimit]
	for i := nameLimit - 1; i > nameLimit-utf8.UTFMax; i-- {
		if !utf8.FullRuneInString(name[i:]) {
			return name[:i]
		}
	}
	return name
}

// mergePartitionGroups undoes Gmsh's option Mesh.PartitionCreatePhysicals, which moves
// the elements of each group into new ones with names like _part{2}_physical{1}_dim{1}.
// Such a name gives the partitions, the original tag or 0 for none, and the dimension.
func (p *parser) mergePartitionGroups() {
	for _, g := range p.sortedGroups() {
		rest, isPart := strings.CutPrefix(g.name, "_part{")
		partitions, rest, _ := strings.Cut(rest, "}")
		var tag, dim int
		if _, err := fmt.Sscanf(rest, "_physical{%d}_dim{%d}", &tag, &dim); !isPart || err != nil {
			continue
		}
		delete(p.groups, g.key)
		// What lies in several partitions is a seam. It carries the tag of the curve or
		// surface that it cuts, and is no member of that group.
		if seam := strings.Contains(partitions, ","); tag != 0 && !seam {
			original := p.group(g.dim, tag)
			original.members = append(original.members, g.members...)
		}
	}
}
