// Package record reads what a survey needs, and writes what it records.
//
// [ReadStations] reads receivers or shots from CSV as spreadsheets save it. [ReadWavelet] reads a
// source's signal from CSV or WAV: [Wavelet.Signal] drives a run, and [Wavelet.Frequency] gives
// the Frequency of a wave.Setup that resolves it.
//
// A [Gather] holds the traces of one run with their geometry. [Gather.Check] tells before the run
// whether a [Format] can hold them. After it, [Gather.Resample] takes them from the run's time
// step to the interval that is wanted, and [Gather.WriteFile] writes them as CSV, NumPy's .npz,
// SEG-Y or WAV.
//
// SEG-Y and WAV take times to be seconds. docs/formats.md describes all the files.
package record
