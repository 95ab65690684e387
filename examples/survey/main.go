// Survey runs many shots through one model, side by side or as the tasks of a Slurm job array.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/examples/internal/simulation"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/record"
)

func main() { cli.Main("survey", run) }

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, err := parse(args, stdout)
	if err != nil {
		return err
	}
	if o.Info {
		return simulation.PrintInfo(stdout, stderr, o.Options)
	}
	s := &survey{options: o, stdout: stdout, stderr: stderr}
	if err := s.open(); err != nil {
		return err
	}
	switch {
	case o.status:
		return s.printStatus()
	case o.Single():
		return o.Domain.Explain(conduct[float32](ctx, s))
	}
	return o.Domain.Explain(conduct[float64](ctx, s))
}

// A survey is the shots and the folder of one call. Shots are numbered from 1.
type survey struct {
	*options
	places         []mesh.Point[float64]
	folder         *shotFolder
	stdout, stderr io.Writer
}

// open reads the shots, and refuses a folder that belongs to another survey.
func (s *survey) open() error {
	stations, err := record.ReadStations[float64](s.shots)
	if err != nil {
		return fmt.Errorf("-shots: %w", err)
	}
	for _, station := range stations {
		s.places = append(s.places, station.At)
	}
	s.folder = &shotFolder{path: s.Out, extension: s.Extension()}
	if s.folder.inputs, err = s.flags.Inputs(callFlags...); err != nil {
		return err
	}
	return s.folder.check()
}

// missing returns the shots of a share that the folder lacks.
func (s *survey) missing(part share) (shots []int) {
	for shot := 1; shot <= len(s.places); shot++ {
		if part.has(shot) && !s.folder.has(shot) {
			shots = append(shots, shot)
		}
	}
	return shots
}

// repeatWarnings prints those of the shots of a share that earlier calls finished.
func (s *survey) repeatWarnings(part share) {
	for shot := 1; shot <= len(s.places); shot++ {
		if part.has(shot) && s.folder.has(shot) {
			warn(s.stderr, shot, s.folder.warnings(shot))
		}
	}
}

func warn(stderr io.Writer, shot int, warnings []string) {
	for _, warning := range warnings {
		cli.Warn(stderr, fmt.Sprintf("shot %d: %s", shot, warning))
	}
}

func (s *survey) printStatus() error {
	s.repeatWarnings(share{1, 1})
	if missing := s.printFolder(); missing > 0 {
		return fmt.Errorf("%d of %d shots are missing; run the survey again to do them", missing, len(s.places))
	}
	return nil
}

// printFolder tells what the folder has and lacks, and returns the number of shots that it lacks.
func (s *survey) printFolder() int {
	missing := s.missing(share{1, 1})
	fmt.Fprintf(s.stdout, "results     %d of %d shots in %s\n", len(s.places)-len(missing), len(s.places), s.Out)
	if len(missing) > 0 {
		fmt.Fprintf(s.stdout, "missing     %s\n", ranges(missing))
	}
	return len(missing)
}

// ranges writes ascending numbers in the form 1-3,7.
func ranges(numbers []int) string {
	var parts []string
	for first, last := 0, 0; first < len(numbers); first = last + 1 {
		last = first
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		part := fmt.Sprint(numbers[first])
		if last > first {
			part += fmt.Sprint("-", numbers[last])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}

// conduct runs the missing shots of the call's share.
func conduct[F mesh.Float](ctx context.Context, s *survey) error {
	shots := s.missing(s.share)
	plan, err := prepare[F](s, shots)
	if err != nil {
		return err
	}
	plan.Warn(s.stderr)
	s.repeatWarnings(s.share)
	if len(shots) > 0 {
		model, err := plan.Build(ctx, s.stderr)
		if err != nil {
			return err
		}
		if err := model.ChooseInterval(); err != nil {
			return err
		}
		model.Print(s.stdout)
		cli.Warn(s.stderr, model.Info().Warnings...)
		if err := runShots(ctx, s, model, shots); err != nil {
			return err
		}
	} else if s.Verify {
		cli.Warn(s.stderr, "-verify checks the first shot that a call runs, and none is missing; remove one to have it checked")
	}
	s.printFolder()
	return nil
}

// prepare reads the input, refuses what is wrong with it before any long work, and saves the case.
func prepare[F mesh.Float](s *survey, shots []int) (*simulation.Plan[F], error) {
	plan, err := simulation.NewPlan[F](s.Options, 1, s.places)
	if err != nil || len(shots) == 0 {
		return plan, err
	}
	if len(plan.Stations) == 0 {
		return nil, errors.New("a survey needs receivers; give -receivers, -receiver-line or -receiver")
	}
	names := plan.GatherNames()
	for _, shot := range shots {
		names = append(names, filepath.Base(s.folder.shotPath(shot)))
	}
	// The folder comes first, as the basis file may be in it.
	if err := cli.MakeFolder(s.Out, names...); err != nil {
		return nil, err
	}
	if err := plan.Check(s.places); err != nil {
		return nil, err
	}
	return plan, s.flags.SaveCase(s.Out, callFlags...)
}
