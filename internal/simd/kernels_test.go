package simd

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
)

func TestVectorKernels(t *testing.T) { prop.Check(t, vectorKernels[float32], vectorKernels[float64]) }
func TestSubMul(t *testing.T)        { prop.Check(t, subMuls[float32], subMuls[float64]) }
func TestEliminate(t *testing.T)     { prop.Check(t, eliminates[float32], eliminates[float64]) }
func TestPanelRow(t *testing.T)      { prop.Check(t, panelRows[float32], panelRows[float64]) }
func TestSymBlocks(t *testing.T)     { prop.Check(t, symBlocks[float32], symBlocks[float64]) }

// eachWidth runs check for a spread of lengths, which the draws shift over
// every remainder.
func eachWidth[F num.Float](t *rapid.T, check func(mem *arena[F], n int)) {
	for n := rapid.IntRange(0, 12).Draw(t, "n"); n < 150; n += 13 {
		check(newArena[F](t), n)
	}
}

func vectorKernels[F num.Float](t *rapid.T) {
	eachWidth(t, func(mem *arena[F], n int) {
		next, x, v, y, w := mem.vector(n), mem.vector(n), mem.vector(n), mem.vector(n), mem.vector(n)
		a, sums := mem.matrix(4, n, n+3), mem.vector(5)
		compare := func(kernel func(), entry func(i int)) {
			clear(sums)
			copy(y, integers[F](mem.r, n))
			mem.compare(t, kernel, func() {
				for i := range n {
					entry(i)
				}
			})
		}
		compare(func() { Axpy(y, 3, x) }, func(i int) { y[i] += 3 * x[i] })
		compare(func() { Scale(y, 3, x) }, func(i int) { y[i] = 3 * x[i] })
		compare(func() { Scale(y, -2, y) }, func(i int) { y[i] *= -2 })
		compare(func() { sums[4] = Dot(x, y) }, func(i int) { sums[4] += x[i] * y[i] })
		compare(func() { sums[0], sums[1], sums[2], sums[3] = Dot4(a, n+3, x) }, func(i int) {
			for row := range 4 {
				sums[row] += a[row*(n+3)+i] * x[i]
			}
		})
		compare(func() { AddProduct(y, x, -2, w, y) }, func(i int) { y[i] = x[i] - 2*w[i]*y[i] })
		compare(func() { Weigh(next, y, w) }, func(i int) { next[i], y[i] = w[i]*y[i], 0 })
		compare(func() { Advance(next, x, v, y, w) }, func(i int) {
			v[i] -= w[i] * y[i]
			next[i], y[i] = x[i]+v[i], 0
		})
	})
}

func subMuls[F num.Float](t *rapid.T) {
	eachWidth(t, func(mem *arena[F], n int) {
		m, k := mem.r.IntN(16), mem.r.IntN(11)
		lda, ldb, ldc := m+mem.r.IntN(3), n+mem.r.IntN(3), n+mem.r.IntN(3)
		a, b, c := mem.matrix(k, m, lda), mem.matrix(k, n, ldb), mem.matrix(m, n, ldc)
		oracle := func() {
			for i := range m {
				for j := range n {
					for p := range k {
						c[i*ldc+j] -= a[p*lda+i] * b[p*ldb+j]
					}
				}
			}
		}
		mem.compare(t, func() { SubMul(m, n, k, a, lda, b, ldb, c, ldc) }, oracle)

		m = min(m, n)
		clearLower := func() {
			for i := range m {
				clear(c[i*ldc:][:i])
			}
		}
		mem.compare(t,
			func() { SubMulUpper(m, n, k, a, lda, b, ldb, c, ldc); clearLower() },
			func() { oracle(); clearLower() })
	})
}

