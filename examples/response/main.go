// Response solves for waves of a single frequency on a Gmsh mesh or a box: the transfer function
// from a source to receivers, the field, and the far-field pattern.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/harmonic"
	"github.com/swell/swell/wave/record"
)

func main() { cli.Main("response", run) }

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, err := parse(args, stdout)
	if err != nil {
		return err
	}
	if o.single() {
		err = respond[float32](ctx, o, stdout, stderr)
	} else {
		err = respond[float64](ctx, o, stdout, stderr)
	}
	return o.domain.Explain(err)
}

// A study is a problem with its model, and the names of its receivers.
type study[F mesh.Float] struct {
	setup   wave.Setup[F]
	model   *harmonic.Model[F]
	problem harmonic.Problem[F]
	names   []string
}

func respond[F mesh.Float](ctx context.Context, o *options, stdout, stderr io.Writer) error {
	s, err := newStudy[F](ctx, o, stderr)
	if err != nil {
		return err
	}
	if err := cli.MakeFolder(o.out, responseName, patternName, levelPicture, phasePicture, fieldPicture, patternPicture); err != nil {
		return err
	}
	if err := o.flags.CheckCase(o.out); err != nil {
		return err
	}
	start, bar, p := time.Now(), cli.NewProgress(stderr, "frequencies"), s.problem
	p.Progress, p.Fields = bar.Update, o.pictures && len(p.Frequencies) == 1
	result, err := s.model.Solve(ctx, p)
	if bar.Close(); err != nil {
		return err
	}
	cli.Warn(stderr, result.Warnings...)
	fmt.Fprintf(stdout, "frequencies     %d\nunknowns        %d\nfactorizations  %d\nexpected error  %.2g\nseconds         %.3g\n",
		len(p.Frequencies), result.Unknowns, result.Factorizations, result.ExpectedError, time.Since(start).Seconds())
	if err := cmp.Or(s.writeTables(o.out, result.Responses[0]), o.flags.SaveCase(o.out)); err != nil || !o.pictures {
		return err
	}
	return s.draw(ctx, o.out, result.Responses[0])
}

func newStudy[F mesh.Float](ctx context.Context, o *options, stderr io.Writer) (*study[F], error) {
	if o.domain.IsSolid() {
		return nil, errors.New("-physics elastic is not offered in the frequency domain; run simulate, and transform its traces")
	}
	s := &study[F]{problem: harmonic.Problem[F]{Frequencies: o.frequencies(), Direct: o.direct}}
	o.domain.Frequency = slices.Max(s.problem.Frequencies)
	m, setup, err := cli.Load[F](o.domain)
	if err != nil {
		return nil, err
	}
	if setup.Size != 0 {
		return nil, errors.New("-size does not apply here, as the frequencies choose the mesh; give -tolerance")
	}
	cli.WarnOfInput(stderr, o.domain, m, setup)
	driven, err := cli.DrivenSides(o.domain, m)
	if err != nil {
		return nil, err
	}
	load := harmonic.Load[F]{Boundary: map[string]func(mesh.Point[F]) complex128{}}
	for _, group := range driven {
		load.Boundary[group] = func(mesh.Point[F]) complex128 { return 1 }
	}
	for _, at := range o.sources {
		load.Sources = append(load.Sources, harmonic.Source[F]{At: cli.Narrow[F](at), Amplitude: 1})
	}
	for _, degrees := range o.angles {
		load.PlaneWaves = append(load.PlaneWaves, harmonic.PlaneWave{Angle: degrees * math.Pi / 180, Amplitude: 1})
	}
	s.setup, s.problem.Loads = setup, []harmonic.Load[F]{load}
	for k := range o.directions {
		s.problem.Directions = append(s.problem.Directions, 2*math.Pi*float64(k)/float64(o.directions))
	}
	if err := s.placeReceivers(o); err != nil {
		return nil, err
	}
	s.model, err = harmonic.NewModel(ctx, m, setup)
	return s, err
}

// placeReceivers takes those of -receiver, then those of -receiver-line, and then those of the file.
func (s *study[F]) placeReceivers(o *options) (err error) {
	var stations, listed []record.Station[F]
	for _, at := range slices.Concat(o.receivers, slices.Concat(o.receiverLines...)) {
		stations = append(stations, record.Station[F]{At: cli.Narrow[F](at)})
	}
	if o.receiverFile != "" {
		if listed, err = record.ReadStations[F](o.receiverFile); err != nil {
			return fmt.Errorf("-receivers: %w", err)
		}
	}
	for k, station := range append(stations, listed...) {
		s.problem.Receivers, s.names = append(s.problem.Receivers, station.At), append(s.names, cmp.Or(station.Name, fmt.Sprint("r", k+1)))
	}
	return nil
}
