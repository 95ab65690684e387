package gmsh

import "iter"

const chunkSize = 256

// A list grows with what has been read, never from a count in the file. Unlike
// a slice, it does so without copying.
type list[T any] struct {
	chunks []*[chunkSize]T
	len    int32
}

// add appends item and returns its index.
func (l *list[T]) add(item T) int32 {
	if l.len%chunkSize == 0 {
		l.chunks = append(l.chunks, new([chunkSize]T))
	}
	*l.at(l.len) = item
	l.len++
	return l.len - 1
}

func (l *list[T]) at(i int32) *T { return &l.chunks[uint32(i)/chunkSize][uint32(i)%chunkSize] }

func (l *list[T]) all() iter.Seq2[int32, *T] {
	return func(yield func(int32, *T) bool) {
		for i := range l.len {
			if !yield(i, l.at(i)) {
				return
			}
		}
	}
}
