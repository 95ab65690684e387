package segy

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// WriteLimit is the largest interval, number of samples and number of traces in a shot.
// Revision 1 holds each in a signed integer of 16 bits.
const WriteLimit = math.MaxInt16

// A WriteShot describes a shot gather in a vertical section. Its points are x along
// the line and an elevation.
type WriteShot struct {
	Number       int
	Microseconds float64 // the interval, a whole number
	Samples      int
	Source       *[2]float64 // nil if there is none
	Receivers    [][2]float64
	Names        []string // of the receivers
	// Vector gives each receiver two traces, the in-line and then the vertical component.
	Vector bool
}

func (s WriteShot) traces() int {
	if s.Vector {
		return 2 * len(s.Receivers)
	}
	return len(s.Receivers)
}

// Check returns an error if the headers cannot hold the shot.
func (s WriteShot) Check() error {
	switch {
	case s.Microseconds < 1 || s.Microseconds > WriteLimit:
		return fmt.Errorf("SEG-Y holds an interval of 1 to %d microseconds, not %g; choose one of those, or another format", WriteLimit, s.Microseconds)
	case s.Samples > WriteLimit:
		return fmt.Errorf("SEG-Y holds at most %d samples in a trace, not %d; choose an interval of at least %g, a shorter run or another format",
			WriteLimit, s.Samples, math.Ceil(s.Microseconds*float64(s.Samples)/WriteLimit)/1e6)
	case s.traces() > WriteLimit:
		return fmt.Errorf("SEG-Y holds at most %d traces in a shot, not %d; choose another format", WriteLimit, s.traces())
	}
	_, err := s.divisor()
	return err
}

// divisor returns the power of ten that turns the coordinates into whole numbers of 32
// bits: the least that holds them exactly, or else the greatest that holds them at all.
func (s WriteShot) divisor() (float64, error) {
	points := s.Receivers
	if s.Source != nil {
		points = append([][2]float64{*s.Source}, points...)
	}
	var largest, extent float64
	for _, p := range points {
		largest = max(largest, math.Abs(p[0]), math.Abs(p[1]))
		extent = max(extent, math.Hypot(p[0]-points[0][0], p[1]-points[0][1]))
	}
	// An offset, which is a difference of two coordinates, must fit too.
	if largest > math.MaxInt32/2 {
		return 0, fmt.Errorf("SEG-Y cannot hold the coordinate %g; choose a larger unit of length, or another format", largest)
	}
	for divisor := 1.0; ; divisor *= 10 {
		rounding := 0.0
		for _, p := range points {
			for _, v := range p {
				rounding = max(rounding, math.Abs(v-math.Round(v*divisor)/divisor))
			}
		}
		if rounding > 0 && divisor < 10000 && 10*divisor*largest <= math.MaxInt32 {
			continue
		}
		if extent > 0 && rounding > 1e-3*extent {
			return 0, fmt.Errorf("SEG-Y rounds coordinates to %g, which is too coarse for stations within %g of each other; choose another format", 1/divisor, extent)
		}
		return divisor, nil
	}
}

// A writeHeader sets its fields by the numbers of their first bytes in the
// standard, which counts from 1.
type writeHeader []byte

func (h writeHeader) short(first, value int) { binary.BigEndian.PutUint16(h[first-1:], uint16(value)) }

func (h writeHeader) long(first, value int) { binary.BigEndian.PutUint32(h[first-1:], uint32(value)) }

// Write writes a shot as SEG-Y revision 1, with samples in IEEE single precision.
func Write(w io.Writer, s WriteShot, at func(trace, sample int) float32) error {
	if err := s.Check(); err != nil {
		return err
	}
	if _, err := w.Write(s.fileHeader()); err != nil {
		return err
	}
	divisor, _ := s.divisor() // Check has seen its error.
	buffer := make([]byte, traceHeaderSize+4*s.Samples)
	for trace := range s.traces() {
		clear(buffer[:traceHeaderSize])
		s.traceHeader(buffer, trace, divisor)
		for k := range s.Samples {
			binary.BigEndian.PutUint32(buffer[traceHeaderSize+4*k:], math.Float32bits(at(trace, k)))
		}
		if _, err := w.Write(buffer); err != nil {
			return err
		}
	}
	return nil
}

