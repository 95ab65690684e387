package record

import (
	"errors"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/swell/swell/wave/record/internal/sheet"
	"github.com/swell/swell/wave/record/internal/wav"
)

// ReadWavelet reads up to 2²⁰ samples from a WAV or a CSV file of up to 64 MiB. The contents tell
// which it is.
//
// WAV samples are PCM of 8 to 32 bits, whose full scale is 1, or floats. Of several channels, the
// first that is not silent is used. CSV is detected as in [ReadStations], and has a column of
// evenly spaced times and then one of values, unless a header with t or time says otherwise. A
// wavelet that starts before time 0 is delayed to start at 0. Show the user [Wavelet.Warnings].
func ReadWavelet(path string) (*Wavelet, error) { return readFile(path, parseWavelet) }

func parseWavelet(data []byte) (*Wavelet, error) {
	if wav.Is(data) {
		return parseSound(data)
	}
	return parseWaveletTable(data)
}

func parseSound(data []byte) (*Wavelet, error) {
	sound, err := wav.Parse(data)
	if err != nil {
		return nil, err
	}
	if err := checkWaveletLength(sound.Frames); err != nil {
		return nil, err
	}
	var samples []float64
	used, differ := 0, false
	values := make([]float64, sound.Frames)
	for channel := 0; channel < sound.Channels && !differ; channel++ {
		for frame := range values {
			values[frame] = sound.At(frame, channel)
		}
		switch {
		case !slices.ContainsFunc(values, func(v float64) bool { return v != 0 }):
		case samples == nil:
			samples, used = slices.Clone(values), channel
		default:
			differ = !slices.Equal(samples, values)
		}
	}
	if samples == nil {
		samples = values
	}
	w, err := newWavelet(0, 1/sound.Rate, samples)
	if err == nil && differ {
		w.warn("the %d channels of the wavelet differ, and only channel %d is used; save the one that you want as a mono file", sound.Channels, used+1)
	}
	return w, err
}

// secondsPer holds the units of time that a heading may name.
var secondsPer = map[string]float64{
	"": 1, "s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "msec": 1e-3, "milliseconds": 1e-3,
	"us": 1e-6, "µs": 1e-6, "μs": 1e-6, "microseconds": 1e-6, "ns": 1e-9, "nanoseconds": 1e-9,
}

func parseWaveletTable(data []byte) (*Wavelet, error) {
	table, err := sheet.Parse(data)
	if err != nil {
		return nil, err
	}
	layout, err := findSamples(table.Rows)
	if err != nil {
		return nil, err
	}
	rows, unit := layout.rows, layout.unit
	if err := checkWaveletLength(len(rows)); err != nil {
		return nil, err
	}
	if err := checkWidth(rows, layout.width); err != nil {
		return nil, err
	}
	numbers, err := table.Columns(rows, layout.time, layout.value)
	if err != nil {
		return nil, err
	}
	start, interval, err := fitTimes(rows, numbers[0])
	if err != nil {
		return nil, err
	}
	samples := make([]float64, len(rows))
	for k, v := range numbers[1] {
		samples[k] = v.Value
	}
	scale := secondsPer[unit]
	w, err := newWavelet(max(start, 0)*scale, interval*scale, samples)
	if err != nil {
		return nil, err
	}
	if scale != 1 {
		w.warn("the times of the wavelet are in %s and were converted to seconds; if the model is not in seconds, remove the unit from the header", unit)
	}
	if start < 0 {
		w.warn("the wavelet starts at %g and a run at 0, so it is delayed by %g; subtract that from the times of the traces", start*scale, -start*scale)
	}
	return w, nil
}

// A sampleLayout says where a table holds a wavelet.
type sampleLayout struct {
	rows               []sheet.Row
	time, value, width int
	unit               string // of the times
}