func eliminates[F num.Float](t *rapid.T) {
	eachWidth(t, func(mem *arena[F], n int) {
		m, lda, ldw := 1+mem.r.IntN(4), n+4, n+mem.r.IntN(3)
		inverse, u, a, w := mem.vector(m), mem.matrix(m, m, lda), mem.matrix(m, n, lda), mem.matrix(m, n, ldw)
		mem.compare(t, func() { Eliminate(n, inverse, u, a, lda, w, ldw) }, func() {
			for i := range m {
				for j := range n {
					w[i*ldw+j] = a[i*lda+j]
					for p := range i {
						w[i*ldw+j] -= u[p*lda+i] * w[p*ldw+j]
					}
					a[i*lda+j] = inverse[i] * w[i*ldw+j]
				}
			}
		})
	})
}

func (a *arena[F]) indices(n, limit int) []int32 {
	list := make([]int32, n)
	for i := range list {
		list[i] = int32(a.r.IntN(limit))
	}
	return list
}

func panelRows[F num.Float](t *rapid.T) {
	mem, n := newArena[F](t), rapid.IntRange(0, 23).Draw(t, "n")
	panel := make([][PanelWidth]F, 7)
	for i := range panel {
		panel[i] = [PanelWidth]F(integers[F](mem.r, PanelWidth))
	}
	cols, slot := mem.indices(n, 20), mem.indices(20, len(panel))
	dst, vals := mem.vector(PanelWidth), mem.vector(n)
	mem.compare(t, func() { PanelRow((*[PanelWidth]F)(dst), cols, vals, slot, panel) }, func() {
		clear(dst)
		for k, col := range cols {
			for j := range dst {
				dst[j] += vals[k] * panel[slot[col]][j]
			}
		}
	})
}

func symBlocks[F num.Float](t *rapid.T) {
	const size = 12
	mem := newArena[F](t)
	first, rows := rapid.IntRange(0, 4).Draw(t, "first"), rapid.IntRange(0, 8).Draw(t, "rows")
	col := mem.indices(mem.r.IntN(3), size)
	start := []int32{int32(len(col))}
	for r := range rows {
		for _, j := range mem.indices(mem.r.IntN(5), size-1) {
			col = append(col, (int32(first+r+1)+j)%size)
		}
		start = append(start, int32(len(col)))
		col = append(col, mem.indices(mem.r.IntN(4), size)...)
		start = append(start, int32(len(col)))
	}
	blocks := make([][16]F, len(col))
	for p := range blocks {
		blocks[p] = [16]F(integers[F](mem.r, 16))
	}
	y, x := mem.vector(4*size), mem.vector(4*size)
	stream := rapid.Bool().Draw(t, "stream")
	mem.compare(t, func() { SymBlocks(y, x, first, start, col, blocks, stream) }, func() {
		for r := range rows {
			for p := start[2*r]; p < start[2*r+2]; p++ {
				for e, v := range blocks[p] {
					i, j := 4*(first+r)+e/4, 4*int(col[p])+e%4
					y[i] += v * x[j]
					if p < start[2*r+1] {
						y[j] += v * x[i]
					}
				}
			}
		}
	})
}

func TestAddSlices(t *testing.T) { prop.Check(t, addSlices[float32], addSlices[float64]) }

func addSlices[F num.Float](t *rapid.T) {
	const size = 40
	mem, rows := newArena[F](t), rapid.IntRange(0, 8).Draw(t, "rows")
	start := []int32{int32(mem.r.IntN(3))}
	for r := range rows {
		start = append(start, start[r]+int32(mem.r.IntN(5)))
	}
	entries := make([]Slice[F], start[rows])
	for p := range entries {
		entries[p] = Slice[F]{[4]int32(mem.indices(4, size)), [4]F(integers[F](mem.r, 4))}
	}
	y, x := mem.vector(4*rows), mem.vector(size)
	mem.compare(t, func() { AddSlices(y, x, start, entries) }, func() {
		for i := range y {
			for _, s := range entries[start[i/4]:start[i/4+1]] {
				y[i] += s.Val[i%4] * x[s.Col[i%4]]
			}
		}
	})
}

