package layers_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/assembly/adapt"
	"github.com/swell/swell/corrector"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/gmsh"
	"github.com/swell/swell/mesh/grid"
	"github.com/swell/swell/mesh/plot"
	"github.com/swell/swell/mesh/vtk"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/quadrature"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/harmonic"
	"github.com/swell/swell/wave/record"
)

func TestOneSentinelMarksAllBadInput(t *testing.T) {
	for _, sentinel := range []error{
		adapt.ErrInvalid, assembly.ErrInvalid, assembly.ErrNotFinite, corrector.ErrFormat, corrector.ErrInvalid, corrector.ErrMismatch,
		gmsh.ErrFormat, gmsh.ErrUnsupported, grid.ErrInvalid, harmonic.ErrRange, harmonic.ErrResonance,
		mesh.ErrInvalid, mesh.ErrOutside, mesh.ErrTooLarge, mesh.ErrUnknownGroup, nvb.ErrInvalid, nvb.ErrResolution, plot.ErrInvalid,
		quadrature.ErrInvalid, record.ErrInvalid, timestep.ErrInvalid, timestep.ErrUnstable, vtk.ErrInvalid, wave.ErrInvalid,
	} {
		assert.ErrorIs(t, sentinel, mesh.ErrInput)
	}
	assert.NotErrorIs(t, assembly.ErrNotConverged, mesh.ErrInput)
	assert.NotErrorIs(t, mesh.ErrInvalid, wave.ErrInvalid)
}
