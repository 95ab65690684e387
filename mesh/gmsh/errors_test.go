package gmsh_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/gmsh"
)

const (
	header2        = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
	header4        = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
	squareNodes    = "10 0 0 0\n20 1 0 0\n30 1 1 0\n40 0 1 0" // lines 6 to 9
	squareElements = "7 2 1 1 10 20 30\n8 2 1 1 10 30 40"     // lines 13 and 14
)

func msh2(nodes, elements string) string {
	return fmt.Sprintf("%s$Nodes\n%d\n%s\n$EndNodes\n$Elements\n%d\n%s\n$EndElements\n",
		header2, 1+strings.Count(nodes, "\n"), nodes, 1+strings.Count(elements, "\n"), elements)
}

func TestRefusals(t *testing.T) {
	square := func(from, to string) string { return strings.Replace(msh2(squareNodes, squareElements), from, to, 1) }
	with := func(element string) string { return msh2(squareNodes, squareElements+"\n"+element) }
	for kind, cases := range map[error]map[string]string{
		gmsh.ErrFormat: {
			`empty`:                              " \n",
			`\.geo script; mesh it with gmsh -2`: sample(t, "plate.geo"),
			`compressed`:                         "\x1f\x8b\x08\x00",
			`Git LFS`:                            "version https://git-lfs.github.com/spec/v1",
			`web page`:                           "\n<!DOCTYPE html>",
			`Fluent`:                             `(0 "grid")`,
			`line 1: expected \$MeshFormat, found "x,y"`: "x,y\n1,2",
			`line 1: \$Nodes comes before`:               square(header2, ""),
			`line 2: the file type is 2`:                 square("2.2 0", "2.2 2"),
			`byte 20: expected the binary number 1`:      square("2.2 0", "2.2 1"),
			`line 4: expected a section.*"Nodes"`:        square("$Nodes", "Nodes"),
			`line 4: .*"\$Notes" has no "\$EndNotes"`:    square("$Nodes", "$Notes"),
			`line 5: .*plain digits, found "4.0"`:        square("\n4\n", "\n4.0\n"),
			`line 9: expected \$EndNodes.*"40"`:          square("\n4\n", "\n3\n"),
			`line 10: expected a node's tag.*EndNodes`:   square("\n4\n", "\n5\n"),
			`line 7: expected a coordinate.*"1,5"`:       square("20 1", "20 1,5"),
			`line 7: node 20 is at \[NaN`:                square("20 1", "20 nan"),
			`line 7: too few numbers for a node`:         square("20 1", "20"),
			`line 7: "0" is too much for a node`:         square("20 1", "20 1 1"),
			`line 7: node 10 has another.* line 6`:       square("20 1", "10 1"),
			`line 15: element 9 has node 50`:             with("9 2 0 10 20 50"),
			`line 6: .*straight double quotes`:           header2 + "$PhysicalNames\n1\n1 1 “a”\n",
			`line 7: Physical Curve 1 is named both`:     header2 + "$PhysicalNames\n2\n1 1 \"a\"\n1 -1 \"b\"\n",
			`line 6: expected a dimension from 0 to 3`:   header4 + "$Nodes\n1 1 1 1\n4 1 0 1\n",
			`entities come after the elements`:           header4 + "$Elements\n1 1 1 1\n0 1 15 1\n1 1\n$EndElements\n$Entities\n",
			`byte \d+: `:                                 strings.ReplaceAll(sample(t, "plate_41_binary.msh"), "\n", "\r\n"),
		},
		gmsh.ErrUnsupported: {
			`version 1; .*-format msh41`:                 "$NOD\n",
			`line 2: this is version 3; `:                square("2.2", "3"),
			`line \d+: .*quadrangles.*Mesh.RecombineAll`: sample(t, "quadrangles.msh"),
			`line 15: .*3D.*tetrahedra.*gmsh -2`:         with("9 4 0 10 20 30 40"),
			`line 16: .*3D.*hexahedra`:                   with("9 3 0 10 20 30 40\n10 5 0 1 2 3 4 5 6 7 8"),
			`line 15: element type 34`:                   with("9 34 0"),
			`line 8: .*not planar.*node 30 has z = 0.01`: square("30 1 1 0", "30 1 1 0.01"),
			`no triangles.*Physical Surface`:             msh2(squareNodes, "1 1 1 1 10 20"),
		},
		mesh.ErrInvalid: {
			`line 18: surfaces overlap at element 9.*BooleanFragments`:                 msh2(squareNodes+"\n1 .1 .1 0\n2 .3 .1 0\n3 .2 .3 0", squareElements+"\n9 2 0 1 2 3"),
			`line 15: element 9 of Physical Curve 5 is no edge.*Curve\{…\} In Surface`: with("9 1 1 5 20 40"),
			`line 14: element 9 of Physical Point 5 is no vertex`:                      msh2(squareNodes, "7 2 0 10 20 30\n9 15 1 5 40"),
			`triangle 9 \(line 16\) .* is degenerate`:                                  with("1 2 0 30 20 10\n9 2 0 10 20 20"),
			`triangles 7 \(line 13\) and 9 \(line 15\) overlap at edge 10–20`:          with("9 2 0 10 20 40"),
			`vertex 50 at \(0.5, 0.5\) is a hanging node on edge 30–10 of triangle 7 \(line 14\)`: msh2(
				squareNodes+"\n50 .5 .5 0", "7 2 0 10 20 30\n8 2 0 10 50 40\n9 2 0 50 30 40"),
		},
		mesh.ErrTooLarge: {
			`line 5: .* 2000000000 nodes.*MaxNodes`:       header2 + "$Nodes\n2000000000\n",
			`line 5: .* 2000000000 elements.*MaxElements`: header4 + "$Elements\n1 2000000000 1 1\n",
			`line 6: .* 3000000000 nodes`:                 header4 + "$Nodes\n1 1 1 1\n2 1 0 3000000000\n",
		},
	} {
		for pattern, file := range cases {
			m, err := read(file)
			assert.Nil(t, m)
			if assert.ErrorIs(t, err, kind, pattern) {
				assert.Regexp(t, pattern, err.Error())
			}
		}
	}
}

