package main

import (
	"context"

	"github.com/swell/swell/timestep"
)

// averaged is Crank–Nicolson with crest's treatment of Dirichlet data g. There the
// term M g_tt is part of the load and is averaged with it, which gives
// g_tt + Δt² g_tttt/4. The library's second difference gives g_tt + Δt² g_tttt/12,
// so the load −Δt² M g_tttt/6 makes up the rest.
type averaged struct{ solver timestep.Solver }

func (a averaged) Prepare(ctx context.Context, s timestep.System[float64]) (timestep.Scheme[float64], error) {
	scheme, err := timestep.CrankNicolson[float64]{Solver: a.solver}.Prepare(ctx, s)
	return averagedScheme{scheme, s}, err
}

type averagedScheme struct {
	timestep.Scheme[float64]
	system timestep.System[float64]
}

func (s averagedScheme) Run(ctx context.Context, p timestep.Problem[float64], observe timestep.Observer[float64]) error {
	given, g := timestep.Forcing[float64]{General: p.Load.General}, make([]float64, len(s.system.Fixed))
	p.Load.General = func(t float64, dst []float64) error {
		if err := given.Eval(t, dst); err != nil {
			return err
		}
		for k, weight := range [...]float64{1, -4, 6, -4, 1} {
			if err := p.Boundary.Eval(t+float64(k-2)*p.Step, g); err != nil {
				return err
			}
			s.addInertia(dst, -weight/(6*p.Step*p.Step), g)
		}
		return nil
	}
	return s.Scheme.Run(ctx, p, observe)
}

// addInertia adds scale · M g to dst, for g on the fixed unknowns.
func (s averagedScheme) addInertia(dst []float64, scale float64, g []float64) {
	m := s.system.Mass
	for k, i := range s.system.Fixed {
		for e := m.RowStart[i]; e < m.RowStart[i+1]; e++ {
			dst[m.Col[e]] += scale * g[k] * m.Val[e]
		}
	}
}
