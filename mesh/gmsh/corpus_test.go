package gmsh_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/gmsh"
)

type summary struct {
	Triangles, Vertices int
	Area                float64
	BoundaryEdges       int            `json:"boundary_edges"`
	Groups              []groupSummary `json:"physical_groups"`
}

type groupSummary struct {
	Name                     string
	Tag, Dimension, Elements int
	OnBoundary               int `json:"on_boundary"`
}

func summarize(m *mesh.Mesh[float64]) summary {
	s := summary{len(m.Triangles()), len(m.Vertices()), area(m), len(m.BoundaryEdges()), []groupSummary{}}
	for _, g := range m.Groups() {
		onBoundary := 0
		for _, ends := range g.Edges {
			if e, _ := m.FindEdge(ends[0], ends[1]); m.EdgeTriangles(e)[1] < 0 {
				onBoundary++
			}
		}
		s.Groups = append(s.Groups, groupSummary{g.Name, g.Tag, g.Dim, g.Len(), onBoundary})
	}
	return s
}

// The corpus holds other projects' files, and an index of what meshio finds in them.
func TestCorpus(t *testing.T) {
	folder := os.Getenv("SWELL_MESH_CORPUS")
	if folder == "" {
		t.Skip("SWELL_MESH_CORPUS is not set")
	}
	data, err := os.ReadFile(filepath.Join(folder, "index.json"))
	require.NoError(t, err)
	var index struct {
		Files []struct {
			File, Cause string
			Expected    json.RawMessage
		}
	}
	require.NoError(t, json.Unmarshal(data, &index))
	require.NotEmpty(t, index.Files)
	for _, entry := range index.Files {
		t.Run(entry.File, func(t *testing.T) {
			m, err := gmsh.ReadFile[float64](filepath.Join(folder, entry.File))
			if string(entry.Expected) == `"refuse"` {
				require.ErrorIs(t, err, gmsh.ErrUnsupported)
				for _, cause := range []string{"quadrangles", "tetrahedra", "z = "} {
					if strings.Contains(entry.Cause, cause) {
						assert.ErrorContains(t, err, cause)
					}
				}
				return
			}
			require.NoError(t, err)
			var want summary
			require.NoError(t, json.Unmarshal(entry.Expected, &want))
			got := summarize(m)
			assert.InEpsilon(t, want.Area, got.Area, 1e-12)
			got.Area = want.Area
			assert.Equal(t, want, got)
		})
	}
}
