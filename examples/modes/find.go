package main

import (
	"context"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/elastic"
)

// A mode is an eigenvalue with its shape, which has two components in a solid.
type mode struct {
	eigenvalue float64
	shape      []assembly.Function[float64]
}

func scalarModes(ctx context.Context, m *mesh.Mesh[float64], s wave.Setup[float64], count int) (modes []mode, warnings []string, _ error) {
	spectrum, err := wave.Modes(ctx, m, s, wave.Eigenproblem[float64]{Count: count})
	if err == nil {
		err = roundZeros(ctx, spectrum.Modes)
	}
	if err != nil {
		return nil, nil, err
	}
	for _, found := range spectrum.Modes {
		modes = append(modes, mode{found.Eigenvalue, []assembly.Function[float64]{found.Shape}})
	}
	return modes, spectrum.Warnings, nil
}

func solidModes(ctx context.Context, m *mesh.Mesh[float64], s elastic.Setup[float64], count int) (modes []mode, warnings []string, _ error) {
	spectrum, err := elastic.Modes(ctx, m, s, elastic.Eigenproblem{Count: count})
	if err != nil {
		return nil, nil, err
	}
	for _, found := range spectrum.Modes {
		modes = append(modes, mode{found.Eigenvalue, found.Shape[:]})
	}
	return modes, spectrum.Warnings, nil
}

// flat bounds the relative change across the domain of a mode that is constant but
// for rounding.
const flat = 1e-6

// roundZeros gives the constant modes, one for each region without a Dirichlet side,
// their exact eigenvalue. The square root would turn its rounding error into a
// plausible frequency. The test is on shapes, which have no unit.
func roundZeros(ctx context.Context, modes []wave.Mode[float64]) error {
	lo, hi := modes[0].Shape.Space.Mesh().Bounds()
	for k := range modes {
		norms, err := modes[k].Shape.Error(ctx, nil, assembly.Region{})
		if err != nil || norms.H1Semi*lo.Distance(hi) > flat*norms.L2 {
			return err
		}
		modes[k].Eigenvalue = 0
	}
	return nil
}
