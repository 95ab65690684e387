package gmsh

import (
	"bytes"

	"github.com/swell/swell/internal/files/filenotes"
)

const periodicWarning = "the mesh file has periodic sides, which are not joined: each is an ordinary boundary, " +
	"Neumann unless it is given another kind; mesh as many periods as the waves cross, " +
	"or delete the file's $Periodic section if it only serves to make the sides match"

// notePeriodic looks into a $Periodic section. One without links holds only their number,
// a zero in text or in binary.
func (p *parser) notePeriodic() {
	rest := p.ahead()
	contents, _, _ := bytes.Cut(bytes.ToLower(rest[:min(len(rest), maxWord)]), []byte("$endperiodic"))
	if len(bytes.Trim(contents, "0\x00 \t\r\n")) > 0 {
		p.periodic = true
	}
}

// notes returns what the file says and its mesh cannot express.
func (p *parser) notes() filenotes.Notes {
	notes := filenotes.Notes{Shorten: shorten}
	if p.periodic {
		notes.Warnings = []string{periodicWarning}
	}
	if p.lacksEdgeNodes {
		notes.Warnings = append(notes.Warnings, "the mesh file lacks nodes of its higher-order triangles, so their sides are taken as straight; save it again from Gmsh")
	}
	filled := false
	for _, g := range p.sortedGroups() {
		if len(g.members) > 0 {
			filled = true
		} else {
			notes.Empty = append(notes.Empty, filenotes.Group{Name: g.name, Tag: g.tag, Dim: g.dim})
		}
	}
	switch {
	case p.version == version2 && !filled:
		notes.EmptyCure = "with Mesh.SaveAll, Gmsh drops the groups from a file of version 2.2, so turn that off or save it as version 4.1 (-format msh41)"
	case len(notes.Empty) > 0:
		notes.EmptyCure = "check that its entities exist and are meshed, since Boolean operations renumber them, and that the file holds all partitions"
	}
	return notes
}
