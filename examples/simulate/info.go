package main

import (
	"encoding/json"
	"io"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/wave"
)

// meshInfo is the output of -info.
type meshInfo struct {
	Triangles     int          `json:"triangles"`
	Vertices      int          `json:"vertices"`
	Area          float64      `json:"area"`
	BoundaryEdges int          `json:"boundary_edges"`
	Groups        []groupInfo  `json:"groups"`
	Corners       []cornerInfo `json:"corners"`
}

type groupInfo struct {
	Name      string `json:"name"`
	Tag       int    `json:"tag"`
	Dimension int    `json:"dimension"`
	Elements  int    `json:"elements"`
}

type cornerInfo struct {
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
	Exponent float64 `json:"exponent"`
}

// printInfo describes the mesh as it is in the file, with the corners that are
// singular for the given boundary and order.
func printInfo(stdout, stderr io.Writer, domain *cli.Domain) error {
	m, setup, err := cli.Load[float64](domain)
	if err != nil {
		return err
	}
	corners, err := wave.FindCorners(m, setup)
	if err != nil {
		return err
	}
	cli.Warn(stderr, m.Warnings()...)
	cli.Warn(stderr, domain.Warnings()...)
	info := meshInfo{
		Triangles: len(m.Triangles()), Vertices: len(m.Vertices()), BoundaryEdges: len(m.BoundaryEdges()),
		Groups: []groupInfo{}, Corners: []cornerInfo{},
	}
	for t := range m.Triangles() {
		info.Area += m.Area(int32(t))
	}
	for _, g := range m.Groups() {
		info.Groups = append(info.Groups, groupInfo{g.Name, g.Tag, g.Dim, g.Len()})
	}
	for _, c := range corners {
		at := m.Vertices()[c.Vertex]
		info.Corners = append(info.Corners, cornerInfo{at.X, at.Y, c.Exponent})
	}
	encoder := json.NewEncoder(stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(info)
}
