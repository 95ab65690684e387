package front

import (
	"cmp"
	"fmt"

	"github.com/swell/swell/internal/base/machine"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave/internal/fault"
)

// These are the values that package wave documents.
const (
	defaultMaxSteps   = 50_000_000
	defaultMaxSamples = 200_000_000
)

// Limits has the fields of wave.Limits, which converts to it.
type Limits struct{ MaxTriangles, MaxSteps, MaxSamples int }

// Check verifies the limits themselves.
func (l Limits) Check() error {
	if min(l.MaxTriangles, l.MaxSteps, l.MaxSamples) < 0 {
		return fault.Invalid("a limit is negative: %+v", l)
	}
	return nil
}

// Refinement returns the limit on triangles of a degree.
func (l Limits) Refinement(degree int) nvb.Limits {
	return nvb.Limits{MaxTriangles: max(1, cmp.Or(l.MaxTriangles, nvb.DefaultMaxTriangles)/(degree*degree))}
}

// CheckMesh refuses so many triangles of a degree if they pass the limit, or if their bytes pass
// the machine's memory.
func (l Limits) CheckMesh(degree int, triangles, bytes float64, hasTolerance bool) error {
	cure := "choose a larger size"
	if hasTolerance {
		cure = "check the units of the mesh, the speed and the frequency, or accept a larger tolerance"
	}
	if limit := l.Refinement(degree).MaxTriangles; !(triangles <= float64(min(limit, mesh.MaxTriangles))) {
		return fmt.Errorf("mesh %w: it would take about %.3g triangles of degree %d, and the limit is %d; %s, or raise MaxTriangles",
			mesh.ErrTooLarge, triangles, degree, limit, cure)
	}
	if bytes > machine.Memory() {
		return fmt.Errorf("mesh %w: its %.3g triangles of degree %d would need about %.3g GB of memory, and there are %.3g GB; %s",
			mesh.ErrTooLarge, triangles, degree, bytes/1e9, machine.Memory()/1e9, cure)
	}
	return nil
}

// CheckRun refuses a run of so many steps that records so many series besides time.
func (l Limits) CheckRun(steps float64, series int) error {
	if limit := cmp.Or(l.MaxSteps, defaultMaxSteps); !(steps <= float64(limit)) {
		return fmt.Errorf("run %w: it would take about %.3g steps, and the limit is %d; end it sooner or raise MaxSteps", mesh.ErrTooLarge, steps, limit)
	}
	if samples, limit := (steps+1)*float64(series+1), cmp.Or(l.MaxSamples, defaultMaxSamples); samples > float64(limit) {
		return fmt.Errorf("run %w: it would record about %.3g samples, and the limit is %d; use fewer receivers or raise MaxSamples",
			mesh.ErrTooLarge, samples, limit)
	}
	return nil
}

// CheckModes refuses so many modes of so many values each.
func (l Limits) CheckModes(count, nodes int) error {
	if samples, limit := float64(count)*float64(nodes), cmp.Or(l.MaxSamples, defaultMaxSamples); samples > float64(limit) {
		return fmt.Errorf("eigenproblem %w: %d modes would have %.3g values, and the limit is %d; ask for fewer or raise MaxSamples",
			mesh.ErrTooLarge, count, samples, limit)
	}
	return nil
}
