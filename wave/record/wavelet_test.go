package record

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// ricker is the pulse with the peak frequency 1, centred at 1.5.
func ricker(t float64) float64 {
	a := math.Pi * math.Pi * (t - 1.5) * (t - 1.5)
	return (1 - 2*a) * math.Exp(-a)
}

func sample(signal func(float64) float64, interval, duration float64) []float64 {
	samples := make([]float64, int(duration/interval+1e-9)+1)
	for k := range samples {
		samples[k] = signal(float64(k) * interval)
	}
	return samples
}

func TestCoarseSamplesGiveTheSignal(t *testing.T) {
	// The burst has 2.5 samples in a period.
	burst := func(t float64) float64 { return math.Sin(2*math.Pi*4*t) * math.Exp(-(t-8)*(t-8)/4) }
	for _, signal := range []func(float64) float64{ricker, burst} {
		w, err := NewWavelet(0.1, sample(signal, 0.1, 16))
		require.NoError(t, err)
		assert.Empty(t, w.Warnings())
		assert.InDelta(t, 16, w.End(), 1e-12)
		for at := 0.0; at < 22; at += 0.0137 {
			require.InDelta(t, signal(at), w.at(at), 2e-6, "t = %g", at)
		}
		// The scheme of fourth order needs the second derivative too, also across a sample.
		second := func(f func(float64) float64, t float64) float64 { return (f(t-1e-3) - 2*f(t) + f(t+1e-3)) / 1e-6 }
		for _, at := range []float64{1.5, 1.73, 8.1} {
			assert.InDelta(t, second(signal, at), second(w.at, at), 5e-3)
		}
		assert.Zero(t, testing.AllocsPerRun(3, func() { w.at(1.23) }))
	}
}

func TestFrequency(t *testing.T) {
	frequency := func(tolerance, interval float64, samples []float64) float64 {
		w, err := NewWavelet(interval, samples)
		require.NoError(t, err)
		return w.Frequency(tolerance)
	}
	for _, tolerance := range []float64{0.1, 1e-2, 1e-4} {
		assert.InEpsilon(t, 25, frequency(tolerance, 0.004, sample(ricker, 0.1, 3)), 0.005)
		assert.InEpsilon(t, 1, frequency(tolerance, 0.002, sample(ricker, 0.002, 10)), 0.005)
	}

	quantized := func(bits int) []float64 {
		return sample(func(t float64) float64 { return math.Round(math.Ldexp(ricker(t), bits-1)) }, 0.002, 3)
	}
	assert.InEpsilon(t, 1, frequency(1e-4, 0.002, quantized(16)), 0.01)
	assert.InEpsilon(t, 1, frequency(1e-2, 0.002, quantized(8)), 0.01)
	assert.Greater(t, frequency(1e-4, 0.002, quantized(8)), 10.0, "noise above the tolerance counts")

	random := rand.New(rand.NewPCG(1, 2))
	noisy := sample(func(t float64) float64 { return ricker(t) + 0.002*random.NormFloat64() }, 0.01, 3)
	assert.InEpsilon(t, 1, frequency(1e-2, 0.01, noisy), 0.02)

	// A weak pulse of five times the frequency counts only where it exceeds the tolerance.
	two := sample(func(t float64) float64 { return ricker(t) + 0.01*ricker(5*t) }, 0.01, 3)
	assert.InEpsilon(t, 1, frequency(1e-2, 0.01, two), 0.02)
	// It has 0.002 of the norm, and its error by dispersion is the tolerance.
	assert.InEpsilon(t, 5*math.Pow(0.002, 1.0/9), frequency(1e-4, 0.01, two), 0.05)

	// For a tone, the tenth moment decides. That of the Ricker pulse is 6!/2⁵.
	tone := sample(func(t float64) float64 { return math.Sin(2*math.Pi*t) * math.Exp(-(t-50)*(t-50)/150) }, 0.1, 100)
	assert.InEpsilon(t, math.Pow(22.5, -0.1), frequency(1e-3, 0.1, tone), 0.005)
	assert.True(t, math.IsNaN(frequency(0, 0.1, tone)))
}

