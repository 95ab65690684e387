package discrete

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/swell/swell/corrector"
	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/medium"
)

// CheckBasisFile refuses a path that has no file and cannot be given one.
func CheckBasisFile(path string) error {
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
		return fmt.Errorf("%w: BasisFile: %w; choose a folder that exists and can be written", fault.ErrInvalid, err)
	}
	if info.IsDir() {
		return fault.Invalid("BasisFile %s is a folder; name a file in it", path)
	}
	return nil
}

// correct sets the corrected space and what goes with it.
func (d *Spaces[F]) correct(ctx context.Context, b *mesh.Biscale[F], kappa []F) error {
	edges, err := medium.FindSides(b.Coarse(), d.Boundary)
	if err != nil {
		return err
	}
	settings := corrector.Settings[F]{
		Oversampling: d.Oversampling, Dirichlet: edges[medium.Dirichlet], Kappa: kappa, Corrector: d.Corrector, Progress: d.Progress,
	}
	// A few edges of first order at a corner leave the whole of second order, so the
	// default grading needs no correctors for absorbing sides, and its basis serves
	// whichever sides absorb.
	if d.WideRefinement {
		settings.Absorbing = edges[medium.Absorbing]
	}
	space, err := d.loadOrCompute(ctx, b, settings)
	if err != nil {
		return err
	}
	d.Solution, d.Warnings = space, space.Warnings()
	if len(b.Midpoints()) == 0 {
		return nil
	}
	fineEdges, err := medium.FindSides(b.Fine(), d.Boundary)
	d.Correction = &Correction[F]{
		space: space, kappa: kappa, dirichlet: space.Fine().EdgeNodes(fineEdges[medium.Dirichlet]), layers: corrector.DefaultOversampling + 1,
	}
	if d.Oversampling != nil {
		d.Correction.layers = max(d.Correction.layers, min(*d.Oversampling, len(b.Coarse().Vertices()))+1)
	}
	return err
}

// loadOrCompute loads the space from the basis file, or computes it if there is none.
func (d *Spaces[F]) loadOrCompute(ctx context.Context, b *mesh.Biscale[F], settings corrector.Settings[F]) (*corrector.Space[F], error) {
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
