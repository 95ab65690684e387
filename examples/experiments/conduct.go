package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/corrector"
	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

// A trial is one run of an experiment.
type trial struct {
	input
	experiment
	limits limits
	stderr io.Writer
}

// conduct runs the offline phase, and the online phase if the input has one.
func conduct(ctx context.Context, in input, l limits, stderr io.Writer) (*report, error) {
	if err := in.check(l); err != nil {
		return nil, err
	}
	t := trial{in, experiments[in.Experiment], l, stderr}
	model, offline, err := t.runOffline(ctx)
	if err != nil {
		return nil, err
	}
	out := &report{Experiment: in.Experiment, Offline: offlineReport{in.Offline, offline}}
	if in.Online != nil {
		out.Online = &onlineReport{Parameters: *in.Online}
		out.Online.Result, err = t.runOnline(ctx, model)
	}
	return out, err
}

func (t trial) runOffline(ctx context.Context) (model *wave.Model[float64], r offlineResult, err error) {
	start := time.Now()
	refined, err := t.meshes(ctx, t.Offline.Resolution, nvb.Limits{MaxTriangles: t.limits.triangles})
	if err != nil {
		return nil, r, t.Offline.explainMesh(err)
	}
	r.Timing.Mesh = time.Since(start).Seconds()
	r.Mesh = describeMesh(refined.Mesh)
	if t.Online != nil || t.space == wave.Corrected {
		if model, err = t.newModel(ctx, refined.Mesh); err != nil {
			return nil, r, err
		}
		r.Timing.Basis = model.Info().Timing.Basis.Seconds()
		if space, ok := model.Space().(*corrector.Space[float64]); ok {
			r.Stats = describeStats(space.Stats())
			if t.Offline.ExportFile != "" {
				err = space.Save(ctx, t.Offline.ExportFile)
			}
		}
	}
	r.Timing.Total = r.Timing.Mesh + r.Timing.Basis
	return model, r, err
}

func (t trial) newModel(ctx context.Context, b *mesh.Biscale[float64]) (*wave.Model[float64], error) {
	bar := cli.NewProgress(t.stderr, "correctors")
	defer bar.Close()
	setup := wave.Setup[float64]{
		Space:    t.space,
		Boundary: map[string]wave.BoundaryKind{wave.Elsewhere: wave.Dirichlet},
		Limits:   wave.Limits{MaxTriangles: t.limits.triangles, MaxSteps: t.limits.steps, MaxSamples: math.MaxInt},
		Progress: bar.Update,
	}
	if t.Online != nil {
		setup.Integrator = integrators[t.Online.Integrator](t.Online.Tolerance)
	}
	if t.space == wave.Corrected {
		setup.Oversampling = new(int(t.Offline.Oversampling))
		setup.Corrector = t.patchSolver(t.Offline)
		setup.BasisFile = t.Offline.ImportFile
		setup.CorrectedMass = t.Online != nil && !t.Online.CoarseMass
		setup.CorrectedLoad = t.Online != nil && !t.Online.CoarseLoad
	}
	return wave.NewBiscaleModel(ctx, b, setup)
}

var errAborted = errors.New("the error passed max_error_before_abort")

func (t trial) runOnline(ctx context.Context, model *wave.Model[float64]) (r onlineResult, err error) {
	start, built := time.Now(), model.Info().Timing
	result, err := t.solve(ctx, model)
	r.Timing = onlineTiming{
		Assembly: built.Assembly.Seconds(),
		Setup:    built.Integrator.Seconds(),
		Total:    (built.Assembly + built.Integrator + time.Since(start)).Seconds(),
	}
	if errors.Is(err, timestep.ErrUnstable) || errors.Is(err, assembly.ErrNotFinite) || errors.Is(err, errAborted) {
		fmt.Fprintln(t.stderr, "experiments: not converged:", err)
		return r, nil
	}
	if err != nil {
		return r, err
	}
	r.Converged = true
	r.Timing.Loads, r.Timing.Errors = result.Timing.Loads.Seconds(), result.Timing.Errors.Seconds()
	r.Timing.Start, r.Timing.Steps = result.Timing.Start.Seconds(), result.Timing.Steps.Seconds()
	if t.Online.MeasureError {
		r.Error = errorSummary{H1: new(result.Error.H1), H1Semi: new(result.Error.H1Semi), L2: new(result.Error.L2)}
	}
	return r, nil
}

func (t trial) solve(ctx context.Context, model *wave.Model[float64]) (*wave.Result[float64], error) {
	bar := cli.NewProgress(t.stderr, "steps")
	defer bar.Close()
	p := t.problem()
	p.End, p.Steps, p.LoadDegree, p.Progress = t.Online.End, int(t.Online.Samples-1), int(t.Online.LoadDegree), bar.Update
	if !t.Online.MeasureError {
		p.Exact = nil
	}
	if p.Exact == nil || t.Online.MaxError == math.MaxFloat64 {
		return model.Run(ctx, p)
	}
	p.Observe = func(f *wave.Frame[float64]) error {
		if f.Errors().H1 <= t.Online.MaxError {
			return nil
		}
		return fmt.Errorf("%w: it is %.3g at time %.4g", errAborted, f.Errors().H1, f.Time)
	}
	return model.Run(ctx, p)
}
