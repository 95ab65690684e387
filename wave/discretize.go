package wave

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/corrector"
	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/mesh"
)

// A discretization is a setup's spaces. From here on, nothing depends on their kind.
type discretization[F mesh.Float] struct {
	Setup[F]
	space  assembly.Space[F] // of the solution and the stiffness
	inert  assembly.Space[F] // of the mass
	damped assembly.Space[F] // of the damping; it has the same Fine space as inert
	loaded assembly.Space[F] // of distributed loads
	medium *medium[F]        // on the mesh of space.Fine()
	fixed  []int32           // the Dirichlet unknowns
}

func discretize[F mesh.Float](ctx context.Context, b *mesh.Biscale[F], s Setup[F]) (d *discretization[F], err error) {
	d = &discretization[F]{Setup: s}
	carrier := b.Fine()
	if s.Space == Coarse && s.Degree > 1 {
		carrier = b.Coarse()
	}
	if d.medium, err = newMedium(carrier, s); err != nil {
		return nil, err
	}
	kappa, err := d.stiffnessMeans(ctx, carrier)
	if err != nil {
		return nil, err
	}
	switch {
	case s.Space == Corrected:
		d.space, err = d.correct(ctx, b, kappa)
	case s.Space == Coarse && carrier != b.Coarse():
		d.space = corrector.Uncorrected(b)
	default:
		d.space, err = assembly.NewLagrange(carrier, s.Degree)
	}
	if err != nil {
		return nil, err
	}
	d.inert, d.loaded = d.space.Coarse(), d.space.Coarse()
	if varies := len(s.Density)+len(s.Damping) > 0; s.CorrectedMass {
		d.inert = d.space
	} else if varies && d.space.Basis() != nil {
		d.inert = corrector.Uncorrected(b)
	}
	d.damped = d.inert
	if damps := len(s.Damping) > 0 || slices.Contains(slices.Collect(maps.Values(s.Boundary)), Absorbing); damps && s.CorrectedMass && s.lumps() {
		d.damped = corrector.Uncorrected(b) // the tails of corrected functions give row sums of either sign
	}
	if s.CorrectedLoad {
		d.loaded = d.space
	}
	edges, err := findSides(d.space.Coarse().Mesh(), s.Boundary)
	d.fixed = d.space.Coarse().EdgeNodes(edges[Dirichlet])
	return d, err
}

// stiffnessMeans returns κ on each triangle, or nil for 1, having checked the
// whole medium.
func (d *discretization[F]) stiffnessMeans(ctx context.Context, m *mesh.Mesh[F]) ([]F, error) {
	if d.medium.damping != nil {
		if _, err := assembly.Means(ctx, m, d.medium.damping); err != nil {
			return nil, d.medium.explain(err)
		}
	}
	if d.medium.stiffness() == nil {
		return nil, nil
	}
	kappa, err := assembly.Means(ctx, m, d.medium.stiffness())
	if err != nil {
		return nil, d.medium.explain(err)
	}
	return kappa, checkStiffness[F](float64(slices.Min(kappa)), float64(slices.Max(kappa)))
}

// checkBasisFile refuses a path that has no file and cannot be given one.
func checkBasisFile(path string) error {
	if path == "" {
		return nil
	}
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		abandon := errors.New("only a trial")
		if err = atomicfile.Write(path, func(io.Writer) error { return abandon }); errors.Is(err, abandon) {
			return nil
		}
	}
	if err != nil {
		return fmt.Errorf("%w: BasisFile: %w; choose a folder that exists and can be written", ErrInvalid, err)
	}
	if info.IsDir() {
		return invalid("BasisFile %s is a folder; name a file in it", path)
	}
	return nil
}

func (d *discretization[F]) correct(ctx context.Context, b *mesh.Biscale[F], kappa []F) (*corrector.Space[F], error) {
	edges, err := findSides(b.Coarse(), d.Boundary)
	if err != nil {
		return nil, err
	}
	settings := corrector.Settings[F]{
		Oversampling: d.Oversampling, Dirichlet: edges[Dirichlet], Kappa: kappa, Corrector: d.Corrector, Progress: d.Progress,
	}
	if d.BasisFile == "" {
		return corrector.New(ctx, b, settings)
	}
	space, err := corrector.Load(ctx, d.BasisFile, b, settings)
	if !errors.Is(err, fs.ErrNotExist) {
		return space, err
	}
	if space, err = corrector.New(ctx, b, settings); err != nil {
		return nil, err
	}
	return space, space.Save(ctx, d.BasisFile)
}

func (d *discretization[F]) stiffness(ctx context.Context) (*assembly.Matrix[F], error) {
	a, err := assembly.Stiffness(ctx, d.space, d.medium.stiffness())
	return a, d.medium.explain(err)
}

// inertia returns the mass matrix, and the damping matrix or nil.
func (d *discretization[F]) inertia(ctx context.Context) (mass, damping *assembly.Matrix[F], err error) {
	m, md := d.inert.Fine().Mesh(), d.medium
	if m != d.space.Fine().Mesh() {
		if md, err = newMedium(m, d.Setup); err != nil {
			return nil, nil, err
		}
	}
	if mass, err = assembly.Mass(ctx, d.inert, md.density); err != nil {
		return nil, nil, md.explain(err)
	}
	if md.damping != nil {
		if damping, err = assembly.Mass(ctx, d.damped, md.damping); err != nil {
			return nil, nil, md.explain(err)
		}
	}
	edges, err := findSides(m, d.Boundary)
	if err != nil || len(edges[Absorbing]) == 0 {
		return mass, damping, err
	}
	absorption, err := assembly.Bilinear(ctx, d.damped, assembly.Region{Edges: edges[Absorbing]},
		func(u, v assembly.Value[F], at assembly.Site[F]) F {
			return u.U * v.U * md.impedance(at.Triangle, at.Point)
		})
	if err != nil {
		return nil, nil, md.explain(err)
	}
	if damping != nil {
		absorption = absorption.Add(1, damping)
	}
	return mass, absorption, nil
}
