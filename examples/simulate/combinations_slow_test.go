//go:build slow

package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A combination has one choice of each feature.
type combination struct{ physics, side, medium, outline, zone, precision string }

// sideFlags says what the top and the right of the yard are. Its other sides are of the default kind.
var sideFlags = map[string]string{
	"neumann":      "",
	"dirichlet":    "-boundary far=dirichlet",
	"absorbing":    "-boundary far=absorbing",
	"open":         "-boundary far=open",
	"impedance":    "-impedance far=3",
	"driven-flux":  "-drive far",
	"driven-value": "-drive far -boundary far=dirichlet",
}

// allCombinations returns the whole product of the features.
func allCombinations() (all []combination) {
	for _, physics := range []string{"shear", "sound", "elastic"} {
		for _, side := range []string{"neumann", "dirichlet", "absorbing", "open", "impedance", "driven-flux", "driven-value"} {
			for _, medium := range []string{"uniform", "groups", "gridded", "damped"} {
				for _, outline := range []string{"straight", "curved"} {
					for _, zone := range []string{"plain", "corner", "crack", "sliver"} {
						all = append(all,
							combination{physics, side, medium, outline, zone, "float32"},
							combination{physics, side, medium, outline, zone, "float64"})
					}
				}
			}
		}
	}
	return all
}

// refusal returns the words that the error must have, or nothing if the combination works.
func (c combination) refusal() string {
	if c.physics == "elastic" && c.side == "impedance" {
		return "-impedance"
	}
	return ""
}

// pairs returns those of its choices that a run of the combination tests together.
func (c combination) pairs() (pairs [][2]string) {
	if c.refusal() != "" {
		return [][2]string{{c.physics, c.side}}
	}
	choices := []string{c.physics, c.side, c.medium, c.outline, c.zone, c.precision}
	for k, first := range choices {
		for _, second := range choices[k+1:] {
			pairs = append(pairs, [2]string{first, second})
		}
	}
	return pairs
}

// coverPairs picks combinations greedily until every pair of choices is in one of them.
func coverPairs(random *rand.Rand) (picked []combination) {
	all, covered := allCombinations(), map[[2]string]bool{}
	random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	gain := func(c combination) int {
		return len(slices.DeleteFunc(c.pairs(), func(pair [2]string) bool { return covered[pair] }))
	}
	for {
		best := slices.MaxFunc(all, func(a, b combination) int { return gain(a) - gain(b) })
		if gain(best) == 0 {
			return picked
		}
		for _, pair := range best.pairs() {
			covered[pair] = true
		}
		picked = append(picked, best)
	}
}

// A yardNode is a place on the lattice of the yard's nodes. The right face of a crack has twins.
type yardNode struct {
	i, j int
	twin bool
}

// yardMesh returns a Gmsh file of the rectangle [0, 3] × [0, 2], in triangles of order 2. Its halves
// are the groups west and east, and its top and right are the group far. A curved one has an arched
// top, and the zone lies near (0.5, 0.5).
func yardMesh(c combination) string {
	const columns, rows = 6, 4
	var nodes, elements []string
	number := map[yardNode]int{}
	// A node lies halfway between two vertices, which may be the same.
	node := func(a, b yardNode) int {
		key := yardNode{a.i + b.i, a.j + b.j, a.twin || b.twin}
		if number[key] == 0 {
			x, y := float64(key.i)/4, float64(key.j)/4
			for _, end := range []yardNode{a, b} {
				if c.zone == "sliver" && end == (yardNode{i: 1, j: 1}) {
					x += 0.249 // This leaves an edge of length 0.002.
				}
			}
			if c.outline == "curved" {
				y += 0.1 * max(0, y-1) * x * (3 - x)
			}
			number[key] = len(nodes) + 1
			nodes = append(nodes, fmt.Sprintln(number[key], x, y, 0))
		}
		return number[key]
	}
	const line, triangle = 8, 9 // Gmsh's types of order 2
	add := func(kind, group int, numbers ...int) {
		elements = append(elements, fmt.Sprintln(len(elements)+1, kind, 2, group, group, strings.Trim(fmt.Sprint(numbers), "[]")))
	}
	for j := range rows {
		for i := range columns {
			if c.zone == "corner" && i == 1 && j == 0 {
				continue
			}
			sw, se := yardNode{i, j, c.zone == "crack" && i == 1 && j == 0}, yardNode{i: i + 1, j: j}
			ne, nw := yardNode{i: i + 1, j: j + 1}, yardNode{i: i, j: j + 1}
			for _, z := range [][3]yardNode{{sw, se, ne}, {sw, ne, nw}} {
				add(triangle, 1+2*i/columns, node(z[0], z[0]), node(z[1], z[1]), node(z[2], z[2]), node(z[0], z[1]), node(z[1], z[2]), node(z[2], z[0]))
			}
			if i == columns-1 {
				add(line, 3, node(se, se), node(ne, ne), node(se, ne))
			}
			if j == rows-1 {
				add(line, 3, node(ne, ne), node(nw, nw), node(ne, nw))
			}
			if c.zone == "crack" && i <= 1 && j == 0 {
				foot, tip := [2]yardNode{se, sw}[i], [2]yardNode{ne, nw}[i]
				add(line, 4, node(foot, foot), node(tip, tip), node(foot, tip))
			}
		}
	}
	return fmt.Sprintf("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"+
		"$PhysicalNames\n3\n2 1 \"west\"\n2 2 \"east\"\n1 3 \"far\"\n$EndPhysicalNames\n"+
		"$Nodes\n%d\n%s$EndNodes\n$Elements\n%d\n%s$EndElements\n",
		len(nodes), strings.Join(nodes, ""), len(elements), strings.Join(elements, ""))
}