func TestSignalDropsWhatStepsWouldAlias(t *testing.T) {
	// Thirty steps in a period would turn the whistle into a wave of frequency 1.
	whistling := func(t float64) float64 { return ricker(t) + 0.02*math.Cos(2*math.Pi*91*t)*math.Exp(-9*(t-1.5)*(t-1.5)) }
	w, err := NewWavelet(0.002, sample(whistling, 0.002, 3))
	require.NoError(t, err)
	assert.InEpsilon(t, 1, w.Frequency(0.01), 0.01)
	assert.InDeltaSlice(t, sample(ricker, 1.0/30, 9), sample(w.Signal(0.01), 1.0/30, 9), 1e-6)
	for _, tolerance := range []float64{1e-4, 0} {
		assert.InDeltaSlice(t, sample(whistling, 1.0/30, 9), sample(w.Signal(tolerance), 1.0/30, 9), 1e-6)
	}
}

func rickerTable(header, row string, time func(k int) float64) string {
	var b strings.Builder
	b.WriteString(header)
	for k := range 61 {
		fmt.Fprintf(&b, row, time(k), ricker(float64(k)/20))
	}
	return b.String()
}

func TestWaveletTables(t *testing.T) {
	const interval = 1.0 / 4410
	even := func(k int) float64 { return float64(k) * interval }
	for _, c := range []struct {
		content, warning string
		delay            float64
	}{
		{content: rickerTable("", "%.12g,%.12g\n", even)},
		{content: rickerTable("Pulse\nRate,4410\n\nTime (s),Pressure\n", "%.6f,%.8f\n", even)},
		{content: rickerTable("note,time,u\n", "ok,%g,%g\n", even)},
		{content: rickerTable("time,gain,Amplitude\n", "%g,1,%g\n", even)},
		{content: rickerTable("# t u\n", "%.18e %.18e\n", even)},
		{content: strings.ReplaceAll(rickerTable("Wert;T\n", "%.9[2]g;%.9[1]g\r\n", even), ".", ",")},
		{content: rickerTable("t,u\n", "%g,%g\n", func(k int) float64 { return even(k) + 2 }), delay: 2},
		{content: rickerTable("t,u\n", "%g,%g\n", func(k int) float64 { return even(k - 30) }), warning: "delayed by 0.0068"},
		{content: rickerTable("t [ms],u\n", "%g,%g\n", func(k int) float64 { return 1000 * even(k) }), warning: "converted to seconds"},
	} {
		w, err := ReadWavelet(save(t, c.content))
		require.NoError(t, err, c.content)
		for _, at := range []float64{0.77, 1.31, 1.9} {
			assert.InDelta(t, ricker(at), w.at(c.delay+at*20*interval), 1e-4, c.content)
		}
		assert.Equal(t, c.warning == "", len(w.Warnings()) == 0, c.content)
		assert.Contains(t, strings.Join(w.Warnings(), ""), c.warning)
	}
}

func TestDoubtfulWavelets(t *testing.T) {
	for warning, samples := range map[string][]float64{"jump of 1 ": sample(ricker, 0.05, 1.5), "sample it more finely": {0, 1, -1, 0}} {
		w, err := NewWavelet(1, samples)
		require.NoError(t, err)
		require.Len(t, w.Warnings(), 1)
		assert.Contains(t, w.Warnings()[0], warning)
	}
}

// sound returns a WAV file at 8000 Hz, with a chunk of odd size before its format.
func sound(tag, bits, channels uint16, extensible bool, data string) string {
	chunk := func(id, body string) string {
		return id + string(binary.LittleEndian.AppendUint32(nil, uint32(len(body)))) + body + "\x00"[:len(body)%2]
	}
	frame := channels * bits / 8
	fields := []uint16{tag, channels, 8000, 0, 8000 * frame, 0, frame, bits}
	if extensible {
		fields[0] = 0xfffe
		fields = append(fields, 22, bits, 0, 0, tag, 0, 0, 0x10, 0x80, 0xaa00, 0x3800, 0x719b)
	}
	format, _ := binary.Append(nil, binary.LittleEndian, fields)
	return chunk("RIFF", "WAVE"+chunk("JUNK", "odd")+chunk("fmt ", string(format))+chunk("data", data)+chunk("LIST", "INFO"))
}

