package main

import (
	"fmt"
	"io"
	"math"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

func printModel[F mesh.Float](stdout io.Writer, model *wave.Model[F]) {
	info := model.Info()
	_, width := info.Mesh.Coarse().DiameterRange()
	if triangles := len(info.Mesh.Coarse().Triangles()); model.Space().Fine().Lumped() {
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
	at := model.Space().Coarse().Mesh().Centroid(info.LimitingTriangle)
	fmt.Fprintf(stdout, "stable step %.4g, limited by triangle %d near (%.10g, %.10g)\n", info.StableStep, info.LimitingTriangle, at.X, at.Y)
}

func printRun[F mesh.Float](stdout, stderr io.Writer, r *wave.Result[F], warnings []string) {
	fmt.Fprintf(stdout, "steps       %d of %.4g\n", len(r.Times)-1, r.Times[1])
	if math.IsInf(r.NodesPerWavelength, 1) {
		fmt.Fprintln(stdout, "resolution  unknown, as the run ends before the pulse peaks")
	} else {
		fmt.Fprintf(stdout, "resolution  %.1f nodes per wavelength\n", r.NodesPerWavelength)
	}
	if r.ExpectedError > 0 {
		fmt.Fprintf(stdout, "error       up to about %.2g, half a wavelength or more from a source and outside deep shadow\n", r.ExpectedError)
	}
	cli.Warn(stderr, warnings...)
	if len(r.Traces) == 0 {
		cli.Warn(stderr, "without -receiver, traces.csv has only times")
	}
}
