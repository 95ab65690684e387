// Package simd holds the vector kernels. Each has a twin in Go, which runs on
// other processors and under the purego tag. The levels round differently.
//
// Assembly cannot be preempted, so callers cut long work into short calls. It
// is written by the program in gen.
package simd

//go:generate go run -C gen .

import (
	"slices"
	"unsafe"

	"github.com/swell/swell/internal/base/num"
)

const (
	levelGo = iota
	levelAVX2
	levelAVX512
)

var (
	levelNames = []string{levelGo: "go", levelAVX2: "avx2", levelAVX512: "avx512"}
	level      = bestLevel()
)

// Level names the kernels in use: "go", "avx2" or "avx512".
func Level() string { return levelNames[level] }

// Levels names the levels that this processor and build have, lowest first.
func Levels() []string { return slices.Clone(levelNames[:bestLevel()+1]) }

// Limit selects the named level, or the best below it that the processor has,
// until restore is called. It is for tests and benchmarks: no kernel may be
// running at either moment.
func Limit(name string) (restore func()) {
	limit := slices.Index(levelNames, name)
	if limit < 0 {
		panic("simd: unknown level " + name)
	}
	previous := level
	level = min(limit, bestLevel())
	return func() { level = previous }
}

// variant tells an assembly kernel which of its four bodies to run.
func variant[F num.Float]() int {
	if num.Single[F]() {
		return 2 * (level - levelAVX2)
	}
	return 2*(level-levelAVX2) + 1
}

// data and pointer hide the precision from the assembly's declarations.
func data[T any](s []T) *byte { return (*byte)(unsafe.Pointer(unsafe.SliceData(s))) }

func pointer[T any](p *T) *byte { return (*byte)(unsafe.Pointer(p)) }

// need panics unless ok.
func need(ok bool) {
	if !ok {
		panic("simd: operand of the wrong size")
	}
}

// fits reports whether a matrix with at least one row lies within length numbers.
func fits(length, rows, cols, stride int) bool {
	return stride >= 0 && (rows-1)*stride+cols <= length
}