// writeYardGrid writes a smooth field of about the given size as raw float32, in 13 columns of 11 rows.
func writeYardGrid(t *testing.T, size float64) string {
	var data []byte
	for i := range 13 {
		for j := range 11 {
			value := size * (1.2 + 0.2*math.Sin(0.5*float64(i))*math.Cos(0.4*float64(j)))
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(value)))
		}
	}
	path := filepath.Join(t.TempDir(), "grid.bin")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

// arguments writes the files of the combination, and returns its flags but for the precision.
func (c combination) arguments(t *testing.T) []string {
	path := filepath.Join(t.TempDir(), "yard.msh")
	require.NoError(t, os.WriteFile(path, []byte(yardMesh(c)), 0o600))
	args := append(strings.Fields(sideFlags[c.side]+" -frequency 1 -end 6 -interval 0.05"), "-mesh", path, "-physics", c.physics)
	property := func(flag string, value float64) {
		switch c.medium {
		case "groups":
			args = append(args, flag, fmt.Sprint("west=", value), flag, fmt.Sprint("east=", 1.5*value))
		case "gridded":
			args = append(args, flag, writeYardGrid(t, value))
		default:
			args = append(args, flag, fmt.Sprint(value))
		}
	}
	property("-density", 1.3)
	if c.physics == "elastic" {
		property("-speed", 1.8)
		property("-shear-speed", 1)
		args = append(args, "-force", "0,1")
	} else {
		property("-speed", 1)
	}
	switch c.medium {
	case "gridded":
		args = append(args, "-grid", "0,2.5,0.25,0.25,11")
	case "damped":
		args = append(args, "-damping", "west=0.3", "-damping", "east=1")
	}
	return args
}

// relativeMiss returns the distance between two sets of columns, over the size of the second.
func relativeMiss(got, want [][]float64) float64 {
	var miss, size float64
	for k := range want {
		for step, value := range want[k] {
			miss, size = math.Hypot(miss, got[k][step]-value), math.Hypot(size, value)
		}
	}
	return miss / size
}

// Every pair of features either is refused by name, or meets the tolerance without a warning. The
// truth is a run at a twentieth of the tolerance. Where there is a source, a further run has it change
// places with a receiver, which must not change the trace.
func TestCombinations(t *testing.T) {
	const tolerance = 0.02
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range coverPairs(random) {
		near := func(x, y float64) string {
			return fmt.Sprintf("%.3f,%.3f", x+0.2*random.Float64(), y+0.2*random.Float64())
		}
		// The last two receivers lie by the zone, and where the interface meets the bottom.
		source, receivers := near(1.4, 1.2), []string{near(2.2, 0.4), near(0.3, 0.55), "1.5,0"}
		t.Run(strings.Join([]string{c.physics, c.side, c.medium, c.outline, c.zone, c.precision}, ","), func(t *testing.T) {
			args, driven := c.arguments(t), strings.HasPrefix(c.side, "driven")
			if c.refusal() != "" {
				_, _, err := call(t.Context(), t.TempDir(), "-source "+source, args...)
				require.ErrorContains(t, err, c.refusal())
				return
			}
			// record returns the columns of the traces, by receiver.
			record := func(accuracy, source string, receivers ...string) (traces [][][]float64, warnings string) {
				out, flags := t.TempDir(), accuracy+" -receiver "+strings.Join(receivers, " -receiver ")
				if !driven {
					flags += " -source " + source
				}
				_, warnings, err := call(t.Context(), out, flags, args...)
				require.NoError(t, err)
				_, columns := readColumns(t, filepath.Join(out, "traces.csv"))
				return slices.Collect(slices.Chunk(columns[1:], len(columns[1:])/len(receivers))), warnings
			}
			rough, fine := fmt.Sprint("-precision ", c.precision, " -tolerance ", tolerance), fmt.Sprint("-tolerance ", tolerance/20)
			got, warnings := record(rough, source, receivers...)
			assert.Empty(t, warnings)
			want, _ := record(fine, source, receivers...)
			for k := range want {
				assert.Less(t, relativeMiss(got[k], want[k]), tolerance, "receiver at %s", receivers[k])
			}
			if !driven {
				// In a solid, reciprocity holds for the component along the force, which is the last.
				back, _ := record(rough, receivers[0], source)
				last := len(want[0]) - 1
				assert.Less(t, relativeMiss(back[0][last:], want[0][last:]), tolerance, "reciprocity")
			}
		})
	}
}
