package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/examples/internal/simulation"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/plot"
	"github.com/swell/swell/mesh/vtk"
)

// A film takes evenly spaced snapshots of a run, the last at its end.
type film[F mesh.Float] struct {
	frames, taken int
	folder        string
	canvas        *cli.Canvas[F]
	vectors       *assembly.VectorSpace[F] // nil for a scalar
	series        *vtk.Series[F]
	reels         []reel[F]
}

// A subject is a quantity that is drawn, with the stem of its files' names.
type subject struct {
	name, title string
	signed      bool
}

func subjects(isSolid bool) []subject {
	if isSolid {
		return []subject{{"field", "Length of the displacement, ", false}, {"p_waves", "P waves (divergence), ", true}, {"s_waves", "S waves (curl), ", true}}
	}
	return []subject{{"field", "", true}}
}

func (s subject) caption(t float64) string { return fmt.Sprintf("%st = %.4g", s.title, t) }

// A reel collects the pictures of one subject.
type reel[F mesh.Float] struct {
	subject
	view      plot.View[F]
	animation *plot.Animation[F]
}

// newFilm makes the shot observe the film, with at least one step for each frame. The caller
// must close it.
func newFilm[F mesh.Float](ctx context.Context, model *simulation.Model[F], shot *simulation.Shot[F], frames int, folder string) (f *film[F], err error) {
	s := model.Setup
	f = &film[F]{frames: frames, folder: folder}
	view := plot.View[F]{Markers: markers(model.Plan, shot.Sources)}
	space := model.Space().Fine()
	nodal, err := space.NodalMesh()
	if err != nil {
		return nil, err
	}
	f.canvas = cli.NewCanvas(space, nodal)
	view.Medium, view.MediumLabel = f.canvas.Medium(s.Speed), "speed"
	if !cli.Varies(space.Mesh(), s.Speed) && cli.Varies(space.Mesh(), s.Density) {
		view.Medium, view.MediumLabel = f.canvas.Medium(s.Density), "density"
	}
	if f.series, err = vtk.NewSeries(filepath.Join(folder, indexName), nodal); err != nil {
		return nil, err
	}
	if model.IsSolid() {
		if f.vectors, err = assembly.NewVectorSpace[F](space, 2); err != nil {
			return nil, err
		}
	}
	for _, subject := range subjects(model.IsSolid()) {
		r := reel[F]{subject: subject, view: view}
		if r.signed {
			r.view.Colors = plot.Diverging
		}
		if r.animation, err = plot.NewAnimation(f.canvas.Mesh, r.view); err != nil {
			f.close()
			return nil, err
		}
		f.reels = append(f.reels, r)
	}
	shot.FewestSteps, shot.Observe = frames, func(frame simulation.Frame[F]) error { return f.observe(ctx, frame) }
	return f, nil
}

func markers[F mesh.Float](plan *simulation.Plan[F], sources []mesh.Point[float64]) (list []plot.Marker[F]) {
	for _, at := range sources {
		list = append(list, plot.Marker[F]{At: cli.Narrow[F](at), Shape: plot.Star})
	}
	for k, s := range plan.Stations {
		marker := plot.Marker[F]{At: s.At, Shape: plot.Triangle}
		if !plan.HasGather() { // So many labels would hide the field.
			marker.Label = cmp.Or(s.Name, fmt.Sprint("r", k+1))
		}
		list = append(list, marker)
	}
	return list
}

func (f *film[F]) observe(ctx context.Context, frame simulation.Frame[F]) error {
	if due := int64(f.taken+1) * int64(frame.Steps) / int64(f.frames); int64(frame.Step) < due {
		return nil
	}
	f.taken++
	fields, pictures, err := f.show(ctx, frame.Field())
	if err != nil {
		return err
	}
	for k, r := range f.reels {
		if err := r.animation.Add(r.caption(frame.Time), pictures[k]); err != nil {
			return err
		}
	}
	return f.series.Add(frame.Time, fields...)
}

// show returns the fields of a snapshot, and the values on the canvas for each reel.
func (f *film[F]) show(ctx context.Context, u []F) (fields []vtk.Field[F], pictures [][]F, err error) {
	if fields = []vtk.Field[F]{{Name: "u", Values: u, Vector: f.vectors != nil}}; f.vectors == nil {
		return fields, [][]F{f.canvas.Values(u)}, nil
	}
	parts := [2]assembly.Function[F](f.vectors.Functions(u))
	divergence, curl, err := assembly.DivergenceAndCurl(ctx, parts[0], parts[1])
	if err != nil {
		return nil, nil, err
	}
	fields = append(fields, vtk.Field[F]{Name: "divergence", Values: divergence.Values}, vtk.Field[F]{Name: "curl", Values: curl.Values})
	return fields, [][]F{f.canvas.Lengths(parts), f.canvas.Values(divergence.Values), f.canvas.Values(curl.Values)}, nil
}

// saturation is the share of the peak at which the colours end. Fronts that cross
// make the peak, and a single front should show well.
const saturation = 0.6

// save draws the animations and the last snapshots.
func (f *film[F]) save(ctx context.Context, result *simulation.Result[F]) error {
	_, pictures, err := f.show(ctx, result.Final())
	if err != nil {
		return err
	}
	for k, r := range f.reels {
		if err := r.animation.Save(ctx, filepath.Join(f.folder, r.name+".gif"), 0); err != nil {
			return err
		}
		u, view := pictures[k], r.view
		view.Title, view.Size = r.caption(result.Times[len(result.Times)-1]), simulation.PictureSize
		if view.Max = saturation * float64(max(slices.Max(u), -slices.Min(u))); r.signed {
			view.Min = -view.Max
		}
		if err := plot.Field(filepath.Join(f.folder, r.name+".png"), f.canvas.Mesh, u, view); err != nil {
			return err
		}
	}
	return nil
}

func (f *film[F]) close() {
	for _, r := range f.reels {
		_ = r.animation.Close() // It only discards a temporary file.
	}
}
