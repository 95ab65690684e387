package simulation

import (
	"context"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// A physics is a kind of wave. It gets setups and problems in the terms of package wave, which
// hold what all kinds share, and adds what is its own.
type physics[F mesh.Float] interface {
	// vector reports whether a receiver has two traces, x and then y.
	vector() bool
	// check is as wave.Check, and build as wave.NewModel.
	check(m *mesh.Mesh[F], s wave.Setup[F], p wave.Problem[F]) error
	build(ctx context.Context, m *mesh.Mesh[F], s wave.Setup[F]) (solver[F], error)
}

// A solver is the model of a physics. It is safe for concurrent use.
type solver[F mesh.Float] interface {
	Info() wave.Info[F]
	// Space is the scalar space on whose fine nodes the fields of frames and results are given.
	Space() assembly.Space[F]
	// solve runs a problem, and shows each step to observe unless that is nil.
	solve(ctx context.Context, p wave.Problem[F], observe func(Frame[F]) error) (*Result[F], error)
}

// newPhysics returns the physics that the flags name, for shots with so many sources.
func newPhysics[F mesh.Float](o *Options, sources int) (physics[F], error) {
	if o.Domain.IsSolid() {
		return newSolid[F](o, sources)
	}
	return scalar[F]{}, nil
}

// A Frame is the solution at one step, from 0 to Steps.
type Frame[F mesh.Float] struct {
	Step, Steps int
	Time        float64
	// Field returns the values at the nodes, for a solid x and y in turn. They are valid until the
	// observer returns.
	Field func() []F
}

// A Result is what a shot recorded at each step. Its fields are as in wave.Result.
type Result[F mesh.Float] struct {
	Times                             []float64
	Traces                            [][]F
	NodesPerWavelength, ExpectedError float64
	// Warnings lacks those of the model.
	Warnings []string
	// Stepping is the wall time of the steps alone.
	Stepping time.Duration
	// Final returns the values at the nodes at the end.
	Final func() []F
}
