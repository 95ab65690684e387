package wave

import (
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
)

// fewestNodes per wavelength give errors of some per cent within a few wavelengths.
const fewestNodes = 8

// judgeResolution warns if the mesh is too coarse for the signals of a run.
func (m *Model[F]) judgeResolution(result *Result[F], listeners []*listener) {
	frequency := 0.0
	for _, l := range listeners {
		frequency = max(frequency, l.frequency())
	}
	result.NodesPerWavelength = 1 / (frequency * m.nodeCrossing)
	result.Warnings = slices.Clone(m.info.Warnings)
	if result.NodesPerWavelength < fewestNodes {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"only %.2g nodes per wavelength at frequency %.3g; %d is the least for a fair result, so choose a smaller size",
			result.NodesPerWavelength, frequency, fewestNodes))
	}
}

// judgeDrift warns of a long run in which nothing holds the mean of the solution.
// Rounding errors then push it about at random, by some ε steps^(3/2) / √unknowns.
func (m *Model[F]) judgeDrift(result *Result[F], steps int) {
	if drift := num.Eps[F]() * math.Pow(float64(steps), 1.5) / math.Sqrt(float64(m.info.Unknowns)); m.meanIsFree && drift > 0.02 {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"between Neumann sides, %d steps in %s may shift the mean of the solution by %.1g of its size; use float64 or some damping",
			steps, num.Name[F](), drift))
	}
}