// sounds each hold the samples 1/2 and −1/4.
var sounds = []string{
	sound(1, 8, 1, false, "\xc0\x60"),
	sound(1, 16, 1, false, "\x00\x40\x00\xe0"),
	sound(1, 24, 1, true, "\x00\x00\x40\x00\x00\xe0"),
	sound(1, 32, 1, false, "\x00\x00\x00\x40\x00\x00\x00\xe0"),
	sound(3, 32, 1, true, "\x00\x00\x00\x3f\x00\x00\x80\xbe"),
	sound(3, 64, 1, false, "\x00\x00\x00\x00\x00\x00\xe0\x3f\x00\x00\x00\x00\x00\x00\xd0\xbf"),
	sound(1, 8, 3, false, "\x80\xc0\xc0\x80\x60\x60"),
}

func TestSounds(t *testing.T) {
	for i, content := range sounds {
		w, err := ReadWavelet(save(t, content))
		require.NoError(t, err, i)
		assert.Equal(t, []float64{0.5, -0.25}, w.samples, i)
		assert.Equal(t, 1.0/8000, w.End(), i)
		assert.NotContains(t, strings.Join(w.Warnings(), ""), "channel", i)
	}
	w, err := parseWavelet([]byte(sound(1, 8, 2, false, "\xc0\x00\x60\x00")))
	require.NoError(t, err)
	assert.Equal(t, []float64{0.5, -0.25}, w.samples)
	assert.Contains(t, strings.Join(w.Warnings(), ""), "only channel 1")
}

func TestBadWavelets(t *testing.T) {
	for content, message := range map[string]string{
		"value\n0.5\n0.25":                             "line 2: a wavelet needs two columns",
		"0,5\n0,25\n0,75":                              "line 2: the time 0 follows 0",
		"t,a,b\n0,1,2\n1,1,2":                          "line 1: it is not clear which",
		"t,u\n0,1":                                     "has 1 samples",
		"t,u\nzero,one\n1,1\n2,0":                      "line 2",
		"0.o,1\n1,1\n2,0":                              "line 1",
		"t,u\n0,0\n1,0":                                "zero throughout",
		"t,u\n0,0\n1,1\n2,1\n4,1\n5,0":                 "line 5: the time 4 follows 2",
		"t,u\n0,0\n1,1\n2.20,1\n3,1\n4,0":              "line 4: the time is 2.2 where 2 is due",
		"t (min),u\n0,0\n1,1":                          "unit of time",
		"sample,u\n0,0\n1,1":                           "count the samples",
		sound(7, 8, 1, false, "ab"):                    "compressed",
		sound(3, 16, 1, false, "abcd"):                 "16 bits",
		sound(1, 16, 0, false, "abcd"):                 "inconsistent",
		sound(1, 8, 1, false, "\x80\x80"):              "zero throughout",
		sounds[1][:len(sounds[1])-13]:                  "cut short",
		"RIFX" + sounds[1][4:]:                         "plain WAV",
		sound(3, 32, 1, false, "abcd\x00\x00\xc0\x7f"): "sample 2 of the wavelet is NaN",
	} {
		_, err := ReadWavelet(save(t, content))
		assert.ErrorIs(t, err, ErrInvalid, content)
		assert.ErrorContains(t, err, message, content)
	}
	_, err := NewWavelet(0, []float64{1, 2})
	assert.ErrorIs(t, err, ErrInvalid)
}

func FuzzWavelet(f *testing.F) {
	for _, content := range append([]string{"t (ms);u\n-1;0\n0;1,5\n1;0\n", "0 1\n0.5 2\n"}, sounds...) {
		f.Add([]byte(content))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		w, err := parseWavelet(data)
		if err != nil {
			return
		}
		frequency, value := w.Frequency(0.01), w.Signal(0.01)(w.End()-w.interval/2)
		require.True(t, frequency > 0 && frequency*0 == 0 && value*0 == 0, "frequency %g, value %g", frequency, value)
	})
}