func TestAddElements(t *testing.T) { prop.Check(t, addsElements[float32], addsElements[float64]) }

func addsElements[F num.Float](t *rapid.T) {
	const stored = 25
	mem, lanes := newArena[F](t), Lanes[F]()
	nodes := rapid.SampledFrom([]int{7, 12, 18}).Draw(t, "nodes")
	y, x, matrix := mem.vector(stored*lanes), mem.vector(stored*lanes), mem.vector(nodes*(nodes-1)/2*lanes)
	cells := mem.cells(nodes, stored)
	mem.compare(t, func() { AddElements(mem.operand(y, x), matrix, Cells{cells, nodes}, new(Streams[F])) }, func() {
		for cell := range slices.Chunk(cells, nodes) {
			for lane := range lanes {
				at := func(a int) int { return int(cell[a])*lanes + lane }
				for a := 1; a < nodes; a++ {
					for b := 1; b < nodes; b++ {
						row, column := max(a, b)-1, min(a, b)-1
						force := matrix[(row*(row+1)/2+column)*lanes+lane] * (x[at(b)] - x[at(0)])
						y[at(a)], y[at(0)] = y[at(a)]+force, y[at(0)]-force
					}
				}
			}
		}
	})
}

func TestAddCoupling(t *testing.T) { prop.Check(t, addsCoupling[float32], addsCoupling[float64]) }

func addsCoupling[F num.Float](t *rapid.T) {
	const stored = 25
	mem, lanes := newArena[F](t), Lanes[F]()
	nodes := rapid.SampledFrom([]int{7, 12, 18}).Draw(t, "nodes")
	y, x, matrix := mem.vector(2*stored*lanes), mem.vector(2*stored*lanes), mem.vector((nodes-1)*(nodes-1)*lanes)
	cells := mem.cells(nodes, stored)
	mem.compare(t, func() {
		AddCoupling(mem.operand(y, x[:stored*lanes]), mem.operand(y[stored*lanes:], x[stored*lanes:]), matrix, Cells{cells, nodes})
	}, func() {
		for cell := range slices.Chunk(cells, nodes) {
			for i := range matrix {
				a, b := 1+i/lanes/(nodes-1), 1+i/lanes%(nodes-1)
				at := func(component, a int) int { return (component*stored+int(cell[a]))*lanes + i%lanes }
				force, back := matrix[i]*(x[at(1, b)]-x[at(1, 0)]), matrix[i]*(x[at(0, a)]-x[at(0, 0)])
				y[at(0, a)], y[at(0, 0)] = y[at(0, a)]+force, y[at(0, 0)]-force
				y[at(1, b)], y[at(1, 0)] = y[at(1, b)]+back, y[at(1, 0)]-back
			}
		}
	})
}

// operand has the first nodes of x in an array of their own.
func (a *arena[F]) operand(y, x []F) *Operand[F] {
	border := 9 * Lanes[F]()
	return &Operand[F]{y, slices.Clone(x[:border]), x[border:]}
}

func (a *arena[F]) cells(nodes, stored int) (cells []int32) {
	for range a.r.IntN(4) {
		for _, node := range a.r.Perm(stored)[:nodes] {
			cells = append(cells, int32(node))
		}
	}
	return cells
}

func TestRuns(t *testing.T) { prop.Check(t, movesRuns[float32], movesRuns[float64]) }

