// Package sample decodes the binary numbers of data files.
package sample

import "math"

// A Kind is a way to store a number in bits.
type Kind int

// The kinds of number.
const (
	Signed   Kind = iota // in two's complement, of 1 to 8 bytes
	Unsigned             // of 1 to 8 bytes
	IEEE                 // floating point, of 2, 4 or 8 bytes
	IBM                  // hexadecimal floating point, of 4 bytes
)

// An Encoding says how a file stores each number.
type Encoding struct {
	Kind      Kind
	Size      int // in bytes
	BigEndian bool
}

// Decode returns the number at the start of b.
func (e Encoding) Decode(b []byte) float64 {
	var bits uint64
	for i, digit := range b[:e.Size] {
		if e.BigEndian {
			i = e.Size - 1 - i
		}
		bits |= uint64(digit) << (8 * i)
	}
	switch {
	case e.Kind == Unsigned:
		return float64(bits)
	case e.Kind == Signed:
		unused := 64 - 8*e.Size
		return float64(int64(bits<<unused) >> unused)
	case e.Kind == IBM:
		// A sign, a power of 16 in excess of 64, and a fraction of 24 bits.
		return sign(bits>>31) * math.Ldexp(float64(bits&0xffffff), 4*(int(bits>>24&0x7f)-64)-24)
	case e.Size == 2:
		return sign(bits>>15) * half(int(bits>>10&0x1f), float64(bits&0x3ff))
	case e.Size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

func sign(bit uint64) float64 { return 1 - 2*float64(bit) }

// half returns the magnitude of a number in half precision.
func half(exponent int, fraction float64) float64 {
	switch {
	case exponent == 0:
		return math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		return math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(1)
	}
	return math.NaN()
}
