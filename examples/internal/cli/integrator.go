package cli

import (
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
)

// Integrator defines -integrator, whose value [NewIntegrator] takes.
func (f *Flags) Integrator(dst *string, usage string) {
	f.Choice(dst, "integrator", usage, "blended", "lumped", "leapfrog", "crank-nicolson")
}

// NewIntegrator returns the integrator of a name, or nil for none.
func NewIntegrator[F mesh.Float](name string) timestep.Integrator[F] {
	return map[string]timestep.Integrator[F]{
		"blended":        timestep.Blended[F]{},
		"lumped":         timestep.Lumped[F]{},
		"leapfrog":       timestep.Leapfrog[F]{},
		"crank-nicolson": timestep.CrankNicolson[F]{},
	}[name]
}
