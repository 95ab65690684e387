package simulation

import (
	"fmt"
	"io"
	"math"
)

// Print describes the model.
func (m *Model[F]) Print(stdout io.Writer) {
	info := m.Info()
	_, width := info.Mesh.Coarse().DiameterRange()
	if triangles := len(info.Mesh.Coarse().Triangles()); m.Space().Fine().Lumped() {
		fmt.Fprintf(stdout, "mesh        %d triangles of degree %d up to %.3g wide, %d of them in zones\n", triangles, info.Degree, width, info.ZonedTriangles)
	} else {
		fmt.Fprintf(stdout, "mesh        %d triangles up to %.3g wide, %d after grading\n", triangles, width, len(info.Mesh.Fine().Triangles()))
	}
	fmt.Fprintf(stdout, "corners     %d\n", len(info.Corners))
	fmt.Fprintf(stdout, "unknowns    %d\n", info.Unknowns)
	if math.IsInf(info.StableStep, 1) {
		fmt.Fprintln(stdout, "stable step any")
		return
	}
	at := m.Space().Coarse().Mesh().Centroid(info.LimitingTriangle)
	fmt.Fprintf(stdout, "stable step %.4g, limited by triangle %d near (%.10g, %.10g)\n", info.StableStep, info.LimitingTriangle, at.X, at.Y)
}

// Print describes the run, without its warnings.
func (r *Result[F]) Print(stdout io.Writer) {
	fmt.Fprintf(stdout, "steps       %d of %.4g\n", len(r.Times)-1, r.Times[1])
	if math.IsInf(r.NodesPerWavelength, 1) {
		fmt.Fprintln(stdout, "resolution  unknown, as the run ends before the pulse peaks")
	} else {
		fmt.Fprintf(stdout, "resolution  %.1f nodes per wavelength\n", r.NodesPerWavelength)
	}
	if r.ExpectedError > 0 {
		fmt.Fprintf(stdout, "error       up to about %.2g, half a wavelength or more from a source and outside deep shadow\n", r.ExpectedError)
	}
}
