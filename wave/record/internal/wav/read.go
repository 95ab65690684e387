// Package wav reads and writes uncompressed WAV files.
package wav

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// The format tags.
const (
	tagPCM        = 1
	tagFloat      = 3
	tagExtensible = 0xfffe
)

// guidTail follows the format tag in the subformat of an extensible file.
const guidTail = "\x00\x00\x00\x00\x10\x00\x80\x00\x00\xaa\x00\x38\x9b\x71"

var little = binary.LittleEndian

// A Sound is a view of the samples in a file.
type Sound struct {
	Rate             float64
	Channels, Frames int

	data  []byte
	width int // the bytes of a sample
	float bool
}

// Is reports whether data starts like a WAV file or one of its relatives.
func Is(data []byte) bool { return len(data) >= 12 && string(data[8:12]) == "WAVE" }

// Parse finds the format and the samples of a file for which [Is] holds.
func Parse(data []byte) (*Sound, error) {
	if string(data[:4]) != "RIFF" {
		return nil, fmt.Errorf("it is a %q file; save it as a plain WAV file", data[:4])
	}
	var format, samples []byte
	for rest := data[12:]; len(rest) >= 8 && (format == nil || samples == nil); {
		id, size := string(rest[:4]), int64(little.Uint32(rest[4:]))
		rest = rest[8:]
		// A program that writes to a pipe cannot know the size, and gives one near 2 or 4 GiB.
		const unknownSize = 0x7fff0000
		if id == "data" && size >= unknownSize {
			size = int64(len(rest))
		}
		if size > int64(len(rest)) {
			return nil, fmt.Errorf("it is cut short: the chunk %q has %d of its %d bytes", id, len(rest), size)
		}
		switch id {
		case "fmt ":
			format = rest[:size]
		case "data":
			samples = rest[:size]
		}
		rest = rest[min(size+size%2, int64(len(rest))):] // Chunks start at even offsets.
	}
	if len(format) < 16 || samples == nil {
		return nil, errors.New("it lacks a whole format chunk or a data chunk; save it again")
	}
	return newSound(format, samples)
}

func newSound(format, samples []byte) (*Sound, error) {
	tag, frame, bits := little.Uint16(format), int(little.Uint16(format[12:])), int(little.Uint16(format[14:]))
	if tag == tagExtensible && len(format) >= 40 && string(format[26:40]) == guidTail {
		tag = little.Uint16(format[24:])
	}
	s := &Sound{
		Rate: float64(little.Uint32(format[4:])), Channels: int(little.Uint16(format[2:])),
		data: samples, width: (bits + 7) / 8, float: tag == tagFloat,
	}
	switch {
	case tag != tagPCM && tag != tagFloat:
		return nil, fmt.Errorf("it is compressed, with the format tag %#x; save it as PCM or floating point", tag)
	case s.float && bits != 32 && bits != 64, !s.float && (bits < 1 || bits > 32):
		return nil, fmt.Errorf("its samples have %d bits; save it as PCM of up to 32 bits, or floating point of 32 or 64", bits)
	case s.Rate == 0 || s.Channels == 0 || frame != s.Channels*s.width:
		return nil, fmt.Errorf("its header is inconsistent, with %d channels of %d bits in frames of %d bytes at %g Hz; save it again", s.Channels, bits, frame, s.Rate)
	}
	s.Frames = len(samples) / frame
	return s, nil
}

// At returns a sample. The full scale of whole numbers is 1.
func (s *Sound) At(frame, channel int) float64 {
	b := s.data[(frame*s.Channels+channel)*s.width:][:s.width]
	switch {
	case s.float && s.width == 4:
		return float64(math.Float32frombits(little.Uint32(b)))
	case s.float:
		return math.Float64frombits(little.Uint64(b))
	case s.width == 1: // Only these are unsigned.
		return (float64(b[0]) - 128) / 128
	}
	var word [4]byte
	copy(word[4-s.width:], b)
	return float64(int32(little.Uint32(word[:]))) / (1 << 31)
}
