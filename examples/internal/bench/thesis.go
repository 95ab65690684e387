package main

import (
	"context"

	"github.com/swell/swell/examples/internal/problems"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

// mainCase is the experiment for which most targets are set.
func (b *bench) mainCase() experiment {
	return experiment{n: b.sized(64, 8), oversampling: 3, samples: thesisSamples}
}

func (b *bench) thesis(ctx context.Context) error {
	e := b.mainCase()
	ours, theirs, err := b.both(ctx, e)
	if err != nil {
		return err
	}
	opaque, err := b.opaqueLoads(ctx, e)
	if err != nil {
		return err
	}
	b.say("%v, %d samples, loads by a rule of degree %d, errors not measured. The peer uses its Schur solver. "+
		"Separable data are integrated once; scaling them at each step counts as stepping.", e, e.samples, loadDegree)
	b.comparison("Peer")
	b.compare("Correctors and assembly", seconds, ours.of(offlineTime), theirs.of(offlineTime), target{12, 30})
	b.compare("Lumped stepping", seconds, ours.of(stepTime), theirs.of(stepTime), target{5, 12})
	b.compare("Loads from an opaque function", seconds, opaque.of(loadTime), theirs.of(loadTime), target{must: 3})
	b.compare("Loads from separable data", seconds, ours.of(loadTime), theirs.of(loadTime), target{must: 100})
	b.compare("Refinement", seconds, ours.of(meshTime), theirs.of(meshTime), target{})
	b.compare("Whole process", seconds, ours.of(wholeTime), theirs.of(wholeTime), target{})
	return nil
}

// opaqueLoads runs e with its force as a function of position and time.
func (b *bench) opaqueLoads(ctx context.Context, e experiment) (figures, error) {
	model, err := thesisModel[float64](ctx, e)
	if err != nil {
		return nil, err
	}
	p := thesisProblem[float64](e)
	f := p.Force.Terms[0]
	p.Force = wave.Data[float64]{General: func(x mesh.Point[float64], t float64) float64 { return f.Signal(t) * f.Shape(x) }}
	return b.best(func() (figures, error) {
		result, err := model.Run(ctx, p)
		if err != nil {
			return nil, err
		}
		return figures{loadTime: result.Timing.Loads.Seconds()}, nil
	})
}

// thesisModel builds in this process what examples/experiments builds for e.
func thesisModel[F mesh.Float](ctx context.Context, e experiment) (*wave.Model[F], error) {
	refined, err := nvb.Threshold(ctx, mesh.LShape[F](), 1/float64(e.n), []nvb.Corner{{Vertex: 0, Exponent: 2.0 / 3}}, nvb.Limits{})
	if err != nil {
		return nil, err
	}
	return wave.NewBiscaleModel(ctx, refined.Mesh, wave.Setup[F]{
		Boundary:     map[string]wave.BoundaryKind{wave.Elsewhere: wave.Dirichlet},
		Integrator:   timestep.Lumped[F]{FreeBlock: true},
		Oversampling: &e.oversampling,
	})
}

func thesisProblem[F mesh.Float](e experiment) wave.Problem[F] {
	p := problems.Thesis[F]()
	p.Steps, p.LoadDegree, p.Exact = e.samples-1, loadDegree, nil
	return p
}
