package gmsh

import (
	"fmt"
	"io"

	"github.com/swell/swell/mesh"
)

// A boundedReader fails once it has read more than its limit.
type boundedReader struct {
	in          io.Reader
	read, limit int64
}

func (b *boundedReader) Read(buffer []byte) (int, error) {
	n, err := b.in.Read(buffer)
	if b.read += int64(n); b.read > b.limit {
		return 0, tooManyBytes(b.read, b.limit)
	}
	return n, err
}

func tooManyBytes(size, limit int64) error {
	return fmt.Errorf("file %w: it has %d bytes or more, and the limit is %d; use a coarser mesh or raise MaxBytes",
		mesh.ErrTooLarge, size, limit)
}

// A limit bounds the number of nodes or of elements.
type limit struct {
	items, setting string
	most, taken    uint64
}

func newLimit(items, setting string, most int) limit {
	return limit{items: items, setting: setting, most: uint64(min(max(most, 0), mesh.MaxTriangles))}
}

// announce fails unless n more items are within the limit.
func (s *scanner) announce(l *limit, n uint64) {
	if n > l.most-l.taken {
		s.failAt(s.last(), mesh.ErrTooLarge, "the file announces %.0f %s, and the limit is %d; use a coarser mesh or raise %s",
			float64(l.taken)+float64(n), l.items, l.most, l.setting)
	}
}

// take counts n items toward the limit.
func (s *scanner) take(l *limit, n uint64) {
	if s.announce(l, n); s.err == nil {
		l.taken += n
	}
}
