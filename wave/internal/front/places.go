package front

import (
	"fmt"
	"slices"

	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/accuracy"
)

// This file judges the places of a run's sources and receivers against a promise.

// Widened returns the points in float64.
func Widened[F mesh.Float](points []mesh.Point[F]) (wide []mesh.Point[float64]) {
	for _, at := range points {
		wide = append(wide, geometry.Widen(at))
	}
	return wide
}

// estimateAt returns the estimate for a run's sources and receivers.
func (p *Promise) estimateAt(sources, receivers []mesh.Point[float64]) accuracy.Estimate {
	e, points := p.Estimate, slices.DeleteFunc(slices.Concat(sources, receivers), func(at mesh.Point[float64]) bool { return p.named[at] })
	if len(points) == 0 {
		return e
	}
	for _, v := range p.vicinities {
		for _, at := range points {
			const coreError = 0.1
			distance := at.Distance(v.Centre)
			if distance < v.Radius {
				e.Exposure, e.Corners = max(e.Exposure, v.Exposure), max(e.Corners, v.RingError/2)
			}
			if distance > 0 && distance < v.Core {
				e.Corners = max(e.Corners, coreError*v.Exposure)
			}
		}
	}
	// A point on the side itself has a warning of its own, or records the side's data.
	const onSide = 1e-4
	faintest := func(points []mesh.Point[float64]) (faint float64) {
		for _, at := range points {
			if distance := p.soft.Distance(at); distance > onSide {
				faint = max(faint, accuracy.Faintness(distance))
			}
		}
		return faint
	}
	// Faintness is fitted to the worst of many places, of which a run has only a few.
	faint, allowed := (faintest(sources)+faintest(receivers))/2, 1.5*(1+accuracy.UsualFaintness)
	if len(p.named) > 0 {
		allowed = 1
	}
	e.Points = e.PointsElsewhere * max(1, (1+faint)/allowed)
	return e
}

// warnNearOpen warns if a source lies so near an open side that the layer cannot follow its near field.
func (p *Promise) warnNearOpen(sources []mesh.Point[float64]) []string {
	const nearest = 0.25 // wavelengths
	for k, at := range sources {
		if p.open.Distance(at) < nearest {
			return []string{fmt.Sprintf("source %d, at %v, is within a quarter of a wavelength of an open side, so the error may pass "+
				"the tolerance; move the side further out", k+1, at)}
		}
	}
	return nil
}

// warnNearJunction warns if a receiver lies where a wall that absorbs runs into the layer, whose
// match to that wall is not perfect.
func (p *Promise) warnNearJunction(receivers []mesh.Point[float64]) []string {
	const nearest = 1.0 / 3 // wavelengths
	for k, at := range receivers {
		if p.junctions.Distance(at) < nearest {
			return []string{fmt.Sprintf("receiver %d, at %v, is within a third of a wavelength of where an open side meets one that absorbs, "+
				"so its error may pass the tolerance; move the open side further out", k+1, at)}
		}
	}
	return nil
}
