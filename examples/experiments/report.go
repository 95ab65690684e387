package main

import (
	"github.com/swell/swell/corrector"
	"github.com/swell/swell/mesh"
)

// A report is the output. Times are in seconds.
type report struct {
	Experiment string        `json:"experiment"`
	Offline    offlineReport `json:"offline"`
	Online     *onlineReport `json:"online,omitempty"`
}

type offlineReport struct {
	Parameters offlineParameters `json:"parameters"`
	Result     offlineResult     `json:"result"`
}

type offlineResult struct {
	Mesh   meshDetails `json:"mesh_details"`
	Stats  *patchStats `json:"stats"` // nil without a corrected basis
	Timing struct {
		Basis float64 `json:"basis_construction"`
		Mesh  float64 `json:"mesh_construction"`
		Total float64 `json:"total"`
	} `json:"timing"`
}

type meshDetails struct {
	CoarseMax       float64 `json:"h_max_coarse"`
	FineMax         float64 `json:"h_max_fine"`
	CoarseMin       float64 `json:"h_min_coarse"`
	FineMin         float64 `json:"h_min_fine"`
	CoarseTriangles int     `json:"num_coarse_elements"`
	CoarseVertices  int     `json:"num_coarse_vertices"`
	FineTriangles   int     `json:"num_fine_elements"`
	FineVertices    int     `json:"num_fine_vertices"`
}

func describeMesh(b *mesh.Biscale[float64]) (d meshDetails) {
	coarse, fine := b.Coarse(), b.Fine()
	d.CoarseMin, d.CoarseMax = coarse.DiameterRange()
	d.FineMin, d.FineMax = fine.DiameterRange()
	d.CoarseTriangles, d.CoarseVertices = len(coarse.Triangles()), len(coarse.Vertices())
	d.FineTriangles, d.FineVertices = len(fine.Triangles()), len(fine.Vertices())
	return d
}

type patchStats struct {
	Timing struct {
		Bins []bin `json:"distribution"`
	} `json:"timing_distribution"`
}

type bin struct {
	Seconds float64 `json:"accumulated"`
	Lower   int     `json:"lower"`
	Upper   int     `json:"upper"`
}

func describeStats(s corrector.Stats) *patchStats {
	var stats patchStats
	stats.Timing.Bins = make([]bin, len(s.Bins))
	for k, b := range s.Bins {
		stats.Timing.Bins[k] = bin{b.Time.Seconds(), b.Lower, b.Upper}
	}
	return &stats
}

type onlineReport struct {
	Parameters onlineParameters `json:"parameters"`
	Result     onlineResult     `json:"result"`
}

type onlineResult struct {
	Converged bool         `json:"converged"`
	Error     errorSummary `json:"error_summary"`
	Timing    onlineTiming `json:"timing"`
}

// An errorSummary has null for norms that were not measured to the end.
type errorSummary struct {
	H1     *float64 `json:"h1"`
	H1Semi *float64 `json:"h1_semi"`
	L2     *float64 `json:"l2"`
}

type onlineTiming struct {
	Assembly float64 `json:"assembly_time"`
	Start    float64 `json:"initializer_time"`
	Setup    float64 `json:"integrator_setup_time"`
	Steps    float64 `json:"integrator_solve_time"`
	Loads    float64 `json:"load_time"`
	Total    float64 `json:"total_time"`
	Errors   float64 `json:"transform_time"`
}
