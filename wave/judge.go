package wave

import (
	"fmt"
	"slices"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
)

// fewestNodes per wavelength give errors of some per cent within a few wavelengths.
const fewestNodes = 8

// judgeResolution warns if the mesh is too coarse for the signals of a run.
func (m *engine[F]) judgeResolution(result *Result[F], listeners []*front.Listener) {
	frequency := 0.0
	for _, l := range listeners {
		frequency = max(frequency, l.Frequency())
	}
	result.NodesPerWavelength = 1 / (frequency * m.nodeCrossing)
	result.Warnings = slices.Clone(m.info.Warnings)
	if result.NodesPerWavelength < fewestNodes && m.promise == nil {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"only %.2g nodes per wavelength at frequency %.3g; %d is the least for a fair result, so choose a smaller size",
			result.NodesPerWavelength, frequency, fewestNodes))
	}
}

// judgeStableStep warns if a flaw of the given mesh, such as one very short edge, makes
// explicit steps far shorter than its other triangles need. The crossings are those of
// nodal, the mesh that has the unknowns.
func (info *Info[F]) judgeStableStep(s Setup[F], c medium.Crossings, nodal *mesh.Mesh[F]) {
	if s.Space == Fine && len(info.Mesh.Midpoints()) > 0 {
		return // the small triangles of the fine mesh were asked for
	}
	// On an even mesh, the stable step is about half of the mean crossing at degree 1. A fast
	// material shortens it too, so the triangle is blamed only as far as it is narrow.
	const worstSlowdown = 50
	height := 2 * nodal.Area(c.Quickest) / nodal.Diameter(c.Quickest)
	if slowdown := min(c.Mean/float64(2*s.Degree*s.Degree)/info.StableStep, c.MeanWidth/height); slowdown > worstSlowdown {
		at := nodal.Centroid(c.Quickest)
		info.Warnings = append(info.Warnings, fmt.Sprintf(
			"a small or thin triangle near (%.6g, %.6g) makes the steps about %.0f times shorter than an even mesh needs; mend the mesh there, or set Tolerance",
			at.X, at.Y, slowdown))
	}
}