func TestLinesAreCountedWithAnyEnding(t *testing.T) {
	for _, ending := range []string{"\n", "\r\n", "\r"} {
		file := "$Comments\n" + strings.Repeat("$ a b\n", 10_000) + "$EndComments\n" + msh2(squareNodes, "x")
		_, err := read(strings.ReplaceAll(file, "\n", ending))
		assert.ErrorContains(t, err, "line 10015: ")
	}
}

func TestAFileCutShortIsRefused(t *testing.T) {
	for _, form := range formats {
		file := string(write(mesh.LShape[float64](), form, consecutive))
		for size := 1; size < len(file)-1; size++ {
			_, err := read(file[:size])
			require.True(t, errors.Is(err, gmsh.ErrFormat) || errors.Is(err, gmsh.ErrUnsupported), "%v, %d bytes: %v", form, size, err)
		}
	}
}

func TestCountsDriveNoAllocation(t *testing.T) {
	for _, file := range []string{
		header2 + "$Nodes\n40000000\n1 0 0 0\n",
		header2 + "$Nodes\n1\n40000000 0 0 0\n",
		header2 + "$Elements\n90000000\n",
		header2 + "$PhysicalNames\n9000000000\n",
		header4 + "$Entities\n9000000000 0 0 0\n1 0 0 0 9000000000\n",
		header4 + "$Nodes\n9000000000 40000000 1 40000000\n2 1 0 40000000\n",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read(file)
		runtime.ReadMemStats(&after)
		assert.ErrorContains(t, err, "cut short")
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
	}
}

func TestLimitsAreAdjustable(t *testing.T) {
	const name = "plate_41.msh"
	size := int64(len(sample(t, name)))
	const elements = 1 + 12 + 2 + 3 + 1 + 13 + 33 // the sizes of the groups
	_, err := gmsh.Reader[float64]{MaxBytes: size, MaxNodes: 24, MaxElements: elements}.ReadFile(samples + name)
	require.NoError(t, err)
	for _, r := range []gmsh.Reader[float64]{{MaxBytes: size - 1}, {MaxNodes: 23}, {MaxElements: elements - 1}} {
		_, err = r.ReadFile(samples + name)
		assert.ErrorIs(t, err, mesh.ErrTooLarge)
		assert.ErrorContains(t, err, name)
		_, err = r.Read(strings.NewReader(sample(t, name)))
		assert.ErrorIs(t, err, mesh.ErrTooLarge)
	}
}

func TestErrorsOfTheSourcePassThrough(t *testing.T) {
	_, err := gmsh.ReadFile[float64](samples + "missing.msh")
	assert.ErrorIs(t, err, fs.ErrNotExist)
	broken := errors.New("broken")
	_, err = gmsh.Read[float64](io.MultiReader(strings.NewReader(sample(t, "plate_41.msh")), iotest.ErrReader(broken)))
	assert.ErrorIs(t, err, broken)
}
