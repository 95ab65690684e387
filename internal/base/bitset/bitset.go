// Package bitset sorts a few distinct indices out of a large range, at a cost
// that follows their number.
package bitset

import (
	"math/bits"
	"slices"
)

// A Set collects indices. The zero value is an empty set with no room.
type Set struct {
	words []uint64
	used  []int32 // the words that are not zero
}

// Reserve makes room for the indices below n.
func (s *Set) Reserve(n int) {
	if missing := (n+63)/64 - len(s.words); missing > 0 {
		s.words = append(s.words, make([]uint64, missing)...)
	}
}

// Add puts i in the set.
func (s *Set) Add(i int32) {
	word := &s.words[i>>6]
	if *word == 0 {
		s.used = append(s.used, i>>6)
	}
	*word |= 1 << (i & 63)
}

// Drain appends the members to dst, ascending, and empties the set.
func (s *Set) Drain(dst []int32) []int32 {
	slices.Sort(s.used)
	for _, w := range s.used {
		for word := s.words[w]; word != 0; word &= word - 1 {
			dst = append(dst, w<<6+int32(bits.TrailingZeros64(word)))
		}
		s.words[w] = 0
	}
	s.used = s.used[:0]
	return dst
}
