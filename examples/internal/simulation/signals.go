package simulation

import (
	"cmp"
	"fmt"

	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/record"
)

// signals holds what the sources and then the driven sides send: one signal for all, or one for each.
type signals struct {
	list      []wave.Signal
	frequency float64 // of the Ricker pulse that none is sharper than
	warnings  []string
}

func (s signals) at(k int) wave.Signal { return s.list[k%len(s.list)] }

func (o *Options) readSignals() (s signals, err error) {
	for _, frequency := range o.frequencies {
		s.list, s.frequency = append(s.list, wave.Ricker(frequency)), max(s.frequency, frequency)
	}
	if o.wavelet == "" {
		return s, nil
	}
	wavelet, err := record.ReadWavelet(o.wavelet)
	if err != nil {
		return s, fmt.Errorf("-wavelet: %w", err)
	}
	tolerance := cmp.Or(o.Domain.Tolerance(), defaultTolerance)
	s.list, s.frequency = []wave.Signal{wavelet.Signal(tolerance)}, wavelet.Frequency(tolerance)
	for _, warning := range wavelet.Warnings() {
		s.warnings = append(s.warnings, "-wavelet: "+warning)
	}
	return s, nil
}
