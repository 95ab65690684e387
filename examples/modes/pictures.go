package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh/plot"
	"github.com/swell/swell/mesh/vtk"
	"github.com/swell/swell/wave"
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
func save(ctx context.Context, folder string, modes []wave.Mode[float64], stderr io.Writer) error {
	nodal, err := modes[0].Shape.Space.NodalMesh()
	if err != nil {
		return err
	}
	canvas := cli.NewCanvas(modes[0].Shape.Space, nodal)
	bar := cli.NewProgress(stderr, "pictures")
	defer bar.Close()
	fields := make([]vtk.Field[float64], len(modes))
	for k, m := range modes {
		if err := ctx.Err(); err != nil {
			return err
		}
		name := modeName(k)
		fields[k] = vtk.Field[float64]{Name: name, Values: m.Shape.Values}
		view := plot.View[float64]{Title: fmt.Sprintf("Mode %d, frequency %.5g", k+1, frequency(m)), Colors: plot.Diverging, Size: pictureSize}
		if err := plot.Field(filepath.Join(folder, name+".png"), canvas.Mesh, canvas.Values(m.Shape.Values), view); err != nil {
			return err
		}
		bar.Update(k+1, len(modes))
	}
	return vtk.WriteFile(filepath.Join(folder, fieldsName), nodal, fields...)
}
