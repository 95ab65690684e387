package wave

import "github.com/swell/swell/wave/internal/front"

// The limits that hold unless [Limits] sets others.
const (
	DefaultMaxSteps   = 50_000_000
	DefaultMaxSamples = 200_000_000
)

// Limits bound the work. What would pass one is refused from an estimate, with an
// error that wraps [mesh.ErrTooLarge]. Zero means the default. A model in the Lumped
// space is also refused if it would not fit into the memory.
type Limits struct {
	// MaxTriangles bounds the fine mesh, as in nvb.Limits. A triangle of degree p
	// counts p² times.
	MaxTriangles int
	// MaxSteps bounds the steps of a run.
	MaxSteps int
	// MaxSamples bounds the numbers in a result's times, traces and energies, and
	// in the shapes of modes.
	MaxSamples int
}

func (l Limits) internal() front.Limits { return front.Limits(l) }
