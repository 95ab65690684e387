package vtk

import (
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

type dataSet struct {
	Time float64 `xml:"timestep,attr"`
	File string  `xml:"file,attr"`
}

func readIndex(t *testing.T, path string) []dataSet {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	var file struct {
		Sets []dataSet `xml:"Collection>DataSet"`
	}
	require.NoError(t, xml.Unmarshal(data, &file))
	return file.Sets
}

func TestSeriesIsValidAfterEveryFrame(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a&b 100%d.pvd")
	for _, frames := range []int{20, 2} { // The second run replaces the first.
		s, err := NewSeries(path, mesh.LShape[float64]())
		require.NoError(t, err)
		var want []dataSet
		for i := range frames {
			time := float64(i-1) * 1e-7 / 3
			u := num.Filled(8, time)
			require.NoError(t, s.Add(time, Field[float64]{Name: "u", Values: u}))
			require.ErrorIs(t, s.Add(time), ErrInvalid)
			require.ErrorIs(t, s.Add(math.NaN()), ErrInvalid)
			require.ErrorIs(t, s.Add(1, Field[float64]{Name: "short"}), ErrInvalid)

			want = append(want, dataSet{time, fmt.Sprintf("a&b 100%%d_%06d.vtu", i)})
			require.Equal(t, want, readIndex(t, path))
			data, err := os.ReadFile(filepath.Join(dir, want[i].File))
			require.NoError(t, err)
			require.Equal(t, u, decode[float64](t, parse(t, data).PointData[0], "Float64"))
		}
	}
}

func TestIndexGrowsInLinearTime(t *testing.T) {
	const entries = 2000
	x := index{path: filepath.Join(t.TempDir(), "field.pvd")}
	rewritten := 0
	for i := range entries {
		entry, stop := fmt.Sprintf("<DataSet timestep=\"%d\"/>\n", i), x.stop
		require.NoError(t, x.add(entry))
		if x.stop != stop {
			rewritten += x.stop
		} else {
			require.Equal(t, (x.free-len(entry))/sector, (x.free-1)/sector)
		}
	}
	data, err := os.ReadFile(x.path)
	require.NoError(t, err)
	require.Less(t, rewritten, 3*len(data))
	require.Len(t, readIndex(t, x.path), entries)

	require.NoError(t, x.add(`<DataSet file="`+strings.Repeat("x", sector)+`"/>`))
	require.Len(t, readIndex(t, x.path), entries+1)
}

func TestBadSeriesNames(t *testing.T) {
	for _, path := range []string{"field.vtu", "", "a\x01.pvd"} {
		_, err := NewSeries(path, mesh.LShape[float32]())
		require.ErrorIs(t, err, ErrInvalid)
	}
}

func TestAProtectedSeriesKeepsItsFrames(t *testing.T) {
	path := filepath.Join(t.TempDir(), "field.pvd")
	require.NoError(t, os.WriteFile(path, nil, 0o444))
	series, err := NewSeries(path, mesh.LShape[float64]())
	require.NoError(t, err)
	require.ErrorIs(t, series.Add(0), os.ErrPermission)
	require.NoFileExists(t, filepath.Join(filepath.Dir(path), "field_000000.vtu"))
}
