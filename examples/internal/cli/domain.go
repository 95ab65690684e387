package cli

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/gmsh"
	"github.com/swell/swell/mesh/grid"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave"
)

// MaxCount is the largest count that a flag takes.
const MaxCount = math.MaxInt32

// A Domain holds the flags that describe a mesh, its boundary and its medium.
type Domain struct {
	// Frequency is the highest peak frequency of the signals, or zero if there are none. The
	// program sets it before [Load], which suits a box to it.
	Frequency float64

	path, encoding  string
	box             rectangle
	sides           sides
	drives          []string
	size, tolerance float64
	physics         string // empty if none was named
	order           int
	limits          wave.Limits
	boundary        byGroup[wave.BoundaryKind]
	impedance       byGroup[float64]
	materials       []material
	grid            grid.Settings

	// Load notes what it finds here. Without speeds, slowest is infinite and fastest zero.
	warnings                 []string
	slowest, fastest, extent float64
	solid                    any // a Solid of either precision
}

// Domain defines the flags for the mesh, its sides and its medium, and for the elements and their
// limits. The arguments tell the help what happens without -size and -tolerance.
func (f *Flags) Domain(sizeDefault, toleranceDefault string) *Domain {
	d := &Domain{sides: sides{}, limits: wave.Limits{MaxTriangles: nvb.DefaultMaxTriangles, MaxSamples: wave.DefaultMaxSamples}}
	f.Input(&d.path, "mesh", "the Gmsh `file` (required, or -box)")
	define(f, &d.box, "box", "the rectangle `X0,Y0,X1,Y1` in the place of -mesh, with the groups left, right, bottom and top", parseBox)
	f.Func("side", "name the boundary along a line or within a rectangle, as `NAME=X0,Y0,X1,Y1`; repeatable", d.sides.add)
	f.trait("side").repeatable, f.trait("side").grouped = true, true
	f.StringVar(&d.encoding, "encoding", "", "code `page` of group names that are not UTF-8, such as windows-1252")
	f.Choice(&d.physics, "physics", "`KIND` of wave, a displacement across the plane (default), a pressure, or a displacement in the plane", wave.Shear.String(), wave.Sound.String(), solidPhysics)
	f.Positive(&d.size, "size", "split the mesh until no triangle is wider than `H` (default: "+sizeDefault+")")
	f.Count(&d.order, "order", 1, 4, "degree `P` of the elements, 1 to 4 (default 1, unless the tolerance chooses it)")
	f.Positive(&d.tolerance, "tolerance", "accept the relative error `E`, and choose the elements for it"+toleranceDefault)
	f.Count(&d.limits.MaxTriangles, "max-triangles", 1, MaxCount, "refuse a refined mesh of more than `N` triangles")
	f.Count(&d.limits.MaxSamples, "max-samples", 1, MaxCount, "refuse results of more than `N` numbers")
	d.boundary = defineByGroup(f, "boundary", "`[GROUP=]KIND` of the boundary: neumann (default), dirichlet, absorbing, open; repeatable", parseKind)
	f.material(d, "speed", "wave speed, as `[GROUP=]C` with a number or a grid's file; repeatable (default 1)", false)
	f.material(d, "shear-speed", "speed of S waves for -physics elastic, where -speed is that of P waves, as `[GROUP=]CS` with a number or a grid's file; repeatable", true)
	f.material(d, "density", "density, as `[GROUP=]RHO` with a number or a grid's file; repeatable (default 1)", false)
	define(f, &d.grid, "grid", "`X,Y,DX,DY[,ROWS]` of .npy, SEG-Y or raw float32 files: the first sample lies at X,Y, "+
		"columns go right and rows go down; raw files need ROWS", parseGrid)
	f.Rivals("mesh", "box")
	f.Rivals("size", "tolerance")
	return d
}

// Evolving defines the flags of d that matter in time: -max-steps, and those of [Flags.Lossy].
func (f *Flags) Evolving(d *Domain) {
	d.limits.MaxSteps = wave.DefaultMaxSteps
	f.Count(&d.limits.MaxSteps, "max-steps", 1, MaxCount, "refuse a run of more than `N` steps")
	f.Lossy(d)
}

// Lossy defines the flags of d that matter in time and at a frequency, but not to modes: -damping,
// -impedance and -drive.
func (f *Flags) Lossy(d *Domain) {
	d.impedance = defineByGroup(f, "impedance", "a wall of the impedance `[GROUP=]Z`, in the units of density times speed; repeatable", ParsePositive)
	f.material(d, "damping", "damping, as `[GROUP=]SIGMA` with a number or a grid's file; repeatable (default 0)", true)
	List(f, &d.drives, "drive", "a `GROUP` of edges that sends the signal, as its value if it is dirichlet and else as a flux; repeatable",
		func(text string) (string, error) { return text, nil })
}

// Tolerance returns the value of -tolerance, or zero.
func (d *Domain) Tolerance() float64 { return d.tolerance }

