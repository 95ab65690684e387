// Package strips describes symmetric matrices whose products are handed over strip by
// strip, so that a time step can use each while it is in the cache.
package strips

import (
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
)

// A Layout is the order in which a matrix wants its vectors. Places that no unknown
// has are padding, which is zero in every vector.
type Layout struct {
	Place  []int32 // of each unknown
	Starts []int   // of each strip, and then the length of a vector
}

// Len returns the length of a vector.
func (l *Layout) Len() int { return l.Starts[len(l.Starts)-1] }

// Strips returns the number of strips.
func (l *Layout) Strips() int { return len(l.Starts) - 1 }

// Find returns the strip that has a place, and the offset of the place in it.
func (l *Layout) Find(place int32) (strip int, offset int32) {
	next, _ := slices.BinarySearch(l.Starts, int(place)+1)
	return next - 1, place - int32(l.Starts[next-1])
}

// Arranged returns x in the order of l. Nil stands for zero.
func Arranged[F num.Float](l *Layout, x []F) []F {
	arranged := simd.Aligned[F](l.Len())
	for i, v := range x {
		arranged[l.Place[i]] = v
	}
	return arranged
}

// A Matrix is a symmetric matrix in a [Layout] of its choice. It is immutable and
// safe to share.
type Matrix[F num.Float] interface {
	Layout() *Layout
	// NewProduct returns the storage and the workers for the products of one goroutine,
	// which must close its team.
	NewProduct() Product[F]
	// Rows returns the rows at the given places, with places as columns.
	Rows(places []int32) *csr.Matrix[float64]
}

// A Product multiplies by a matrix, without allocating.
type Product[F num.Float] interface {
	// Apply calls use once for each strip of y = A x, from several goroutines. Use may
	// overwrite its y, but must not change x. Up to three vectors that it works on may
	// be named, so that their strips are in the cache by then.
	Apply(x []F, use func(strip int, y []F), touched ...[]F)
	// Team returns the workers, for other loops between products.
	Team() *parallel.Team
	// PartOf returns the part of the team that hands over a strip.
	PartOf(strip int) int
}

// Mul sets y = A x for vectors in the layout l of A. It allocates a little.
func Mul[F num.Float](p Product[F], l *Layout, y, x []F) {
	p.Apply(x, func(strip int, values []F) { copy(y[l.Starts[strip]:], values) })
}

// A Table holds items that each belong to a place, by strip.
type Table[T any] struct {
	starts []int32
	items  []Item[T]
}

// An Item is a value at an offset in its strip.
type Item[T any] struct {
	Offset int32
	Value  T
}

// NewTable returns the table of values[k] at places[k]. Each strip keeps their order.
func NewTable[T any](l *Layout, places []int32, values []T) Table[T] {
	next := make([]int32, l.Strips()+2)
	for _, place := range places {
		strip, _ := l.Find(place)
		next[strip+2]++
	}
	for strip := range l.Strips() {
		next[strip+2] += next[strip+1]
	}
	items := make([]Item[T], len(places))
	for k, place := range places {
		strip, offset := l.Find(place)
		items[next[strip+1]] = Item[T]{offset, values[k]}
		next[strip+1]++
	}
	return Table[T]{next[:l.Strips()+1], items}
}

// In returns the items of a strip.
func (t *Table[T]) In(strip int) []Item[T] { return t.items[t.starts[strip]:t.starts[strip+1]] }
