package main

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/gmsh"
	"github.com/swell/swell/wave"
)

// A recipe is a way to meet a bound on the wedge's error.
type recipe struct {
	bound        float64
	degree       int
	size, radius float64
	steps        int
}

// recipes are the cheapest of a search over size, radius and steps. They profit from
// errors in time and space that partly cancel, so more steps can miss the bound.
var recipes = []recipe{
	{3e-3, 1, 0.016, 0.07, 244},
	{3e-3, 2, 0.065, 0.18, 350},
	{3e-3, 3, 0.065, 0.03, 410},
	{3e-4, 1, 0.004, 0.064, 985},
	{3e-4, 2, 0.0321, 0.07, 920},
	{3e-4, 3, 0.0321, 0.03, 1650},
}

func (b *bench) accuracy(ctx context.Context) error {
	w, err := b.readWedge()
	if err != nil {
		return err
	}
	m, err := gmsh.ReadFile[float64](w.mesh)
	if err != nil {
		return err
	}
	b.say("Corrected P1 with blended leapfrog, and graded P2 and P3 with Crank–Nicolson, each with settings tuned to this problem. " +
		"The error is that of the worse receiver.")
	b.table("Bound", "Degree", "Size", "Radius", "Steps", "Unknowns", "Error", "Model", "Run", "Whole")
	for _, r := range recipes[:b.sized(len(recipes), 3)] {
		f, err := b.best(func() (figures, error) { return r.run(ctx, w, m) })
		if err != nil {
			return fmt.Errorf("degree %d: %w", r.degree, err)
		}
		b.row(fmt.Sprintf("%.2g %%", 100*r.bound), strconv.Itoa(r.degree), fmt.Sprint(r.size), fmt.Sprint(r.radius), strconv.Itoa(r.steps),
			whole(f[unknownCount]), percent(f[solutionError]), seconds(f[offlineTime]), seconds(f[stepTime]), seconds(f[wholeTime]))
	}
	return nil
}

func (r recipe) run(ctx context.Context, w *wedgeCase, m *mesh.Mesh[float64]) (figures, error) {
	point := func(p [2]float64) mesh.Point[float64] { return mesh.Point[float64]{X: p[0], Y: p[1]} }
	p := wave.Problem[float64]{
		End: w.End, Steps: r.steps,
		Sources: []wave.Source[float64]{wave.PointSource(point(w.Source), wave.Ricker(w.Frequency))},
	}
	for _, at := range w.Receivers {
		p.Receivers = append(p.Receivers, point(at))
	}
	start := time.Now()
	model, err := wave.NewModel(ctx, m, wave.Setup[float64]{Degree: r.degree, Size: r.size, Radius: r.radius})
	if err != nil {
		return nil, err
	}
	built := since(start)
	result, err := model.Run(ctx, p)
	if err != nil {
		return nil, err
	}
	total := since(start)
	miss, err := w.verify(result.Times, result.Traces, r.bound)
	return figures{
		offlineTime: built, stepTime: total - built, wholeTime: total, solutionError: miss, unknownCount: float64(model.Info().Unknowns),
	}, err
}
