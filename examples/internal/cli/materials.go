package cli

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/grid"
	"github.com/swell/swell/wave"
)

// A quantity is a number, or else the file of a grid.
type quantity struct {
	value float64
	file  string
}

func (q quantity) String() string {
	if q.file != "" {
		return q.file
	}
	return fmt.Sprint(q.value)
}

// A material is a flag that gives a property of the medium.
type material struct {
	name      string
	allowZero bool
	values    byGroup[quantity]
}

func (f *Flags) material(d *Domain, name, usage string, allowZero bool) {
	parse := ParsePositive
	if allowZero {
		parse = parseNonNegative
	}
	values := defineByGroup(f, name, usage, func(text string) (quantity, error) {
		value, err := parse(text)
		if _, syntax := strconv.ParseFloat(text, 64); err == nil || !errors.Is(syntax, strconv.ErrSyntax) {
			return quantity{value: value}, err
		}
		if _, missing := os.Stat(text); missing != nil {
			return quantity{}, fmt.Errorf("%w; nor is it a file", err)
		}
		return quantity{file: text}, nil
	})
	f.trait(name).path = gridPath
	d.materials = append(d.materials, material{name, allowZero, values})
}

func parseGrid(text string) (s grid.Settings, err error) {
	x, err := parseNumbers(text, "X,Y,DX,DY[,ROWS]", 4, 5)
	if err != nil {
		return s, err
	}
	if s = (grid.Settings{X: x[0], Y: x[1], DX: x[2], DY: x[3]}); s.DX <= 0 || s.DY <= 0 {
		return s, errors.New("DX and DY must be positive: columns go right and rows go down from the first sample at X,Y")
	}
	if len(x) == 5 {
		if s.Rows, err = parseCount(fmt.Sprint(x[4]), 1, MaxCount); err != nil {
			return s, fmt.Errorf("ROWS: %w", err)
		}
	}
	return s, nil
}

// grids holds the grids of the materials by their files.
type grids[F mesh.Float] map[string]*grid.Grid[F]

// readGrids reads the files of all materials, and notes the range of the speeds in d.
func readGrids[F mesh.Float](d *Domain) (grids[F], error) {
	all := grids[F]{}
	d.slowest, d.fastest = math.Inf(1), 0
	for _, m := range d.materials {
		for _, group := range slices.Sorted(maps.Keys(m.values)) {
			q := m.values[group]
			least, greatest := q.value, q.value
			if q.file != "" {
				if d.grid == (grid.Settings{}) {
					return nil, fmt.Errorf("-%s %s needs -grid X,Y,DX,DY, the place of its first sample and its spacings", m.name, q.file)
				}
				s := d.grid
				s.AllowZero, s.MaxSamples = m.allowZero, max(d.limits.MaxSamples, wave.DefaultMaxSamples)
				g, err := grid.ReadFile[F](q.file, s)
				if err != nil {
					return nil, fmt.Errorf("-%s: %w", m.name, InFlagTerms(err))
				}
				lo, hi := g.Range()
				all[q.file], least, greatest = g, float64(lo), float64(hi)
			}
			// The S waves of a solid decide its mesh. A zero is for the library to refuse.
			if (m.name == "speed" && !d.IsSolid() || m.name == "shear-speed") && least > 0 {
				d.slowest, d.fastest = min(d.slowest, least), max(d.fastest, greatest)
			}
		}
	}
	if len(all) == 0 && d.grid != (grid.Settings{}) {
		return nil, errors.New("-grid places a file, but no material is one; give a file as in -speed vp.npy")
	}
	return all, nil
}

// properties returns each material on m by the name of its flag.
func (all grids[F]) properties(d *Domain, m *mesh.Mesh[F]) (map[string]wave.Property[F], error) {
	properties := map[string]wave.Property[F]{}
	for _, flag := range d.materials {
		values, err := flag.values.respelled(m.Groups(), 2)
		if err != nil {
			return nil, fmt.Errorf("-%s: %w", flag.name, err)
		}
		properties[flag.name] = wave.Property[F]{}
		for _, group := range slices.Sorted(maps.Keys(values)) {
			q := values[group]
			if q.file == "" {
				properties[flag.name][group] = wave.Constant(F(q.value))
				continue
			}
			properties[flag.name][group] = all[q.file].At
			lo, hi, ok := boundsOf(m, owners(m, values), group)
			if !ok {
				continue
			}
			warning, err := all[q.file].Cover(lo, hi)
			if err != nil {
				return nil, fmt.Errorf("-%s: %s: %w", flag.name, q.file, err)
			}
			if warning != "" {
				d.warnings = append(d.warnings, fmt.Sprintf("-%s: %s: %s", flag.name, q.file, warning))
			}
		}
	}
	return properties, nil
}

// owners returns for each triangle of m a key of values whose group has it, or wave.Elsewhere.
func owners[F mesh.Float, V any](m *mesh.Mesh[F], values map[string]V) []string {
	keys := make([]string, len(m.Triangles()))
	for _, group := range slices.Sorted(maps.Keys(values)) {
		triangles, _ := m.Select(2, group) // an unknown group is for the library to report
		for _, t := range triangles {
			keys[t] = group
		}
	}
	return keys
}

// boundsOf returns the bounding box of the triangles with an owner, if there are any.
func boundsOf[F mesh.Float](m *mesh.Mesh[F], owners []string, owner string) (lo, hi mesh.Point[F], ok bool) {
	hi, lo = m.Bounds()
	for t := range owners {
		if owners[t] != owner {
			continue
		}
		for _, p := range m.Points(int32(t)) {
			lo, hi, ok = mesh.Point[F]{X: min(lo.X, p.X), Y: min(lo.Y, p.Y)}, mesh.Point[F]{X: max(hi.X, p.X), Y: max(hi.Y, p.Y)}, true
		}
	}
	return lo, hi, ok
}

// onTriangles returns a property that is 1 by default, as a function of a triangle of m and a
// point in it.
func onTriangles[F mesh.Float](m *mesh.Mesh[F], property wave.Property[F]) func(t int32, p mesh.Point[F]) F {
	fields := make([]wave.Field[F], len(m.Triangles()))
	for t, group := range owners(m, property) {
		fields[t] = property[group]
	}
	return func(t int32, p mesh.Point[F]) F {
		if fields[t] == nil {
			return 1
		}
		return fields[t](p)
	}
}

// Explain rewords an error for users who have flags. To a refusal of too much work it adds a
// hint if the speeds that [Load] last saw may be in the wrong unit.
func (d *Domain) Explain(err error) error {
	// Sound in gases, liquids and solids lies well within this range in km/s.
	const leastSpeed, greatestSpeed, manyWavelengths = 0.05, 20, 200
	if wavelengths := d.extent * d.Frequency / d.slowest; errors.Is(err, mesh.ErrTooLarge) &&
		leastSpeed < d.slowest && d.slowest < greatestSpeed && wavelengths > manyWavelengths {
		err = fmt.Errorf("%w; a speed of %.4g looks like km/s, and makes the mesh %.0f wavelengths wide: if the mesh is in metres, give speeds in m/s",
			err, d.slowest, wavelengths)
	}
	return InFlagTerms(err)
}
