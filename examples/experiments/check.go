package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave"
)

// limits bound the work that an input may ask for.
type limits struct {
	triangles, steps int
	basisEntries     float64
}

// defaultLimits admit the thesis's largest case with room to spare.
var defaultLimits = limits{triangles: nvb.DefaultMaxTriangles, steps: wave.DefaultMaxSteps, basisEntries: 1e9}

func (l *limits) define(flags *cli.Flags) {
	flags.Count(&l.triangles, "max-triangles", 1, mesh.MaxTriangles, "refuse a fine mesh of more than `N` triangles")
	flags.Count(&l.steps, "max-steps", 1, math.MaxInt32-1, "refuse a run of more than `N` steps")
	flags.Positive(&l.basisEntries, "max-basis-entries", "refuse a corrected basis of more than about `N` entries")
}

// check finds, before any work, the faults that no single value shows.
func (in input) check(l limits) error {
	if in.Online != nil && in.Online.Samples-1 > int64(l.steps) {
		return fmt.Errorf("online.sample_count asks for %d steps, and the limit is %d; take fewer or raise -max-steps", in.Online.Samples-1, l.steps)
	}
	p := in.Offline
	if experiments[in.Experiment].space == wave.Corrected {
		return errors.Join(p.checkBasisSize(l), checkImport(p.ImportFile), checkExport(p.ExportFile))
	}
	if p.ImportFile != "" || p.ExportFile != "" {
		return fmt.Errorf("%s has no corrected basis; drop basis_import_file and basis_export_file, or choose homogenized_l_shaped", in.Experiment)
	}
	return nil
}

// checkBasisSize estimates the basis from the some 25/H² vertices of a Threshold
// mesh, each within reach of some 2(m + 2)² coarse ones.
func (p offlineParameters) checkBasisSize(l limits) error {
	vertices, reach := 25/math.Pow(min(p.Resolution, 1), 2), float64(p.Oversampling+2)
	if err := (nvb.Limits{MaxTriangles: l.triangles}).Check(2 * vertices); err != nil {
		return p.explainMesh(err)
	}
	if entries := vertices * 2 * reach * reach; entries > l.basisEntries {
		return fmt.Errorf("offline.oversampling %d at mesh_resolution %g asks for a basis of up to %.2g entries, and the limit is %g; take less or raise -max-basis-entries",
			p.Oversampling, p.Resolution, entries, l.basisEntries)
	}
	return nil
}

// explainMesh puts an error of refinement in the program's terms.
func (p offlineParameters) explainMesh(err error) error {
	if errors.Is(err, mesh.ErrTooLarge) {
		return fmt.Errorf("offline.mesh_resolution %g: %w (-max-triangles)", p.Resolution, err)
	}
	return err
}

func checkImport(path string) error {
	if path == "" {
		return nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return fmt.Errorf("offline.basis_import_file: %w; write it first with basis_export_file", err)
	}
	if !atomicfile.IsPlain(info.Mode()) {
		return fmt.Errorf("offline.basis_import_file %s is not a plain file", path)
	}
	return nil
}

func checkExport(path string) error {
	if path == "" {
		return nil
	}
	if info, err := os.Stat(path); err == nil && !atomicfile.IsPlain(info.Mode()) {
		return fmt.Errorf("offline.basis_export_file %s is not a plain file", path)
	}
	if err := atomicfile.Check(path); err != nil {
		return fmt.Errorf("offline.basis_export_file: %w", err)
	}
	abandon := errors.New("only a trial")
	if err := atomicfile.Write(path, func(io.Writer) error { return abandon }); !errors.Is(err, abandon) {
		return fmt.Errorf("offline.basis_export_file: %w; choose a folder that exists and can be written", err)
	}
	return nil
}
