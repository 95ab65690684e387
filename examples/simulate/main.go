// Simulate sends Ricker pulses through a Gmsh mesh or a box and records them at receivers.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

func main() { cli.Main("simulate", run) }

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, err := parse(args, stdout)
	switch {
	case err != nil:
		return err
	case o.info:
		return printInfo(stdout, stderr, o.domain)
	case o.single:
		return o.domain.Explain(simulate[float32](ctx, o, stdout, stderr))
	}
	return o.domain.Explain(simulate[float64](ctx, o, stdout, stderr))
}

func simulate[F mesh.Float](ctx context.Context, o *options, stdout, stderr io.Writer) error {
	m, setup, problem, err := prepare[F](o)
	if err != nil {
		return err
	}
	cli.WarnOfInput(stderr, o.domain, m, setup)
	model, err := cli.NewModel(ctx, m, setup, cli.NewProgress(stderr, "basis"))
	if err != nil {
		return err
	}
	printModel(stdout, model)
	early := model.Info().Warnings
	cli.Warn(stderr, early...) // before a run that may be long

	var film *film[F]
	if o.frames > 0 {
		if film, err = newFilm(model, setup, &problem, o.frames, o.out); err != nil {
			return err
		}
		defer film.close()
	}
	result, err := cli.Run(ctx, model, problem, cli.NewProgress(stderr, "steps"))
	if err != nil {
		return err
	}
	printRun(stdout, stderr, result, result.Warnings[len(early):])

	if err := writeTraces(ctx, filepath.Join(o.out, "traces.csv"), result); err != nil {
		return err
	}
	if film != nil {
		if err := film.save(ctx, result); err != nil {
			return err
		}
	}
	if o.verify {
		if err := verify(ctx, o, result, stdout, stderr); err != nil {
			return err
		}
	}
	_, err = fmt.Fprintf(stdout, "results     in %s\n", o.out)
	return err
}

// prepare reads the input and refuses what is wrong with it before any long work.
func prepare[F mesh.Float](o *options) (m *mesh.Mesh[F], s wave.Setup[F], p wave.Problem[F], err error) {
	if m, s, p, err = describe[F](o); err != nil {
		return nil, s, p, err
	}
	// The folder comes first, as the basis file may be in it.
	if err := cli.MakeFolder(o.out, resultNames(o)...); err != nil {
		return nil, s, p, err
	}
	return m, s, p, wave.Check(m, s, p)
}

// describe turns the flags into the terms of the library.
func describe[F mesh.Float](o *options) (m *mesh.Mesh[F], s wave.Setup[F], p wave.Problem[F], err error) {
	if m, s, err = cli.Load[F](o.domain); err != nil {
		return nil, s, p, err
	}
	if err := o.check(); err != nil {
		return nil, s, p, err
	}
	byHand := o.basis != "" || o.integrator != ""
	if s.Tolerance == 0 && s.Size == 0 && s.Degree == 0 && o.steps == 0 && !byHand {
		s.Tolerance = defaultTolerance
	}
	switch {
	case s.Tolerance > 0 && byHand:
		return nil, s, p, errors.New("-tolerance has its own space and scheme; leave out -basis and -integrator")
	case s.Tolerance > 0:
		s.Duration = o.end
	case o.verify:
		return nil, s, p, errors.New("-verify needs a tolerance; give -tolerance, or leave out -size, -order, -integrator, -steps and -basis")
	}
	if o.basis != "" && s.Degree > 1 {
		return nil, s, p, errors.New("-basis needs -order 1, as higher orders have no corrected basis")
	}
	s.BasisFile, s.Integrator = o.basis, cli.NewIntegrator[F](o.integrator)
	p.End, p.Steps = o.end, o.steps
	point := func(at mesh.Point[float64]) mesh.Point[F] { return mesh.Point[F]{X: F(at.X), Y: F(at.Y)} }
	for k, at := range o.sources {
		frequency := o.frequencies[k%len(o.frequencies)]
		p.Sources = append(p.Sources, wave.PointSource(point(at), wave.Ricker(frequency)))
	}
	driven, err := cli.DrivenSides(o.domain, m)
	if err != nil {
		return nil, s, p, err
	}
	p.Boundary = map[string]wave.Data[F]{}
	for k, group := range driven {
		frequency := o.frequencies[(len(o.sources)+k)%len(o.frequencies)]
		p.Boundary[group] = wave.Separable(wave.Constant[F](1), wave.Ricker(frequency))
	}
	if s.Size == 0 {
		s.Frequency = o.domain.Frequency
	}
	for _, at := range o.receivers {
		p.Receivers = append(p.Receivers, point(at))
	}
	return m, s, p, nil
}
