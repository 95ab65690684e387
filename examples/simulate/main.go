// Simulate sends pulses through a Gmsh mesh or a box and records them at receivers.
package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/examples/internal/simulation"
	"github.com/swell/swell/mesh"
)

func main() { cli.Main("simulate", run) }

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, err := parse(args, stdout)
	switch {
	case err != nil:
		return err
	case o.Info:
		return simulation.PrintInfo(stdout, stderr, o.Options)
	case o.Single():
		return o.Domain.Explain(simulate[float32](ctx, o, stdout, stderr))
	}
	return o.Domain.Explain(simulate[float64](ctx, o, stdout, stderr))
}

func simulate[F mesh.Float](ctx context.Context, o *options, stdout, stderr io.Writer) error {
	plan, err := prepare[F](o)
	if err != nil {
		return err
	}
	plan.Warn(stderr)
	model, err := plan.Build(ctx, stderr)
	if err != nil {
		return err
	}
	if err := model.ChooseInterval(); err != nil {
		return err
	}
	model.Print(stdout)
	cli.Warn(stderr, model.Info().Warnings...) // before a run that may be long

	folder, err := newResultFolder(o.Out, resultNames(o, plan))
	if err != nil {
		return err
	}
	defer folder.close()
	result, err := shoot(ctx, o, model, folder.work, stdout, stderr)
	if err != nil {
		return err
	}
	if err := folder.publish(); err != nil {
		return err
	}
	if o.Verify {
		if err := simulation.Verify(ctx, o.Options, o.sources, result, stdout, stderr); err != nil {
			return err
		}
	}
	if others := folder.others(); len(others) > 0 {
		fmt.Fprintf(stdout, "kept        %s of an earlier run\n", strings.Join(others, ", "))
	}
	_, err = fmt.Fprintf(stdout, "results     in %s\n", o.Out)
	return err
}

// prepare reads the input and refuses what is wrong with it before any long work.
func prepare[F mesh.Float](o *options) (*simulation.Plan[F], error) {
	plan, err := simulation.NewPlan[F](o.Options, len(o.sources), o.sources)
	if err := cmp.Or(err, o.checkFrames()); err != nil {
		return nil, err
	}
	// The folder comes first, as the basis file may be in it.
	if err := cli.MakeFolder(o.Out, withFrames(o.Out, resultNames(o, plan))...); err != nil {
		return nil, err
	}
	return plan, cmp.Or(o.flags.CheckCase(o.Out), plan.Check(o.sources))
}

// resultNames lists the files that the run writes, but for the frames of its series. The case file
// is last, so that the folder has it only when it has all the others.
func resultNames[F mesh.Float](o *options, plan *simulation.Plan[F]) []string {
	names := append([]string{"traces" + o.Extension()}, plan.GatherNames()...)
	if o.frames > 0 {
		if len(plan.Stations) > 0 {
			names = append(names, "traces.png")
		}
		for _, s := range subjects(plan.IsSolid()) {
			names = append(names, s.name+".gif", s.name+".png")
		}
		names = append(names, indexName)
	}
	return append(names, o.flags.CaseName())
}

// shoot runs the model and writes all results into a folder.
func shoot[F mesh.Float](ctx context.Context, o *options, model *simulation.Model[F], folder string, stdout, stderr io.Writer) (_ *simulation.Result[F], err error) {
	bar := cli.NewProgress(stderr, "steps")
	shot := simulation.Shot[F]{Sources: o.sources, Progress: bar.Update}
	var film *film[F]
	if o.frames > 0 {
		if film, err = newFilm(ctx, model, &shot, o.frames, folder); err != nil {
			return nil, err
		}
		defer film.close()
	}
	result, err := model.Run(ctx, shot)
	bar.Close()
	if err != nil {
		return nil, err
	}
	result.Print(stdout)
	cli.Warn(stderr, result.Warnings...)
	if len(result.Traces) == 0 {
		cli.Warn(stderr, "without -receiver, traces.csv has only times")
	}

	gather, warnings, err := model.Record(ctx, shot, result)
	if err != nil {
		return nil, err
	}
	cli.Warn(stderr, warnings...)
	if err := model.Write(ctx, filepath.Join(folder, "traces"+o.Extension()), gather, result); err != nil {
		return nil, err
	}
	if err := model.DrawGathers(folder, "", result); err != nil {
		return nil, err
	}
	if film != nil {
		if err := film.save(ctx, result); err != nil {
			return nil, err
		}
	}
	if film != nil && len(result.Traces) > 0 {
		if err := model.DrawTraces(filepath.Join(folder, "traces.png"), result); err != nil {
			return nil, err
		}
	}
	return result, o.flags.WriteCase(filepath.Join(folder, o.flags.CaseName()), o.Out)
}