// Drives returns the number of sides that send the wavelet.
func (d *Domain) Drives() int { return len(d.drives) }

func parseKind(text string) (kind wave.BoundaryKind, err error) {
	err = kind.UnmarshalText([]byte(text))
	return kind, err
}

// Load reads the mesh of d and returns it with the setup that the flags describe.
func Load[F mesh.Float](d *Domain) (*mesh.Mesh[F], wave.Setup[F], error) {
	s := wave.Setup[F]{Size: d.size, Degree: d.order, Tolerance: d.tolerance, Limits: d.limits}
	switch {
	case d.tolerance >= 1:
		return nil, s, fmt.Errorf("-tolerance is %v; it is a relative error below 1, such as 0.01 for one per cent", d.tolerance)
	case d.tolerance > 0 && d.size > 0:
		return nil, s, errors.New("-tolerance and -size both set the width of the triangles; give one")
	case d.tolerance > 0 && d.order == 1:
		return nil, s, errors.New("-tolerance needs -order 2, 3 or 4, or none")
	}
	if err := d.checkSolid(); err != nil {
		return nil, s, err
	}
	if d.physics != "" && !d.IsSolid() {
		if err := s.Physics.UnmarshalText([]byte(d.physics)); err != nil {
			return nil, s, err
		}
	}
	d.warnings = nil
	grids, err := readGrids[F](d)
	if err != nil {
		return nil, s, err
	}
	m, err := makeMesh[F](d)
	if err != nil {
		return nil, s, err
	}
	if s.Boundary, err = d.boundary.respelled(m.Groups(), 1); err != nil {
		return nil, s, fmt.Errorf("-boundary: %w", err)
	}
	if s.Impedance, err = d.impedance.respelled(m.Groups(), 1); err != nil {
		return nil, s, fmt.Errorf("-impedance: %w", err)
	}
	properties, err := grids.properties(d, m)
	s.Speed, s.Density, s.Damping = properties["speed"], properties["density"], properties["damping"]
	d.solid = Solid[F]{properties["shear-speed"]}
	return m, s, err
}

// IsBox reports whether the mesh is made for -box, and so is not of the user's choosing.
func (d *Domain) IsBox() bool { return d.box != rectangle{} }

// sideNames returns the groups of edges that the flags refer to, as they were typed.
func (d *Domain) sideNames() []string {
	return slices.Concat(slices.Sorted(maps.Keys(d.boundary)), slices.Sorted(maps.Keys(d.impedance)), d.drives)
}

// makeMesh returns the mesh of -mesh or -box, with its named sides.
func makeMesh[F mesh.Float](d *Domain) (m *mesh.Mesh[F], err error) {
	switch {
	case d.IsBox() && d.path != "":
		return nil, errors.New("-mesh and -box both give the domain; drop one")
	case d.IsBox():
		fastest := cmp.Or(d.fastest, 1)
		m, err = newBox[F](d.box, min(d.slowest, fastest)/d.Frequency, fastest/d.Frequency, d.sides.corners(), d.limits.MaxTriangles)
		if err != nil {
			err = fmt.Errorf("-box: %w", InFlagTerms(err))
		}
	default:
		m, err = readMesh[F](d)
	}
	if err != nil {
		return nil, err
	}
	lo, hi := m.Bounds()
	width, height := hi.Sub(lo)
	d.extent = max(width, height)
	return nameSides(d, m)
}

func readMesh[F mesh.Float](d *Domain) (*mesh.Mesh[F], error) {
	if d.path == "" {
		return nil, errors.New("-mesh is required, or -box; -h shows a sample call")
	}
	reader := gmsh.Reader[F]{DecodeName: func(string) (string, error) {
		return "", errors.New("save the file as UTF-8, or name its code page, as in -encoding windows-1252")
	}}
	if limit := d.limits.MaxTriangles; limit > nvb.DefaultMaxTriangles { // the reader's own limits are above that default
		const bytesPerTriangle = 256
		reader.MaxNodes, reader.MaxElements, reader.MaxBytes = 2*limit, 3*limit, bytesPerTriangle*int64(limit)
	}
	if d.encoding != "" {
		page, err := codePage(d.encoding)
		if err != nil {
			return nil, err
		}
		reader.DecodeName = page.NewDecoder().String
	}
	m, err := reader.ReadFile(d.path)
	return m, InFlagTerms(err)
}

// codePage finds a one-byte encoding by its name, whatever the case and punctuation.
func codePage(name string) (*charmap.Charmap, error) {
	bare := strings.NewReplacer(" ", "", "-", "", "_", "").Replace
	for _, e := range charmap.All {
		if page, ok := e.(*charmap.Charmap); ok && strings.EqualFold(bare(page.String()), bare(name)) {
			return page, nil
		}
	}
	return nil, fmt.Errorf("-encoding %q is unknown; use a name such as windows-1252, iso-8859-15, koi8-r or macintosh", name)
}
