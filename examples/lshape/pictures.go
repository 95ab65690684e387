package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/corrector"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/plot"
)

const pictureSize = 900

// pictureNames lists the files that draw writes.
var pictureNames = []string{"coarse.png", "fine.png", "basis.png", "corrector.png", "solution.png", "convergence.png"}

// draw shows the meshes and the basis of the first level, where triangles are large
// enough to see, and the solution of the last.
func draw[F mesh.Float](ctx context.Context, folder string, levels []level[F]) error {
	first, last := levels[0], levels[len(levels)-1]
	view := func(title string, l level[F]) plot.View[F] {
		return plot.View[F]{Title: fmt.Sprintf("%s, H = 1/%d", title, l.cells), Size: pictureSize}
	}
	fine, h := first.meshes().Fine(), 1/F(first.cells)
	node := mesh.Point[F]{X: -h / 2, Y: h / 2} // the coarse vertex that faces the corner
	basis, correction := basisFunction(first, node)
	closeUp := func(title string) plot.View[F] {
		v := view(title, first)
		v.Lo, v.Hi = mesh.Point[F]{X: -1.5 * h, Y: -h}, mesh.Point[F]{X: h, Y: 1.5 * h}
		v.Colors, v.Markers = plot.Diverging, []plot.Marker[F]{{At: node}}
		return v
	}
	for _, picture := range []struct {
		name string
		draw func(path string) error
	}{
		{"coarse.png", func(path string) error { return plot.Mesh(path, first.meshes().Coarse(), view("Coarse mesh", first)) }},
		{"fine.png", func(path string) error { return plot.Mesh(path, fine, view("Graded mesh", first)) }},
		{"basis.png", func(path string) error { return plot.Field(path, fine, basis, closeUp("A corrected basis function")) }},
		{"corrector.png", func(path string) error { return plot.Field(path, fine, correction, closeUp("Its corrector")) }},
		{"solution.png", func(path string) error {
			u := last.corrected.model.FinalFunction(last.corrected.result)
			return plot.Field(path, u.Space.Mesh(), u.Values, view("Solution at the end", last))
		}},
		{"convergence.png", func(path string) error { return plot.Lines(path, convergence(levels)) }},
	} {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := picture.draw(filepath.Join(folder, picture.name)); err != nil {
			return err
		}
	}
	return nil
}

// basisFunction returns, at the fine vertices, the corrected basis function of a coarse
// vertex and the corrector that was taken from its hat.
func basisFunction[F mesh.Float](l level[F], node mesh.Point[F]) (basis, correction []F) {
	vertices := l.meshes().Coarse().Vertices()
	unit := make([]F, len(vertices))
	unit[slices.Index(vertices, node)] = 1
	basis = assembly.NewFunction(l.corrected.model.Space(), unit).Values
	correction = assembly.NewFunction(corrector.Uncorrected(l.meshes()), unit).Values
	for v := range correction {
		correction[v] -= basis[v]
	}
	return basis, correction
}

func convergence[F mesh.Float](levels []level[F]) plot.Chart {
	curves := []plot.Curve{
		{Name: "coarse, H¹", Slope: 2.0 / 3}, {Name: "corrected, H¹", Slope: 1},
		{Name: "coarse, L²", Slope: 4.0 / 3}, {Name: "corrected, L²", Slope: 2},
	}
	for _, l := range levels {
		coarse, corrected := l.coarse.result.Error, l.corrected.result.Error
		for k, e := range []float64{coarse.H1, corrected.H1, coarse.L2, corrected.L2} {
			curves[k].X, curves[k].Y = append(curves[k].X, 1/float64(l.cells)), append(curves[k].Y, e)
		}
	}
	return plot.Chart{Title: "Convergence on the L-shape", XLabel: "H", YLabel: "error", Curves: curves, LogLog: true, Size: 1200}
}