func movesRuns[F num.Float](t *rapid.T) {
	mem, lanes, length := newArena[F](t), Lanes[F](), rapid.IntRange(ShortestRun, 31).Draw(t, "length")
	nodes, runs, starts := mem.vector(length*lanes), mem.vector(lanes*(length+1)), make([]int32, lanes)
	places := make([]int, len(nodes))
	for lane, slot := range mem.r.Perm(lanes) {
		start, backward := slot*(length+1), mem.r.IntN(2)
		starts[lane] = int32(start ^ -backward)
		for i := range length {
			places[i*lanes+lane] = start + [2]int{i, length - 1 - i}[backward]
		}
	}
	mem.compare(t, func() { GatherRuns(nodes, runs, starts) }, func() {
		for entry, place := range places {
			nodes[entry] = runs[place]
		}
	})
	copy(nodes, integers[F](mem.r, len(nodes)))
	mem.compare(t, func() { ScatterRuns(runs, nodes, starts) }, func() {
		for entry, place := range places {
			runs[place] = nodes[entry]
		}
	})
}

func TestRecurrence(t *testing.T) { prop.Check(t, recurs[float32], recurs[float64]) }

func recurs[F num.Float](t *rapid.T) {
	mem, lanes := newArena[F](t), Lanes[F]()
	n := lanes * rapid.IntRange(0, 5).Draw(t, "vectors")
	weights := func() [mostLanes]F { return [mostLanes]F(integers[F](mem.r, mostLanes)) }
	r := Recurrence[F]{weights(), [2][mostLanes]F{weights(), weights()}, 3, -2}
	x, twice, state := mem.vector(n), mem.vector(n), mem.vector(2*n)
	mem.compare(t, func() { r.Step(x, twice, state, x) }, func() {
		for i := range n {
			u := r.Input[i%lanes]*x[i] - r.Feedback[0][i%lanes]*state[i] - r.Feedback[1][i%lanes]*state[n+i]
			x[i] = 3*u + state[i]
			twice[i] = 3*x[i] + state[n+i]
			state[i], state[n+i] = -2*x[i]+3*u, -2*twice[i]+3*x[i]
		}
	})
}

func TestAddResponse(t *testing.T) { prop.Check(t, addsResponse[float32], addsResponse[float64]) }

func addsResponse[F num.Float](t *rapid.T) {
	mem, n := newArena[F](t), rapid.IntRange(0, 70).Draw(t, "length")
	y, x, state, w := mem.vector(n), mem.vector(n), mem.vector(2*n), Response[F]{mem.vector(n), mem.vector(n), mem.vector(n)}
	mem.compare(t, func() { AddResponse(y, state, x, 3, -2, w) }, func() {
		for i := range n {
			once := 3*x[i] + state[i]
			twice := 3*once + state[n+i]
			state[i], state[n+i] = -2*once+3*x[i], -2*twice+3*once
			y[i] += w.OfInput[i]*x[i] + w.OfState[i]*state[i] + w.OfTwice[i]*twice
		}
	})
}

func TestPanels(t *testing.T) { prop.Check(t, appliesPanels[float32], appliesPanels[float64]) }

func appliesPanels[F num.Float](t *rapid.T) {
	mem := newArena[F](t)
	own, n := rapid.IntRange(1, 40).Draw(t, "own"), rapid.IntRange(0, 70).Draw(t, "border")
	x, variables := mem.vector(2+own+2*n), make([]int32, own)
	for i := range variables {
		variables[i] = int32(2 + i)
	}
	for i := range n {
		variables = append(variables, int32(2+own+2*i+mem.r.IntN(2)))
	}
	values := integers[float64](mem.r, own*len(variables))
	var p Panels[F]
	p.Append(2, own, variables[own:], values)
	work := make([]F, p.Scratch())
	for _, transposed := range []bool{false, true} {
		kernel := map[bool]func(x, work []F){false: p.Forward, true: p.Backward}[transposed]
		copy(x, integers[F](mem.r, len(x)))
		mem.compare(t, func() { kernel(x, work) }, func() {
			before := slices.Clone(x)
			clear(x[2:][:own])
			for k, value := range values {
				from, to := variables[k/len(variables)], variables[k%len(variables)]
				if transposed {
					from, to = to, from
				}
				x[to] += F(value) * before[from]
			}
		})
	}
}
