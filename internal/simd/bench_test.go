package simd

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
)

// measure times a call of so many multiply-adds at each level.
func measure[F num.Float](b *testing.B, size string, work int, call func()) {
	for _, name := range Levels() {
		b.Run(fmt.Sprintf("%s/%s/%s", num.Name[F](), size, name), func(b *testing.B) {
			defer Limit(name)()
			for b.Loop() {
				call()
			}
			b.ReportMetric(2*float64(work)*float64(b.N)/float64(b.Elapsed()), "Gflop/s")
		})
	}
}

func random[F num.Float](n int) []F { return prop.Vector[F](rand.New(rand.NewPCG(1, 2)), n) }

func BenchmarkVector(b *testing.B)    { benchVector[float32](b); benchVector[float64](b) }
func BenchmarkSubMul(b *testing.B)    { benchSubMul[float32](b); benchSubMul[float64](b) }
func BenchmarkPanelRow(b *testing.B)  { benchPanelRow[float32](b); benchPanelRow[float64](b) }
func BenchmarkSymBlocks(b *testing.B) { benchSymBlocks[float32](b); benchSymBlocks[float64](b) }

func benchVector[F num.Float](b *testing.B) {
	const n = 1000
	next, x, v, y, w := random[F](n), random[F](n), random[F](n), random[F](n), random[F](n)
	measure[F](b, "Axpy", n, func() { Axpy(y, 0.5, x) })
	measure[F](b, "Dot", n, func() { Dot(x, y) })
	measure[F](b, "Advance", 3*n/2, func() { Advance(next, x, v, y, w) })
}

func benchSubMul[F num.Float](b *testing.B) {
	for _, n := range []int{21, 64} {
		x, y, c := random[F](n*n), random[F](n*n), random[F](n*n)
		measure[F](b, fmt.Sprint("n=", n), n*n*n, func() { SubMul(n, n, n, x, n, y, n, c, n) })
	}
}

func benchPanelRow[F num.Float](b *testing.B) {
	const n = 30
	cols, vals, panel := make([]int32, n), random[F](n), make([][PanelWidth]F, n)
	for k := range cols {
		cols[k], panel[k] = int32(7*k%n), [PanelWidth]F(random[F](PanelWidth))
	}
	var dst [PanelWidth]F
	measure[F](b, fmt.Sprint("n=", n), n*PanelWidth, func() { PanelRow(&dst, cols, vals, cols, panel) })
}

func benchSymBlocks[F num.Float](b *testing.B) {
	for _, size := range []struct{ rows, perRow int }{{1000, 4}, {2000, 30}, {40000, 30}} {
		start, col := []int32{0}, []int32(nil)
		for r := range size.rows {
			for p := 1; p < size.perRow; p++ {
				col = append(col, int32((r+p+p/6*50)%size.rows))
			}
			col = append(col, int32(r))
			start = append(start, int32(len(col)-1), int32(len(col)))
		}
		blocks := num.Filled(len(col), [16]F(random[F](16)))
		y, x := random[F](4*size.rows), random[F](4*size.rows)
		measure[F](b, fmt.Sprintf("%dx%d", size.rows, size.perRow), 32*len(col)-16*size.rows, func() {
			SymBlocks(y, x, 0, start, col, blocks, false)
		})
	}
}

func BenchmarkElements(b *testing.B) { benchElements[float32](b); benchElements[float64](b) }

func benchElements[F num.Float](b *testing.B) {
	const triangles = 16
	lanes := Lanes[F]()
	for _, nodes := range []int{7, 12, 18} {
		shared := nodes * 2 / 5
		size, cells := (triangles*(nodes-shared)+shared)*lanes, make([]int32, triangles*nodes)
		for i := range cells {
			cells[i] = int32(i - i/nodes*shared)
		}
		y, x, matrix := Aligned[F](size), Aligned[F](size), Aligned[F](nodes*nodes*lanes)
		measure[F](b, fmt.Sprint("nodes=", nodes), triangles*lanes*(nodes-1)*(nodes-1), func() {
			AddElements(&Operand[F]{Y: y, Inside: x}, matrix, Cells{cells, nodes}, &Streams[F]{&x[0], &x[0], &x[0], &x[0]})
		})
	}
}
