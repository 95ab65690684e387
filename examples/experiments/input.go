package main

import (
	"io"
	"math"

	"github.com/swell/swell/quadrature"
)

// defaultTolerance is 10ε.
const defaultTolerance = 10 * 0x1p-52

type input struct {
	Experiment string
	Offline    offlineParameters
	Online     *onlineParameters // nil to stop after the offline phase
}

type offlineParameters struct {
	ExportFile     string  `json:"basis_export_file"`
	ImportFile     string  `json:"basis_import_file"`
	DenseThreshold int64   `json:"dense_fallback_threshold"`
	Tolerance      float64 `json:"iterative_tolerance"`
	Resolution     float64 `json:"mesh_resolution"`
	Oversampling   int64   `json:"oversampling"`
}

type onlineParameters struct {
	End          float64 `json:"end_time"`
	Integrator   string  `json:"integrator"`
	Tolerance    float64 `json:"iterative_tolerance"`
	LoadDegree   int64   `json:"load_quadrature_strength"`
	MaxError     float64 `json:"max_error_before_abort"`
	MeasureError bool    `json:"measure_error"`
	Samples      int64   `json:"sample_count"`
	CoarseMass   bool    `json:"use_coarse_mass_matrix"`
	CoarseLoad   bool    `json:"use_coarse_rhs"`
}

// read fills in from one JSON object, and checks each value on its own.
func (in *input) read(r io.Reader) error {
	document, err := readDocument(r)
	if err != nil {
		return err
	}
	return decodeObject(document, fields{
		"experiment": required(choice(&in.Experiment, experiments)),
		"offline":    required(in.Offline.decode),
		"online": optional(func(v value) error {
			in.Online = new(onlineParameters)
			return in.Online.decode(v)
		}),
	})
}

func (p *offlineParameters) decode(v value) error {
	*p = offlineParameters{DenseThreshold: 300, Tolerance: defaultTolerance}
	return decodeObject(v, fields{
		"mesh_resolution":          required(positive(&p.Resolution, math.Inf(1))),
		"oversampling":             optional(count(&p.Oversampling, 0, maxCount)),
		"dense_fallback_threshold": optional(count(&p.DenseThreshold, 0, math.MaxInt32)),
		"iterative_tolerance":      optional(positive(&p.Tolerance, 1)),
		"basis_export_file":        optional(fileName(&p.ExportFile)),
		"basis_import_file":        optional(fileName(&p.ImportFile)),
	})
}

func (p *onlineParameters) decode(v value) error {
	*p = onlineParameters{Tolerance: defaultTolerance, LoadDegree: 4, MaxError: math.MaxFloat64, MeasureError: true}
	return decodeObject(v, fields{
		"integrator":               required(choice(&p.Integrator, integrators)),
		"end_time":                 required(positive(&p.End, math.Inf(1))),
		"sample_count":             required(count(&p.Samples, 2, maxCount)),
		"load_quadrature_strength": optional(count(&p.LoadDegree, 1, quadrature.MaxDegree)),
		"use_coarse_rhs":           optional(boolean(&p.CoarseLoad)),
		"use_coarse_mass_matrix":   optional(boolean(&p.CoarseMass)),
		"iterative_tolerance":      optional(positive(&p.Tolerance, 1)),
		"measure_error":            optional(boolean(&p.MeasureError)),
		"max_error_before_abort":   optional(positive(&p.MaxError, math.Inf(1))),
	})
}
