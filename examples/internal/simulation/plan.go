package simulation

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/record"
)

// A Plan is the input of a run, read from its files and put into the terms of the library.
type Plan[F mesh.Float] struct {
	Mesh     *mesh.Mesh[F]
	Setup    wave.Setup[F]
	Stations []record.Station[F]

	options *Options
	physics physics[F]
	signals signals
	problem wave.Problem[F] // lacks the sources
}

// NewPlan reads the input for shots that each have so many sources, all of them among the places.
func NewPlan[F mesh.Float](o *Options, sources int, places []mesh.Point[float64]) (p *Plan[F], err error) {
	p = &Plan[F]{options: o, problem: wave.Problem[F]{End: o.end, Steps: o.steps, Boundary: map[string]wave.Data[F]{}}}
	if p.signals, err = o.readSignals(); err != nil {
		return nil, err
	}
	o.Domain.Frequency = max(p.signals.frequency, o.resolve)
	if p.Mesh, p.Setup, err = cli.Load[F](o.Domain); err != nil {
		return nil, err
	}
	if err := o.check(sources); err != nil {
		return nil, err
	}
	if err := p.chooseMethod(); err != nil {
		return nil, err
	}
	driven, err := cli.DrivenSides(o.Domain, p.Mesh)
	if err != nil {
		return nil, err
	}
	for k, group := range driven {
		p.problem.Boundary[group] = wave.Separable(wave.Constant[F](1), p.signals.at(sources+k))
		kind, named := p.Setup.Boundary[group]
		if !named {
			kind = p.Setup.Boundary[wave.Elsewhere]
		}
		if kind == wave.Dirichlet && p.Setup.Tolerance > 0 {
			p.Setup.Frequency = max(p.Setup.Frequency, p.signals.valueFrequency(sources+k, p.Setup.Tolerance))
		}
	}
	if err := p.placeReceivers(); err != nil {
		return nil, err
	}
	if p.Setup.Tolerance > 0 && len(p.Stations) > 0 {
		p.Setup.Points = slices.Clone(p.problem.Receivers)
		for _, at := range places {
			p.Setup.Points = append(p.Setup.Points, cli.Narrow[F](at))
		}
	}
	p.physics, err = newPhysics[F](o, sources)
	return p, err
}

// IsSolid reports whether the field is a displacement with two components.
func (p *Plan[F]) IsSolid() bool { return p.physics.vector() }

// chooseMethod leaves the method to a tolerance, unless the flags choose a part of it.
func (p *Plan[F]) chooseMethod() error {
	o, s := p.options, &p.Setup
	byHand := o.basis != "" || o.integrator != ""
	if s.Tolerance == 0 && s.Size == 0 && (o.Domain.IsSolid() || s.Degree == 0 && o.steps == 0 && !byHand) {
		s.Tolerance = defaultTolerance
	}
	switch {
	case s.Tolerance > 0 && byHand:
		return errors.New("-tolerance has its own space and scheme; leave out -basis and -integrator")
	case s.Tolerance > 0:
		s.Duration = o.end
	case o.Verify:
		return errors.New("-verify needs a tolerance; give -tolerance, or leave out -size, -order, -integrator, -steps and -basis")
	}
	if o.basis != "" && s.Degree > 1 {
		return errors.New("-basis needs -order 1, as higher orders have no corrected basis")
	}
	s.BasisFile, s.Integrator = o.basis, cli.NewIntegrator[F](o.integrator)
	if s.Size == 0 {
		s.Frequency = o.Domain.Frequency
	} else if o.resolve > 0 {
		return errors.New("-resolve and -size both set the width of the triangles; give one")
	}
	return nil
}

// placeReceivers lists those of -receiver, then of -receiver-line, and then of -receivers.
func (p *Plan[F]) placeReceivers() error {
	o := p.options
	for _, at := range slices.Concat(o.receivers, slices.Concat(o.receiverLines...)) {
		p.Stations = append(p.Stations, record.Station[F]{At: cli.Narrow[F](at)})
	}
	if o.receiverFile != "" {
		stations, err := record.ReadStations[F](o.receiverFile)
		if err != nil {
			return fmt.Errorf("-receivers: %w", err)
		}
		p.Stations = append(p.Stations, stations...)
	}
	for _, s := range p.Stations {
		p.problem.Receivers = append(p.problem.Receivers, s.At)
	}
	return nil
}

func (p *Plan[F]) problemWith(sources []mesh.Point[float64]) wave.Problem[F] {
	problem := p.problem
	for k, at := range sources {
		problem.Sources = append(problem.Sources, wave.PointSource(cli.Narrow[F](at), p.signals.at(k)))
	}
	return problem
}

// Check refuses what is wrong with the plan, or with any of the sources of its shots, before long work.
func (p *Plan[F]) Check(sources []mesh.Point[float64]) error {
	if err := p.physics.check(p.Mesh, p.Setup, p.problemWith(sources)); err != nil {
		return err
	}
	return p.checkOutput(sources)
}

// Warn prints the doubts about the input.
func (p *Plan[F]) Warn(stderr io.Writer) {
	cli.WarnOfInput(stderr, p.options.Domain, p.Mesh, p.Setup)
	cli.Warn(stderr, p.signals.warnings...)
}
