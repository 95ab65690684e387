package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh/plot"
	"github.com/swell/swell/mesh/vtk"
)

const pictureSize = 700

const fieldsName = "modes.vtu"

func modeName(k int) string { return fmt.Sprintf("mode_%d", k+1) }

// resultNames lists the files that save writes for count modes.
func resultNames(count int) []string {
	names := []string{fieldsName}
	for k := range count {
		names = append(names, modeName(k)+".png")
	}
	return names
}

// save writes a picture of each mode, and all of them as one VTU file.
func save(ctx context.Context, folder string, modes []mode, stderr io.Writer) error {
	nodal, err := modes[0].shape[0].Space.NodalMesh()
	if err != nil {
		return err
	}
	canvas := cli.NewCanvas(modes[0].shape[0].Space, nodal)
	bar := cli.NewProgress(stderr, "pictures")
	defer bar.Close()
	fields := make([]vtk.Field[float64], len(modes))
	for k, m := range modes {
		if err := ctx.Err(); err != nil {
			return err
		}
		name := modeName(k)
		fields[k] = vtk.Field[float64]{Name: name, Values: m.shape[0].Values}
		view := plot.View[float64]{Title: fmt.Sprintf("Mode %d, frequency %.5g", k+1, frequency(m)), Colors: plot.Diverging, Size: pictureSize}
		values := canvas.Values(m.shape[0].Values)
		if len(m.shape) == 2 {
			u := [2]assembly.Function[float64](m.shape)
			fields[k].Values, fields[k].Vector = cli.Interleave(u), true
			values, view = canvas.Lengths(u), plot.View[float64]{Title: view.Title + ", length of the displacement", Size: pictureSize}
		}
		if err := plot.Field(filepath.Join(folder, name+".png"), canvas.Mesh, values, view); err != nil {
			return err
		}
		bar.Update(k+1, len(modes))
	}
	return vtk.WriteFile(filepath.Join(folder, fieldsName), nodal, fields...)
}