func findSamples(all []sheet.Row) (sampleLayout, error) {
	const need = "a wavelet needs two columns, its times and its values"
	namesTime := func(r sheet.Row) bool { return len(r.Cells) > 1 && len(headed(r, "t", "time")) > 0 }
	start := slices.IndexFunc(all, func(r sheet.Row) bool {
		return r.Numbers() > 0 || strings.HasPrefix(r.Cells[0], "#") || !strings.ContainsFunc(strings.Join(r.Cells, ""), unicode.IsLetter)
	})
	// Above a header that names the time, titles may hold numbers too, such as "Rate,1000".
	firstPair := slices.IndexFunc(all, func(r sheet.Row) bool { return r.Numbers() > 1 })
	for k := range firstPair {
		if namesTime(all[k]) {
			start = k + 1
		}
	}
	if start < 0 {
		return sampleLayout{}, errors.New("it holds no numbers; " + need)
	}
	first, header := all[start], sheet.Row{}
	if start > 0 {
		header = all[start-1]
	}
	layout := sampleLayout{rows: all[start:], time: 0, value: 1, width: 2}
	switch {
	case namesTime(header):
		layout.time, layout.width = headed(header, "t", "time")[0], len(header.Cells)
		values := valueColumns(header, first, layout.time)
		if len(values) != 1 {
			return layout, header.Errorf("it is not clear which column holds the wavelet; head it value, or remove the others")
		}
		layout.value = values[0]
	case len(first.Cells) != 2:
		return layout, first.Errorf("%s, and this row has %d", need, len(first.Cells))
	case len(header.Cells) != 2:
		return layout, nil
	case slices.Contains(headed(header, "sample", "index", "n", "i", "k", ""), 0):
		return layout, header.Errorf("it seems to count the samples; %s, headed t and value", need)
	}
	if _, layout.unit = sheet.Heading(header.Cells[layout.time]); secondsPer[layout.unit] == 0 {
		return layout, header.Errorf("the unit of time %.20q is unknown; use s, ms, us or ns", layout.unit)
	}
	return layout, nil
}

// valueColumns returns the columns that may hold the values, by the header and the first row.
func valueColumns(header, first sheet.Row, time int) (columns []int) {
	if len(header.Cells) == 2 {
		return []int{1 - time}
	}
	if columns = headed(header, "value", "amplitude", "signal", "wavelet"); len(columns) > 0 {
		return columns
	}
	for column, heading := range header.Cells {
		// A column without a heading is an index, as pandas writes it.
		if column != time && heading != "" && sheet.IsNumber(first.Cell(column)) {
			columns = append(columns, column)
		}
	}
	return columns
}

// fitTimes returns the start and the interval of times that are even but for their rounding.
func fitTimes(rows []sheet.Row, times []sheet.Number) (start, interval float64, err error) {
	const cure = "the times of a wavelet must rise in even steps, and have the digits to show it"
	steps := make([]float64, len(times)-1)
	for k := range steps {
		steps[k] = times[k+1].Value - times[k].Value
	}
	// A gap or a repeated row would tilt the fit, so it is found first.
	usual := slices.Sorted(slices.Values(steps))[(len(steps)-1)/2]
	for k, step := range steps {
		if !(step > 0 && math.Abs(step-usual) < 0.6*usual) {
			return 0, 0, rows[k+1].Errorf("the time %g follows %g; %s", times[k+1].Value, times[k].Value, cure)
		}
	}
	// The slope of the line of least squares averages the rounding away.
	start, middle := times[0].Value, float64(len(steps))/2
	var moment, squares float64
	for k, t := range times {
		offset := float64(k) - middle
		moment, squares = moment+offset*(t.Value-start), squares+offset*offset
	}
	interval = moment / squares
	for k, t := range times {
		even := start + float64(k)*interval
		// The times may have been computed in single precision.
		rounding := max(t.LastPlace, 1e-3*interval, 0x1p-23*math.Abs(t.Value))
		if !(math.Abs(t.Value-even) <= min(rounding, 0.3*interval)) {
			return 0, 0, rows[k].Errorf("the time is %g where %.9g is due; %s", t.Value, even, cure)
		}
	}
	return start, interval, nil
}
