package harmonic

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/linalg/csym"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/medium"
)

const (
	// widestBand is the ratio of the frequencies that share a mesh with open sides.
	widestBand = 2
	// rounds is the most meshes that are tried for one band.
	rounds = 4
)

// Solve returns the responses of a problem. It makes the mesh that the frequencies need, estimates
// the error of the responses on it, and starts again on a finer one if that passes the tolerance.
//
// The error wraps [ErrResonance], [wave.ErrInvalid], [mesh.ErrOutside], [mesh.ErrUnknownGroup] or
// [mesh.ErrTooLarge], or is that of ctx.
func (m *Model[F]) Solve(ctx context.Context, p Problem[F]) (*Result[F], error) {
	return m.engine.solve(ctx, p)
}

func (m *engine[F]) solve(ctx context.Context, p Problem[F]) (*Result[F], error) {
	if err := p.check(m.setup.Limits); err != nil {
		return nil, err
	}
	if len(p.Frequencies) == 0 {
		return nil, fault.Invalid("the problem has no Frequencies")
	}
	frequencies := slices.Compact(slices.Sorted(slices.Values(p.Frequencies)))
	if frequencies[0] == 0 && !m.holdsStatics() {
		return nil, resonance(0)
	}
	result, samples := new(Result[F]), make([][]sample[F], len(p.Loads))
	for end := len(frequencies); end > 0; {
		start := 0
		if m.isOpen() {
			start, _ = slices.BinarySearch(frequencies, frequencies[end-1]/widestBand)
		}
		progress := func(done int) {
			if p.Progress != nil {
				p.Progress(len(frequencies)-end+done, len(frequencies))
			}
		}
		band, err := m.solveBand(ctx, p, frequencies[start:end], result, progress)
		if err != nil {
			return nil, err
		}
		for load := range samples {
			samples[load] = append(band[load], samples[load]...)
		}
		end = start
	}
	for _, ascending := range samples {
		responses := make([]Response[F], len(p.Frequencies))
		for k, f := range p.Frequencies {
			place, _ := slices.BinarySearch(frequencies, f)
			responses[k] = ascending[place].Response
		}
		result.Responses = append(result.Responses, responses)
	}
	return result, nil
}

// solveBand returns the samples of each load at ascending frequencies, and notes the rest in result.
func (m *engine[F]) solveBand(ctx context.Context, p Problem[F], frequencies []float64, result *Result[F], progress func(done int)) ([][]sample[F], error) {
	var samples [][]sample[F]
	need := m.newDemand(p, frequencies[0], frequencies[len(frequencies)-1])
	v, warnings, err := m.refine(need, func(need demand[F]) (v verdict, _ []string, _ error) {
		b, err := m.newBench(ctx, p, need, nil)
		if err != nil {
			return v, nil, err
		}
		var sets [2][][]sample[F]
		for k, s := range b.systems {
			run := sweep[F]{bench: b, system: s, progress: progress, direct: p.Direct || p.Fields}
			if sets[k], err = run.solve(ctx, frequencies); err != nil {
				return v, nil, err
			}
			result.Factorizations += run.factorizations
		}
		for load, own := range sets[0] {
			var twins []sample[F]
			if sets[1] != nil {
				twins = sets[1][load]
			}
			v = v.worse(b.judge(own, twins))
		}
		samples, result.Unknowns = sets[0], max(result.Unknowns, len(b.free))
		return v, b.warnings, nil
	})
	result.ExpectedError = max(result.ExpectedError, v.total())
	for _, warning := range append(warnings, v.warnings(m.setup.Tolerance)...) {
		if !slices.Contains(result.Warnings, warning) {
			result.Warnings = append(result.Warnings, warning)
		}
	}
	return samples, err
}

// refine calls try with ever stricter demands until its verdict meets the tolerance, or the mesh
// grows too large. It returns the results of the last call that succeeded.
func (m *engine[F]) refine(need demand[F], try func(demand[F]) (verdict, []string, error)) (v verdict, warnings []string, err error) {
	for round := range rounds {
		next, said, err := try(need)
		if round > 0 && errors.Is(err, mesh.ErrTooLarge) {
			break
		}
		if err != nil {
			return v, nil, err
		}
		if v, warnings = next, said; math.Hypot(v.elements, v.echo) <= 0.85*m.setup.Tolerance {
			break
		}
		need = tightened(need, v, m.setup.Tolerance)
	}
	return v, warnings, nil
}

