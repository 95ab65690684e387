package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"path/filepath"
	"slices"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/plot"
	"github.com/swell/swell/wave/harmonic"
)

const levelPicture, phasePicture, fieldPicture, patternPicture = "level.png", "phase.png", "field.png", "far_field.png"

// mostCurves is the number of receivers, evenly chosen, that a chart shows.
const mostCurves = 7

// draw makes the pictures. Those of a sweep's field and pattern are at its loudest frequency.
func (s *study[F]) draw(ctx context.Context, folder string, responses []harmonic.Response[F]) error {
	loudest, most := 0, 0.0
	for k, r := range responses {
		var power float64
		for _, u := range slices.Concat(r.Receivers, r.FarField) {
			power = math.Hypot(power, cmplx.Abs(u))
		}
		if power > most {
			loudest, most = k, power
		}
	}
	frequency, shown := s.problem.Frequencies[loudest], responses[loudest]
	if len(shown.FarField) > 0 {
		pattern := plot.Curve{X: s.problem.Directions}
		for _, u := range shown.FarField {
			pattern.Y = append(pattern.Y, cmplx.Abs(u))
		}
		if err := plot.Polar(filepath.Join(folder, patternPicture), pattern, fmt.Sprintf("Magnitude of the far field at frequency %.5g", frequency)); err != nil {
			return err
		}
	}
	if len(responses) > 1 {
		if err := s.drawSweep(folder, responses); err != nil {
			return err
		}
		one, err := s.model.Solve(ctx, harmonic.Problem[F]{Frequencies: []float64{frequency}, Loads: s.problem.Loads, Fields: true})
		if err != nil {
			return err
		}
		shown = one.Responses[0][0]
	}
	return s.drawField(filepath.Join(folder, fieldPicture), shown, frequency)
}

// drawSweep draws level and phase against the frequency.
func (s *study[F]) drawSweep(folder string, responses []harmonic.Response[F]) error {
	if len(s.names) == 0 {
		return nil
	}
	ascending := make([]int, len(responses))
	for k := range ascending {
		ascending[k] = k
	}
	slices.SortFunc(ascending, func(a, b int) int { return cmp.Compare(s.problem.Frequencies[a], s.problem.Frequencies[b]) })
	level := plot.Chart{Title: "Level", XLabel: "frequency", YLabel: "20 log |u|, in dB"}
	phase := plot.Chart{Title: "Phase", XLabel: "frequency", YLabel: "arg u, in degrees"}
	count := min(len(s.names), mostCurves)
	for c := range count {
		receiver := c * (len(s.names) - 1) / max(count-1, 1)
		var frequencies, levels, phases []float64
		for _, k := range ascending {
			const silence = 1e-100
			u := responses[k].Receivers[receiver]
			frequencies = append(frequencies, s.problem.Frequencies[k])
			levels, phases = append(levels, 20*math.Log10(max(cmplx.Abs(u), silence))), append(phases, cmplx.Phase(u)*180/math.Pi)
		}
		level.Curves = append(level.Curves, plot.Curve{Name: s.names[receiver], X: frequencies, Y: levels})
		phase.Curves = append(phase.Curves, plot.Curve{Name: s.names[receiver], X: frequencies, Y: phases})
	}
	return cmp.Or(plot.Lines(filepath.Join(folder, levelPicture), level), plot.Lines(filepath.Join(folder, phasePicture), phase))
}

// drawField draws the field at the instant when it is strongest, since at a resonance the real part
// all but vanishes.
func (s *study[F]) drawField(path string, r harmonic.Response[F], frequency float64) error {
	var squares complex128
	for i, re := range r.Real.Values {
		u := complex(float64(re), float64(r.Imag.Values[i]))
		squares += u * u
	}
	turn := cmplx.Phase(squares) / 2
	sin, cos := math.Sincos(turn)
	values := make([]F, len(r.Real.Values))
	for i := range values {
		values[i] = F(cos)*r.Real.Values[i] + F(sin)*r.Imag.Values[i]
	}
	space := r.Real.Space
	nodal, err := space.NodalMesh()
	if err != nil {
		return err
	}
	canvas := cli.NewCanvas(space, nodal)
	view := plot.View[F]{
		Title:  fmt.Sprintf("Field at frequency %.5g, when ωt = %.0f°", frequency, math.Mod(math.Round(turn*180/math.Pi)+360, 360)),
		Colors: plot.Diverging, Medium: canvas.Medium(s.setup.Speed), MediumLabel: "speed", Size: 900,
	}
	for _, source := range s.problem.Loads[0].Sources {
		view.Markers = append(view.Markers, plot.Marker[F]{At: source.At, Shape: plot.Star})
	}
	for k, at := range s.problem.Receivers {
		if marker := (plot.Marker[F]{At: at, Shape: plot.Triangle}); withinBounds(nodal, at) {
			if len(s.names) <= mostCurves {
				marker.Label = s.names[k]
			}
			view.Markers = append(view.Markers, marker)
		}
	}
	return plot.Field(path, canvas.Mesh, canvas.Values(values), view)
}

func withinBounds[F mesh.Float](m *mesh.Mesh[F], p mesh.Point[F]) bool {
	lo, hi := m.Bounds()
	return lo.X <= p.X && p.X <= hi.X && lo.Y <= p.Y && p.Y <= hi.Y
}
