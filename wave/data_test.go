package wave_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// opaque returns the same data without terms.
func opaque(d data) data {
	return data{General: func(p point, t float64) float64 {
		sum := d.General(p, t)
		for _, term := range d.Terms {
			sum += term.Shape(p) * term.Signal(t)
		}
		return sum
	}}
}

var spaces = []setup{{}, {CorrectedMass: true, CorrectedLoad: true}, {Space: wave.Coarse}, {Space: wave.Fine}, {Degree: 2}}

func TestSeparableAndGeneralDataAgree(t *testing.T) {
	t.Parallel()
	s, p := busy(0.2, quiet)
	general := p
	general.Force, general.Boundary = opaque(p.Force), map[string]data{"corner": opaque(p.Boundary["corner"]), "outer": opaque(p.Boundary["outer"])}
	for _, space := range spaces {
		space.Size, space.Boundary, space.Density = s.Size, s.Boundary, s.Density
		model := build(t, mesh.LShape[float64](), space)
		assert.Less(t, distance(run(t, model, p).Final, run(t, model, general).Final), 1e-11)
	}
}

// compareMeters returns the L² error, having measured it in both ways.
func compareMeters(t *testing.T, model *wave.Model[float64], p problem, tolerance float64) float64 {
	separable := run(t, model, p).Error
	p.Exact = &wave.Exact[float64]{Terms: p.Exact.Terms, General: func(point, float64) value { return value{} }}
	general := run(t, model, p).Error
	t.Logf("L2 error %.2e, measured twice to %.1e", general.L2, math.Abs(separable.L2/general.L2-1))
	assert.InEpsilon(t, general.L2, separable.L2, tolerance)
	assert.InEpsilon(t, general.H1Semi, separable.H1Semi, tolerance)
	assert.InEpsilon(t, general.H1, separable.H1, tolerance)
	return general.L2
}

func TestSeparableAndGeneralErrorsAgree(t *testing.T) {
	t.Parallel()
	for _, s := range spaces {
		s.Size, s.Boundary = 0.2, soft
		p := standing(singular(2.0/3), 0, wave.Elsewhere)
		p.Steps, p.Exact.Terms = 20, append(p.Exact.Terms, wave.ExactTerm[float64]{Shape: ripple, Signal: func(t float64) float64 { return t / 100 }})
		compareMeters(t, build(t, mesh.LShape[float64](), s), p, 1e-9)
	}
	p := linearInTime(ripple, 13, 0.3)
	p.Steps = 10
	assert.Less(t, compareMeters(t, build(t, rectangle[float64](t, 1, 1, 16, 16), setup{Degree: 4, Boundary: soft}), p, 1e-6), 1e-9)
}
