package wave

import (
	"cmp"
	"fmt"

	"github.com/swell/swell/internal/base/machine"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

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

func (l Limits) check() error {
	if min(l.MaxTriangles, l.MaxSteps, l.MaxSamples) < 0 {
		return invalid("a limit is negative: %+v", l)
	}
	return nil
}

func (l Limits) refinement(degree int) nvb.Limits {
	return nvb.Limits{MaxTriangles: max(1, cmp.Or(l.MaxTriangles, nvb.DefaultMaxTriangles)/(degree*degree))}
}

// checkMesh refuses so many triangles of a degree if they pass the limit, or if their bytes pass
// the machine's memory.
func (l Limits) checkMesh(degree int, triangles, bytes float64, hasTolerance bool) error {
	cure := "choose a larger size"
	if hasTolerance {
		cure = "check the units of the mesh, the speed and the frequency, or accept a larger tolerance"
	}
	if limit := l.refinement(degree).MaxTriangles; !(triangles <= float64(min(limit, mesh.MaxTriangles))) {
		return fmt.Errorf("mesh %w: it would take about %.3g triangles of degree %d, and the limit is %d; %s, or raise MaxTriangles",
			mesh.ErrTooLarge, triangles, degree, limit, cure)
	}
	if bytes > machine.Memory() {
		return fmt.Errorf("mesh %w: its %.3g triangles of degree %d would need about %.3g GB of memory, and there are %.3g GB; %s",
			mesh.ErrTooLarge, triangles, degree, bytes/1e9, machine.Memory()/1e9, cure)
	}
	return nil
}

// checkRun refuses a run of so many steps that records so many series besides time.
func (l Limits) checkRun(steps float64, series int) error {
	if limit := cmp.Or(l.MaxSteps, DefaultMaxSteps); !(steps <= float64(limit)) {
		return fmt.Errorf("run %w: it would take about %.3g steps, and the limit is %d; end it sooner or raise MaxSteps", mesh.ErrTooLarge, steps, limit)
	}
	if samples, limit := (steps+1)*float64(series+1), cmp.Or(l.MaxSamples, DefaultMaxSamples); samples > float64(limit) {
		return fmt.Errorf("run %w: it would record about %.3g samples, and the limit is %d; use fewer receivers or raise MaxSamples",
			mesh.ErrTooLarge, samples, limit)
	}
	return nil
}

func (l Limits) checkModes(count, nodes int) error {
	if samples, limit := float64(count)*float64(nodes), cmp.Or(l.MaxSamples, DefaultMaxSamples); samples > float64(limit) {
		return fmt.Errorf("eigenproblem %w: %d modes would have %.3g values, and the limit is %d; ask for fewer or raise MaxSamples",
			mesh.ErrTooLarge, count, samples, limit)
	}
	return nil
}
