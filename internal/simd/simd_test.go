package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
)

// Operands hold small integers, so that every level must give the oracle's
// result exactly, whatever its order of summation.
func integers[F num.Float](r *rand.Rand, n int) []F {
	x := make([]F, n)
	for i := range x {
		x[i] = F(r.IntN(17) - 8)
	}
	return x
}

// An arena lays operands out between guard zones.
type arena[F num.Float] struct {
	r      *rand.Rand
	memory []F
}

// A guard is no integer, so it shows both when read and when changed.
const guard, guardLength = 1000.3, 20

func newArena[F num.Float](t *rapid.T) *arena[F] {
	return &arena[F]{prop.Rand(t), append(make([]F, 0, 1<<14), num.Filled[F](guardLength, guard)...)}
}

func (a *arena[F]) vector(n int) []F { return a.matrix(1, n, n) }

// matrix has guards between its rows too.
func (a *arena[F]) matrix(rows, cols, stride int) []F {
	lo, hi := len(a.memory), len(a.memory)+max(0, (rows-1)*stride+cols)
	a.memory = a.memory[:hi+guardLength]
	for i := lo; i < len(a.memory); i++ {
		a.memory[i] = guard
	}
	for i := range rows {
		copy(a.memory[lo+i*stride:], integers[F](a.r, cols))
	}
	return a.memory[lo:hi:hi]
}

// compare checks that kernel, at each level, leaves all memory as oracle does.
func (a *arena[F]) compare(t *rapid.T, kernel, oracle func()) {
	before := slices.Clone(a.memory)
	oracle()
	want := slices.Clone(a.memory)
	for _, name := range Levels() {
		copy(a.memory, before)
		func() {
			defer Limit(name)()
			kernel()
		}()
		for i, v := range a.memory {
			if v != want[i] {
				t.Fatalf("%s: memory[%d] = %v, want %v", name, i, v, want[i])
			}
		}
	}
}

func TestLimit(t *testing.T) {
	best := Level()
	for _, name := range Levels() {
		restore := Limit(name)
		assert.Equal(t, name, Level())
		restore()
		assert.Equal(t, best, Level())
	}
	defer Limit("avx512")()
	assert.Equal(t, best, Level())
	assert.Panics(t, func() { Limit("neon") })
}

func TestShortOperandsPanic(t *testing.T) {
	long, short := make([]float64, 16), make([]float64, 15, 16)
	calls := map[string]func(){
		"Axpy":        func() { Axpy(short, 1, long) },
		"Scale":       func() { Scale(short, 1, long) },
		"Dot":         func() { Dot(long, short) },
		"Dot4":        func() { Dot4(short, 4, long[:4]) },
		"Advance":     func() { Advance(long, long, long, long, short) },
		"Weigh":       func() { Weigh(long, short, long) },
		"SubMul A":    func() { SubMul(4, 4, 4, short, 4, long, 4, long, 4) },
		"SubMul B":    func() { SubMul(4, 4, 4, long, 4, short, 4, long, 4) },
		"SubMul C":    func() { SubMul(4, 4, 4, long, 4, long, 4, short, 4) },
		"SubMulUpper": func() { SubMulUpper(4, 4, 4, long, 4, long, 4, short, 4) },
		"Eliminate":   func() { Eliminate(4, long[:4], long, long, 4, short, 4) },
		"PanelRow":    func() { PanelRow(new([PanelWidth]float64), make([]int32, 16), short, nil, nil) },
		"SymBlocks":   func() { SymBlocks(short, long, 3, []int32{0, 0, 0}, nil, nil, false) },
	}
	for name, call := range calls {
		assert.Panics(t, call, name)
	}
}

func TestKernelsDoNotAllocate(t *testing.T) {
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		var x, y [16]float32
		Axpy(y[:], Dot(x[:], y[:]), x[:])
		s, _, _, _ := Dot4(x[:], 4, y[:4])
		Scale(y[:], s, x[:])
		SubMul(4, 4, 4, x[:], 4, x[:], 4, y[:], 4)
	}))
}

func TestDotKeepsFullPrecision(t *testing.T) {
	x := num.Filled(37, 1+0x1p-40)
	require.InDelta(t, 37*(1+0x1p-39), Dot(x, x), 1e-13)
	x[36] = math.Inf(1)
	require.Equal(t, math.Inf(1), Dot(x, x))
}