// A bench is a problem on a discretization, ready to be solved at any state.
type bench[F mesh.Float] struct {
	*listener[F]
	forcings []*forcing[F]
	// systems holds the one that answers. Where walls or other materials run into the layer, they may
	// guide waves that it does not absorb. A twin with another stretch then follows, and would give
	// the same answers if the layer were perfect.
	systems   []*system
	fields    bool
	tolerance float64
	warnings  []string
}

func (m *engine[F]) newBench(ctx context.Context, p Problem[F], need demand[F], groups []string) (*bench[F], error) {
	d, err := m.discretize(ctx, need, groups)
	if err != nil {
		return nil, err
	}
	if err := p.checkSamples(m.setup.Limits, d.space.Dim()); err != nil {
		return nil, err
	}
	b := &bench[F]{fields: p.Fields, tolerance: m.setup.Tolerance, warnings: d.Warnings}
	if b.listener, err = d.newListener(p); err != nil {
		return nil, err
	}
	for k, load := range p.Loads {
		f, err := d.newForcing(ctx, load)
		if err != nil && len(p.Loads) > 1 {
			err = fmt.Errorf("load %d: %w", k+1, err)
		}
		if err != nil {
			return nil, err
		}
		b.forcings, b.warnings = append(b.forcings, f), append(b.warnings, f.warnings...)
	}
	b.warnings = append(b.warnings, coincidences(p, m.resolution())...)
	e, err := d.integrate(ctx)
	if err != nil {
		return nil, err
	}
	// The real part of q = 1/(α − iω) lengthens the layer for waves that decay by themselves.
	omega := complex(2*math.Pi*need.frequency, 0)
	b.systems = []*system{e.system(1 / (omega * (0.15 - 1i)))}
	if d.Whole.Gradients != nil && d.exterior == nil {
		b.systems = append(b.systems, e.system(1/(omega*(0.45-1i))))
	}
	return b, d.medium.Explain(ctx.Err())
}

func (m *engine[F]) isOpen() bool { return len(m.sides[medium.Open]) > 0 }

// holdsStatics reports whether there may be a solution at the frequency zero.
func (m *engine[F]) holdsStatics() bool { return !m.isOpen() && len(m.sides[medium.Dirichlet]) > 0 }

// factor makes solver that of the system in a state.
func (s *system) factor(ctx context.Context, solver *csym.Solver, at state) error {
	return explain(solver.Factor(ctx, s.matrices, s.weights(at)), at)
}

// explain turns a failure of the linear algebra into what it means.
func explain(err error, at state) error {
	switch {
	case errors.Is(err, csym.ErrSingular), errors.Is(err, csym.ErrInaccurate):
		return resonance(at.frequency)
	case errors.Is(err, csym.ErrNotFinite):
		return fault.Invalid("at the frequency %g, %v; choose other units, or move the origin to the mesh", at.frequency, err)
	}
	return err
}

// solveFully returns the sample of a load and its free unknowns, given the factored system.
func (b *bench[F]) solveFully(ctx context.Context, s *system, solver *csym.Solver, f *forcing[F], at state) (sample[F], []complex128, error) {
	x := f.rightSide(s, at)
	if err := solver.Solve(ctx, x); err != nil {
		return sample[F]{}, nil, explain(err, at)
	}
	slope := make([]complex128, len(x))
	for k, change := range s.slowing(at) {
		if change != 0 {
			addProduct(slope, -change, s.matrices[k], x)
		}
	}
	heard, err := b.hear(ctx, s, f, at, product(b.outputs.free, x), product(b.rim.free, x))
	if err = cmp.Or(err, solver.Solve(ctx, slope)); err != nil {
		return heard, nil, explain(err, at)
	}
	if heard.slopes = product(b.outputs.free, slope); b.fields {
		heard.Real, heard.Imag = f.field(at, x)
	}
	return heard, x, b.checkResonance(heard)
}
