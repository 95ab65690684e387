package cli

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/gmsh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave"
)

// MaxCount is the largest count that a flag takes.
const MaxCount = math.MaxInt32

// A Domain holds the flags that describe a mesh, its boundary and its medium.
type Domain struct {
	path, encoding          string
	size, tolerance         float64
	physics                 string // empty if none was named
	order                   int
	limits                  wave.Limits
	boundary                byGroup[wave.BoundaryKind]
	speed, density, damping byGroup[float64]
}

// Domain defines -mesh, -encoding, -physics, -size, -order, -tolerance, -boundary, -speed,
// -density, -max-triangles and -max-samples. The arguments tell the help what happens without
// -size and -tolerance.
func (f *Flags) Domain(sizeDefault, toleranceDefault string) *Domain {
	d := &Domain{limits: wave.Limits{MaxTriangles: nvb.DefaultMaxTriangles, MaxSamples: wave.DefaultMaxSamples}}
	f.StringVar(&d.path, "mesh", "", "the Gmsh `file` (required)")
	f.StringVar(&d.encoding, "encoding", "", "code `page` of group names that are not UTF-8, such as windows-1252")
	f.Choice(&d.physics, "physics", "`KIND` of wave, a displacement (default) or a pressure", wave.Shear.String(), wave.Sound.String())
	f.Positive(&d.size, "size", "split the mesh until no triangle is wider than `H` (default: "+sizeDefault+")")
	f.Count(&d.order, "order", 1, 4, "degree `P` of the elements, 1 to 4 (default 1, unless the tolerance chooses it)")
	f.Positive(&d.tolerance, "tolerance", "accept the relative error `E`, and choose the elements for it"+toleranceDefault)
	f.Count(&d.limits.MaxTriangles, "max-triangles", 1, MaxCount, "refuse a refined mesh of more than `N` triangles")
	f.Count(&d.limits.MaxSamples, "max-samples", 1, MaxCount, "refuse results of more than `N` numbers")
	d.boundary = defineByGroup(f, "boundary", "`[GROUP=]KIND` of the boundary: neumann (default), dirichlet, absorbing; repeatable", parseKind)
	d.speed = defineByGroup(f, "speed", "wave speed, as `[GROUP=]C`; repeatable (default 1)", ParsePositive)
	d.density = defineByGroup(f, "density", "density, as `[GROUP=]RHO`; repeatable (default 1)", ParsePositive)
	return d
}

// Evolving defines the flags of d that matter only in time: -damping and -max-steps.
func (f *Flags) Evolving(d *Domain) {
	d.limits.MaxSteps = wave.DefaultMaxSteps
	f.Count(&d.limits.MaxSteps, "max-steps", 1, MaxCount, "refuse a run of more than `N` steps")
	d.damping = defineByGroup(f, "damping", "damping, as `[GROUP=]SIGMA`; repeatable (default 0)", parseNonNegative)
}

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
	if d.physics != "" {
		if err := s.Physics.UnmarshalText([]byte(d.physics)); err != nil {
			return nil, s, err
		}
	}
	m, err := readMesh[F](d)
	if err != nil {
		return nil, s, err
	}
	if s.Boundary, err = d.boundary.respelled(m.Groups(), 1); err != nil {
		return nil, s, fmt.Errorf("-boundary: %w", err)
	}
	for _, p := range []struct {
		name   string
		values byGroup[float64]
		dst    *wave.Property[F]
	}{{"speed", d.speed, &s.Speed}, {"density", d.density, &s.Density}, {"damping", d.damping, &s.Damping}} {
		values, err := p.values.respelled(m.Groups(), 2)
		if err != nil {
			return nil, s, fmt.Errorf("-%s: %w", p.name, err)
		}
		*p.dst = wave.Property[F]{}
		for group, value := range values {
			(*p.dst)[group] = wave.Constant(F(value))
		}
	}
	return m, s, nil
}

func readMesh[F mesh.Float](d *Domain) (*mesh.Mesh[F], error) {
	if d.path == "" {
		return nil, errors.New("-mesh is required; -h shows a sample call")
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
