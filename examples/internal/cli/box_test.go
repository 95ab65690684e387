package cli

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

type point = mesh.Point[float64]

const speedFile = "../../../testdata/grid/rows_f8.npy" // 1500 + 100 row + 7 column, 3 by 4

func loadArgs(args string) (*Domain, *mesh.Mesh[float64], wave.Setup[float64], error) {
	flags := NewFlags("test", "")
	d := flags.Domain("", "")
	flags.Evolving(d)
	if err := flags.Parse(strings.Fields(args), io.Discard); err != nil {
		return nil, nil, wave.Setup[float64]{}, err
	}
	m, s, err := Load[float64](d)
	return d, m, s, err
}

func sideLength(t *testing.T, m *mesh.Mesh[float64], name string) (length float64) {
	t.Helper()
	edges, err := m.Select(1, name)
	require.NoError(t, err)
	for _, e := range edges {
		length += m.Vertices()[m.Edges()[e][0]].Distance(m.Vertices()[m.Edges()[e][1]])
	}
	return length
}

func TestBoxIsNearlyEquilateral(t *testing.T) {
	for _, size := range []point{{X: 1, Y: 1}, {X: 9980, Y: 3460}, {X: 100, Y: 1}, {X: 1, Y: 100}, {X: 7, Y: 3}} {
		for _, wavelength := range []float64{math.Inf(1), size.X / 20} {
			m, err := newBox[float64](rectangle{size, point{}}, wavelength, wavelength, nil, MaxCount)
			require.NoError(t, err)
			area, worst := 0.0, 1.0
			for k := range int32(len(m.Triangles())) {
				area += m.Area(k)
				worst = min(worst, 2*m.Area(k)/rowHeight/m.Diameter(k)/m.Diameter(k))
			}
			assert.InEpsilon(t, size.X*size.Y, area, 1e-10)
			assert.Greater(t, worst, 0.5, size) // half of an equilateral triangle has 0.5
			assert.GreaterOrEqual(t, len(m.Triangles()), 50)
			smallest, largest := m.DiameterRange()
			assert.Less(t, largest/smallest, 1.4)
			for name, want := range map[string]float64{"left": size.Y, "right": size.Y, "top": size.X, "bottom": size.X} {
				assert.InEpsilon(t, want, sideLength(t, m, name), 1e-10)
			}
		}
	}
}

func TestSidesByPlace(t *testing.T) {
	d, m, _, err := loadArgs("-box 0,0,10,5 -side probe=4.9,5,5.1,5 -side door=0,1,0,2 -side door=10,1,10,1.5 -side end=9,-1,11,6")
	require.NoError(t, err)
	assert.Empty(t, d.Warnings())
	for name, want := range map[string]float64{"probe": 0.2, "door": 1.5, "end": 7} {
		assert.InDelta(t, want, sideLength(t, m, name), 1e-12, name)
	}

	// The L-shape lacks its lower right quadrant, and has no group of these names.
	const lshape = "-mesh ../../../testdata/lshape.msh "
	d, m, _, err = loadArgs(lshape + "-boundary Left=dirichlet -drive bottom -side cut=-1,1,0.13,1")
	require.NoError(t, err)
	assert.InDelta(t, 2, sideLength(t, m, "left"), 1e-9)
	assert.InDelta(t, 1, sideLength(t, m, "bottom"), 1e-9)
	require.Len(t, d.Warnings(), 1)
	assert.Contains(t, d.Warnings()[0], "ends within the edge")

	triangle, err := mesh.New([]point{{}, {X: math.Sqrt(3)}, {Y: 1}}, [][3]int32{{0, 1, 2}})
	require.NoError(t, err)
	m, err = withSide(d, triangle, "slope", []rectangle{{point{X: 1.732}, point{Y: 1}}})
	require.NoError(t, err)
	assert.InDelta(t, 2, sideLength(t, m, "slope"), 1e-12)
}

func TestGriddedMaterials(t *testing.T) {
	data, err := os.ReadFile(speedFile)
	require.NoError(t, err)
	odd, zeros := filepath.Join(t.TempDir(), "dx=10.npy"), filepath.Join(t.TempDir(), "zeros.bin")
	require.NoError(t, os.WriteFile(odd, data, 0o600))
	require.NoError(t, os.WriteFile(zeros, make([]byte, 48), 0o600))

	const box = "-box 0,-20,30,0 "
	d, m, s, err := loadArgs(box + "-grid 0,0,10,10,3 -speed " + odd + " -damping " + zeros)
	require.NoError(t, err)
	assert.Empty(t, d.Warnings())
	assert.InDelta(t, 1660.5, s.Speed[wave.Elsewhere](point{X: 15, Y: -15}), 1e-9)
	assert.True(t, Varies(m, s.Speed))
	assert.False(t, Varies(m, s.Damping))

	d, _, _, err = loadArgs(box + "-grid 0,0,5,10 -speed " + speedFile)
	require.NoError(t, err)
	require.Len(t, d.Warnings(), 1)
	assert.Contains(t, d.Warnings()[0], "covers only part")

	for args, message := range map[string]string{
		box + "-speed " + speedFile:                          "needs -grid",
		box + "-grid 0,0,1,1":                                "no material is one",
		box + "-grid 0,0,10,-10 -speed " + speedFile:         "must be positive",
		box + "-grid 0,0,10,10 -speed nowhere.npy":           "nor is it a file",
		box + "-grid 0,0,10,10 -density " + zeros:            "-grid X,Y,DX,DY,ROWS",
		box + "-grid 0,0,10,10,3 -density " + zeros:          "row 0 and column 0",
		"-box 0,0,30,20 -grid 0,0,10,10 -speed " + speedFile: "y from -20 to 0, and the mesh x from 0 to 30 and y from 0 to 20",
		box + "-mesh room.msh":                               "drop one",
		box + "-side far=50,50,60,60":                        "no whole boundary edge",
		box + "-side top=0,0,10,0":                           "choose another",
		"-box 0,0,0,1":                                       "no area",
		"-box 0,0,1,5,2":                                     "X0,Y0,X1,Y1",
		"-box 0,0,1e12,1":                                    "-max-triangles",
	} {
		_, _, _, err := loadArgs(args)
		assert.ErrorContains(t, err, message, args)
	}
}

func TestCanvasKnowsTheMediumOfEachPiece(t *testing.T) {
	m, err := mesh.New([]point{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}, [][3]int32{{0, 1, 2}, {0, 2, 3}},
		mesh.Group{Name: "upper", Dim: 2, Triangles: []int32{1}})
	require.NoError(t, err)
	space, err := assembly.NewLumped(m, 3)
	require.NoError(t, err)
	nodal, err := space.NodalMesh()
	require.NoError(t, err)
	for _, c := range []*Canvas[float64]{NewCanvas(space, nodal), {Mesh: nodal, space: space}} {
		medium := c.Medium(wave.Property[float64]{"upper": wave.Constant(2.0)})
		for k := range int32(len(c.Mesh.Triangles())) {
			p := c.Mesh.Centroid(k)
			require.Equal(t, p.Y > p.X, medium(k, p) == 2, p)
		}
	}
}
