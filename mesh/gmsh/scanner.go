package gmsh

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"iter"
)

const (
	bufferSize = 32 << 10
	maxWord    = 1 << 10 // also the longest name
)

// A scanner streams the words and numbers of a file. It keeps its first error,
// and from then on behaves as at the end of the input.
type scanner struct {
	in     io.Reader // nil once it is exhausted
	buffer []byte
	next   int   // the first unread byte in buffer
	passed int64 // the bytes before buffer
	err    error

	line    int64
	afterCR int64 // the offset that follows the latest carriage return
	start   int64 // the offset of the latest item

	order     binary.ByteOrder // nil in a text file
	countSize int              // the bytes in a binary count
	tagSize   int              // the bytes in a binary tag of a node or an element
}

func newScanner(in io.Reader) scanner {
	return scanner{in: in, buffer: make([]byte, 0, bufferSize), line: 1, afterCR: -1}
}

// A place is a line if it is positive, and otherwise minus a byte offset.
type place int64

func (at place) String() string {
	if at > 0 {
		return fmt.Sprintf("line %d", int64(at))
	}
	return fmt.Sprintf("byte %d", -int64(at))
}

// last returns the place of the latest item.
func (s *scanner) last() place {
	if s.order != nil {
		return place(-s.start)
	}
	return place(s.line)
}

func (s *scanner) offset() int64 { return s.passed + int64(s.next) }

func errorAt(at place, kind error, format string, args ...any) error {
	return fmt.Errorf("%w: %v: %s", kind, at, fmt.Sprintf(format, args...))
}

func (s *scanner) failAt(at place, kind error, format string, args ...any) {
	s.stop(errorAt(at, kind, format, args...))
}

// fail reports the latest item as malformed.
func (s *scanner) fail(format string, args ...any) { s.failAt(s.last(), ErrFormat, format, args...) }

// unexpected reports that word stands where something else belongs.
func (s *scanner) unexpected(word []byte, wanted string) {
	if len(word) == 0 {
		s.fail("the file is cut short: it ends where %s belongs", wanted)
		return
	}
	s.fail("expected %s, found %.40q", wanted, word)
}

func (s *scanner) stop(err error) {
	if s.err == nil {
		s.err, s.in, s.next = err, nil, len(s.buffer)
	}
}

// times yields n times, or until there is an error.
func (s *scanner) times(n uint64) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for i := uint64(0); i < n && s.err == nil; i++ {
			if !yield(i) {
				return
			}
		}
	}
}

// ahead returns the unread bytes at hand: at least maxWord, or all that remain.
// They are valid until the next call.
func (s *scanner) ahead() []byte {
	if len(s.buffer)-s.next < maxWord {
		s.refill()
	}
	return s.buffer[s.next:]
}

func (s *scanner) refill() {
	if s.in == nil {
		return
	}
	s.passed += int64(s.next)
	s.buffer, s.next = s.buffer[:copy(s.buffer, s.buffer[s.next:])], 0
	for s.in != nil && len(s.buffer) < maxWord {
		n, err := s.in.Read(s.buffer[len(s.buffer):cap(s.buffer)])
		s.buffer = s.buffer[:len(s.buffer)+n]
		if err == io.EOF {
			s.in = nil
		} else if err != nil {
			s.stop(err)
		}
	}
}

// isSpace includes the end mark of DOS.
func isSpace(c byte) bool { return c == ' ' || c-'\t' < 5 || c == 0x1a }

// skipSpace moves to the next word and returns what is ahead.
func (s *scanner) skipSpace() []byte {
	for {
		rest := s.ahead()
		if len(rest) == 0 || !isSpace(rest[0]) {
			s.start = s.offset()
			return rest
		}
		switch {
		case rest[0] == '\r':
			s.line++
			s.afterCR = s.offset() + 1
		case rest[0] == '\n' && s.offset() != s.afterCR:
			s.line++
		}
		s.next++
	}
}

// word returns the next word, which is empty at the end of the input.
func (s *scanner) word() []byte {
	rest, n := s.skipSpace(), 0
	for n < min(len(rest), maxWord) && !isSpace(rest[n]) {
		n++
	}
	s.next += n
	return rest[:n]
}

// restOfLine moves to the end of the line and returns what it passed, trimmed.
func (s *scanner) restOfLine() []byte {
	rest, n := s.ahead(), 0
	for n < min(len(rest), maxWord) && rest[n] != '\n' && rest[n] != '\r' {
		n++
	}
	s.next += n
	if n == 0 {
		return nil
	}
	return bytes.TrimSpace(rest[:n])
}

// enterData passes the one line break that comes before binary data.
func (s *scanner) enterData() {
	if s.order != nil {
		s.restOfLine()
		rest := s.ahead()
		s.next += len(rest) - len(bytes.TrimPrefix(bytes.TrimPrefix(rest, []byte("\r")), []byte("\n")))
	}
}

// skipPast moves past marker, which starts with '$', and reports whether it was
// there. The bytes before it may be binary.
func (s *scanner) skipPast(marker []byte) bool {
	for rest := s.skipSpace(); len(rest) > 0; rest = s.skipSpace() {
		if rest[0] == '$' && bytes.EqualFold(rest[:min(len(rest), len(marker))], marker) {
			s.next += len(marker)
			return true
		}
		n := 1
		for n < len(rest) && rest[n] != '$' && rest[n] != '\n' && rest[n] != '\r' {
			n++
		}
		s.next += n
	}
	return false
}

// beginRecord returns the place of the node or element that comes next.
func (s *scanner) beginRecord() place {
	if s.order == nil {
		s.skipSpace()
	}
	s.start = s.offset()
	return s.last()
}

// endRecord checks that a record of text fills exactly its line, so that a
// missing number cannot shift those after it.
func (s *scanner) endRecord(at place, record string) {
	if s.order != nil {
		return
	}
	if s.last() != at {
		s.failAt(at, ErrFormat, "too few numbers for %s", record)
	} else if extra := s.restOfLine(); len(extra) > 0 {
		s.fail("%.40q is too much for %s", extra, record)
	}
}
