package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
)

const (
	thesisSamples = 4097
	loadDegree    = 2
)

// An experiment is the thesis's L-shape on the Threshold mesh with H = 1/n, stepped
// by augmented lumped leapfrog.
type experiment struct {
	solver          string // the suffix of the experiment's name; empty for the default
	n, oversampling int
	samples         int // zero for the offline phase alone
	errors          bool
}

func (e experiment) String() string { return fmt.Sprintf("H = 1/%d, m = %d", e.n, e.oversampling) }

func (e experiment) input() string {
	online := ""
	if e.samples > 0 {
		online = fmt.Sprintf(`, "online": {"integrator": "lumped_leapfrog", "end_time": 0.5, "sample_count": %d,
			"load_quadrature_strength": %d, "use_coarse_rhs": true, "use_coarse_mass_matrix": true, "measure_error": %t}`,
			e.samples, loadDegree, e.errors)
	}
	return fmt.Sprintf(`{"experiment": "homogenized_l_shaped%s",
		"offline": {"mesh_resolution": %v, "oversampling": %d, "iterative_tolerance": 1e-10}%s}`,
		e.solver, 1/float64(e.n), e.oversampling, online)
}

// run measures a program that speaks the JSON of examples/experiments.
func (e experiment) run(ctx context.Context, program string) (figures, error) {
	cmd := exec.CommandContext(ctx, program)
	cmd.Stdin = strings.NewReader(e.input())
	printed, f, err := execute(ctx, cmd)
	if err != nil {
		return nil, err
	}
	var out struct {
		Offline, Online struct {
			Result struct {
				Converged bool
				Timing    map[string]float64
				Mesh      map[string]float64 `json:"mesh_details"`
				Error     map[string]float64 `json:"error_summary"`
			}
		}
	}
	err = json.Unmarshal(printed, &out)
	offline, online := out.Offline.Result, out.Online.Result
	if err != nil || offline.Timing == nil {
		return nil, fmt.Errorf("%s printed no result for %v, but %.200q", program, e, printed)
	}
	if e.samples > 0 && !online.Converged {
		return nil, fmt.Errorf("%s did not converge for %v", program, e)
	}
	f[vertexCount], f[solutionError] = offline.Mesh["num_fine_vertices"], online.Error["h1"]
	f[meshTime], f[basisTime] = offline.Timing["mesh_construction"], offline.Timing["basis_construction"]
	f[assemblyTime], f[loadTime] = online.Timing["assembly_time"], online.Timing["load_time"]
	f[stepTime], f[offlineTime] = online.Timing["integrator_solve_time"], f[basisTime]+f[assemblyTime]
	return f, nil
}

func (b *bench) ours(ctx context.Context, e experiment) (figures, error) {
	return b.best(func() (figures, error) { return e.run(ctx, b.file("experiments")) })
}

// both runs e in swell, and then in the peer if there is one. The default solver
// meets the peer's Schur solver, which is crest's fastest.
func (b *bench) both(ctx context.Context, e experiment) (ours, theirs figures, err error) {
	if ours, err = b.ours(ctx, e); err != nil || b.peer == "" {
		return ours, nil, err
	}
	if e.solver == "" {
		e.solver = "_schur"
	}
	theirs, err = b.best(func() (figures, error) { return e.run(ctx, b.peer) })
	return ours, theirs, err
}