// fileHeader returns the textual header, which is 40 cards of 80 characters in
// EBCDIC, and the binary one.
func (s WriteShot) fileHeader() writeHeader {
	cards := [40]string{
		"SYNTHETIC SHOT GATHER COMPUTED BY SWELL",
		fmt.Sprintf("SHOT %d, %d TRACES OF %d SAMPLES AT %g MICROSECONDS", s.Number, s.traces(), s.Samples, s.Microseconds),
		"SAMPLES ARE IEEE FLOATS, THE FIRST AT TIME 0",
		"X: SOURCE IN BYTES 73-76, RECEIVER IN 81-84, SCALAR IN 71-72",
		"Y IS THE ELEVATION: SOURCE IN BYTES 45-48, RECEIVER IN 41-44, SCALAR 69-70",
		"RECEIVER NAME IN BYTES 233-240, IF IT IS AT MOST 8 ASCII CHARACTERS",
		38: "SEG Y REV1",
		39: "END TEXTUAL HEADER",
	}
	if s.Vector {
		cards[6] = "TWO TRACES PER RECEIVER: X (CODE 14), THEN Y (CODE 12), POSITIVE UPWARD"
	}
	if s.Source == nil {
		cards[7] = "THERE IS NO SINGLE SOURCE, SO ITS POSITION AND THE OFFSETS ARE ZERO"
	}
	h := make(writeHeader, fileHeaderSize)
	for i, card := range cards {
		for k, r := range fmt.Sprintf("C%2d %-76.76s", i+1, card) {
			h[80*i+k], _ = charmap.CodePage037.EncodeRune(r) // It has all of ASCII.
		}
	}
	h.long(3201, 1) // job
	h.long(3205, 1) // line
	h.long(3209, 1) // reel
	h.short(3213, s.traces())
	h.short(3217, int(s.Microseconds))
	h.short(3221, s.Samples)
	h.short(3225, 5)      // IEEE floats
	h.short(3227, 1)      // fold
	h.short(3229, 1)      // sorted as recorded
	h.short(3255, 1)      // metres
	h.short(3501, 0x0100) // revision 1.0
	h.short(3503, 1)      // All traces have the same length.
	return h
}

func (s WriteShot) traceHeader(h writeHeader, trace int, divisor float64) {
	const seismic, vertical, inLine = 1, 12, 14
	receiver, kind := trace, seismic
	if s.Vector {
		receiver, kind = trace/2, [2]int{inLine, vertical}[trace%2]
	}
	scaled := func(v float64) int { return int(math.Round(v * divisor)) }
	scalar := -int(divisor) // A negative scalar divides.
	if divisor == 1 {
		scalar = 1
	}
	at := s.Receivers[receiver]
	h.long(1, trace+1)   // in the line
	h.long(5, trace+1)   // in the file
	h.long(9, s.Number)  // field record
	h.long(13, trace+1)  // in the field record
	h.long(17, s.Number) // source point
	h.short(29, kind)
	h.long(41, scaled(at[1]))
	h.short(69, scalar)
	h.short(71, scalar)
	h.long(81, scaled(at[0]))
	if s.Source != nil {
		h.long(37, int(math.Round(at[0]-s.Source[0]))) // No scalar applies to the offset.
		h.long(45, scaled(s.Source[1]))
		h.long(73, scaled(s.Source[0]))
	}
	h.short(89, 1) // Coordinates are lengths.
	h.short(115, s.Samples)
	h.short(117, int(s.Microseconds))
	// The standard leaves the last eight bytes to the writer.
	if name := s.Names[receiver]; len(name) <= 8 && !strings.ContainsFunc(name, func(r rune) bool { return r > '~' }) {
		copy(h[232:240], name)
	}
}
