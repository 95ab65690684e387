package simulation

import (
	"encoding/json"
	"io"
	"maps"
	"slices"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/elastic"
)

// MeshInfo is the output of -info.
type MeshInfo struct {
	Triangles     int          `json:"triangles"`
	Vertices      int          `json:"vertices"`
	Area          float64      `json:"area"`
	BoundaryEdges int          `json:"boundary_edges"`
	Groups        []GroupInfo  `json:"groups"`
	Corners       []CornerInfo `json:"corners"`
}

// GroupInfo describes a physical group.
type GroupInfo struct {
	Name      string `json:"name"`
	Tag       int    `json:"tag"`
	Dimension int    `json:"dimension"`
	Elements  int    `json:"elements"`
}

// CornerInfo describes a singular corner.
type CornerInfo struct {
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
	Exponent float64 `json:"exponent"`
}

// PrintInfo describes the mesh as it is in the file, with the corners that are
// singular for the given boundary and order.
func PrintInfo(stdout, stderr io.Writer, o *Options) error {
	signals, err := o.readSignals()
	if err != nil {
		return err
	}
	domain := o.Domain
	domain.Frequency = max(signals.frequency, o.resolve)
	m, setup, err := cli.Load[float64](domain)
	if err != nil {
		return err
	}
	var corners []nvb.Corner
	if domain.IsSolid() {
		corners, err = elastic.FindCorners(m, cli.SolidOf[float64](domain).Setup(setup))
	} else {
		// The corners of the lumped elements do not depend on the waves, which -info need not be given.
		if setup.Tolerance > 0 || slices.Contains(slices.Collect(maps.Values(setup.Boundary)), wave.Open) {
			setup.Tolerance, setup.Space = 0, wave.Lumped
		}
		corners, err = wave.FindCorners(m, setup)
	}
	if err != nil {
		return err
	}
	cli.Warn(stderr, m.Warnings()...)
	cli.Warn(stderr, domain.Warnings()...)
	info := MeshInfo{
		Triangles: len(m.Triangles()), Vertices: len(m.Vertices()), BoundaryEdges: len(m.BoundaryEdges()),
		Groups: []GroupInfo{}, Corners: []CornerInfo{},
	}
	for t := range m.Triangles() {
		info.Area += m.Area(int32(t))
	}
	for _, g := range m.Groups() {
		info.Groups = append(info.Groups, GroupInfo{g.Name, g.Tag, g.Dim, g.Len()})
	}
	for _, c := range corners {
		at := m.Vertices()[c.Vertex]
		info.Corners = append(info.Corners, CornerInfo{at.X, at.Y, c.Exponent})
	}
	encoder := json.NewEncoder(stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(info)
}
