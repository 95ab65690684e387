package gmsh_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/gmsh"
	"github.com/swell/swell/nvb"
)

// named returns the square, with the curves 1 and 2 and the surface 1, and lines of names.
func named(names ...string) string {
	return msh2(squareNodes, squareElements+"\n1 1 1 1 10 20\n2 1 1 2 20 30") +
		fmt.Sprintf("$PhysicalNames\n%d\n%s\n$EndPhysicalNames\n", len(names), strings.Join(names, "\n"))
}

func TestPeriodicSidesGiveAWarning(t *testing.T) {
	paths, err := filepath.Glob(samples + "plate_*.msh")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		warnings := mustRead(t, sample(t, filepath.Base(path))).Warnings()
		if assert.Len(t, warnings, 1, path) {
			assert.Contains(t, warnings[0], "periodic sides, which are not joined")
		}
	}

	refined, err := nvb.ToSize(t.Context(), mustRead(t, sample(t, "plate_41.msh")), 0.3, nvb.Limits{})
	require.NoError(t, err)
	assert.Len(t, refined.Fine().Warnings(), 1)
}

func TestAnEmptyPeriodicSectionGivesNoWarning(t *testing.T) {
	for _, form := range formats {
		for _, zero := range []string{"0", strings.Repeat("\x00", 8)} {
			file := string(write(mesh.LShape[float64](), form, consecutive)) + "$Periodic\n" + zero + "\n$EndPeriodic\n"
			assert.Empty(t, mustRead(t, file).Warnings(), form)
		}
	}
}

func TestAnEmptyGroupIsExplained(t *testing.T) {
	savedAll := mustRead(t, sample(t, "nogroups_22_saveall.msh"))
	for _, key := range []string{"rib", "RIB", "4"} {
		_, err := savedAll.Select(1, key)
		require.ErrorIs(t, err, mesh.ErrUnknownGroup)
		assert.Regexp(t, `names "rib" \(tag 4\) but gives it no elements.*Mesh.SaveAll.*4\.1`, err.Error())
	}
	_, err := savedAll.Select(1, "3") // The file has no trace of a group without a name.
	assert.Regexp(t, `no groups of edges.*Mesh.SaveAll`, err.Error())

	m := mustRead(t, named(`1 7 "lost"`))
	_, err = m.Select(1, "lost")
	assert.Regexp(t, `gives it no elements; check that its entities exist`, err.Error())
	_, err = m.Select(1, "other")
	assert.EqualError(t, err, `unknown group "other"; the groups of edges are 1, 2`)
}

func TestEveryCoordinatePlane(t *testing.T) { prop.Both(t, planes[float32], planes[float64]) }

func planes[F mesh.Float](t *testing.T) {
	want := []mesh.Point[F]{{X: 1, Y: 2}, {X: 4, Y: 2}, {X: 4, Y: 3}, {X: 1, Y: 3}}
	for _, layout := range []string{"%[1]v %[2]v %[3]v", "%[1]v %[3]v %[2]v", "%[3]v %[1]v %[2]v"} {
		var nodes []string
		for i, p := range want {
			nodes = append(nodes, fmt.Sprint(10*(i+1), " ", fmt.Sprintf(layout, p.X, p.Y, -5+1e-9*float64(i))))
		}
		m, err := gmsh.Read[F](strings.NewReader(msh2(strings.Join(nodes, "\n"), squareElements)))
		require.NoError(t, err)
		assert.Equal(t, want, m.Vertices())
		assert.Equal(t, 3.0, area(m))
	}
}

func TestNamesCutShort(t *testing.T) {
	for _, character := range []string{"a", "ü", "壁", "🌊"} {
		for padding := 120; padding <= 128; padding++ {
			full := strings.Repeat("x", padding) + strings.Repeat(character, 10)
			m := mustRead(t, named(`1 1 "`+full[:128]+`"`))
			assert.Equal(t, strings.ToValidUTF8(full[:128], ""), m.Groups()[0].Name)
			edges, err := m.Select(1, full)
			require.NoError(t, err)
			assert.Len(t, edges, 1)
		}
	}

	long := strings.Repeat("壁", 50)
	_, err := mustRead(t, named(`1 1 "`+long[:128]+`"`, `1 2 "`+long[:128]+`"`)).Select(1, long)
	assert.ErrorContains(t, err, "both tag 1 and tag 2")

	// A code page applies to a name that may be in it, and not to one that is UTF-8.
	plain := strings.Repeat("x", 127)
	m, err := gmsh.Reader[float64]{DecodeName: charmap.Windows1252.NewDecoder().String}.Read(
		strings.NewReader(named(`1 1 "`+long[:128]+`"`, `1 2 "`+plain+"\xe9\"")))
	require.NoError(t, err)
	assert.Equal(t, long[:126], m.Groups()[0].Name)
	assert.Equal(t, plain+"é", m.Groups()[1].Name)

	_, err = read(named("1 1 \"caf\xe9\""))
	assert.ErrorContains(t, err, "legacy code page")
}

func TestNamesWithoutADimension(t *testing.T) {
	for _, version := range []string{"2", "2.0"} {
		m := mustRead(t, strings.Replace(named(`1 "both"`, `2 "door"`), "2.2", version, 1))
		assert.Equal(t, []string{`1 "both" (tag 1) 1.0000`, `1 "door" (tag 2) 1.0000`, `2 "both" (tag 1) 1.0000`}, measures(m))
		_, err := m.Select(2, "door")
		assert.ErrorContains(t, err, "is a group of edges, not of triangles")
	}
}
