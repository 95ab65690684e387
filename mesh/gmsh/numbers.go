package gmsh

import (
	"math"
	"strconv"
)

// Each method here reads text or binary as the file does, unless its name says
// which. The argument names the number for an error.

func (s *scanner) count(what string) uint64 { return s.unsigned(s.countSize, what) }

func (s *scanner) tag(what string) uint64 { return s.unsigned(s.tagSize, what) }

func (s *scanner) unsigned(size int, what string) uint64 {
	if s.order != nil {
		return s.binaryBits(size, what)
	}
	return s.textUnsigned(what)
}

func (s *scanner) integer(what string) int {
	if s.order != nil {
		return int(int32(s.binaryBits(4, what)))
	}
	return s.textInteger(what)
}

func (s *scanner) dimension() int { return s.checkDimension(s.integer("a dimension")) }

func (s *scanner) checkDimension(dim int) int {
	if dim < 0 || dim > 3 {
		s.fail("expected a dimension from 0 to 3, found %d", dim)
		return 0
	}
	return dim
}

func (s *scanner) coordinate() float64 {
	const what = "a coordinate"
	if s.order != nil {
		return math.Float64frombits(s.binaryBits(8, what))
	}
	word := s.word()
	if len(word) == 1 && word[0] == '0' {
		return 0
	}
	x, err := strconv.ParseFloat(string(word), 64)
	if err != nil || len(word) == maxWord {
		s.unexpected(word, what+" such as -1.5e3")
	}
	return x
}

// skip passes n numbers, which in binary have the given size.
func (s *scanner) skip(n uint64, size int, what string) {
	for range s.times(n) {
		if s.order != nil {
			s.binaryBits(size, what)
		} else if word := s.word(); len(word) == 0 || word[0] == '$' {
			s.unexpected(word, what)
		}
	}
}

func (s *scanner) binaryBits(size int, what string) uint64 {
	rest := s.ahead()
	s.start = s.offset()
	if len(rest) < size {
		s.unexpected(nil, what)
		return 0
	}
	s.next += size
	if size == 4 {
		return uint64(s.order.Uint32(rest))
	}
	return s.order.Uint64(rest)
}

func (s *scanner) textUnsigned(what string) uint64 {
	const safeDigits = 19
	var n uint64
	for i, c := range s.skipSpace() {
		if isSpace(c) {
			s.next += i
			return n
		}
		if c-'0' > 9 || i == safeDigits {
			break
		}
		n = 10*n + uint64(c-'0')
	}
	word := s.word()
	n, err := strconv.ParseUint(string(word), 10, 64)
	if err != nil {
		s.unexpected(word, what+" in plain digits")
		return 0
	}
	return n
}

func (s *scanner) textInteger(what string) int {
	word := s.word()
	n, err := strconv.Atoi(string(word))
	if err != nil {
		s.unexpected(word, what+" in plain digits")
		return 0
	}
	return n
}
