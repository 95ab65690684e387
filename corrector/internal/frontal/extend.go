package frontal

import "github.com/swell/swell/internal/simd"

// A move takes a variable from its place in a block to that in a front.
type move struct{ from, to uint32 }

// vectorRun is the mean length from which runs of consecutive variables are
// added as vectors.
const vectorRun = 12

// extendAdd adds the kept part of b to the front opened last.
func (w *Workspace[F]) extendAdd(f *Front[F], b *Block[F], keep []bool) {
	moves := w.moves[:0]
	for k, v := range b.Vars {
		if keep == nil || keep[v] {
			moves = append(moves, move{uint32(k), uint32(w.position[v])})
		}
	}
	w.moves = moves
	if len(moves) >= 2*vectorRun && len(moves) >= vectorRun*len(w.findRuns()) {
		w.addRuns(f, b)
		return
	}
	// Rows go in pairs, which share the loads of the moves.
	for ; len(moves) >= 2; moves = moves[2:] {
		first, second := moves[0], moves[1]
		src0, dst0 := b.row(int(first.from))[:len(b.Vars)], f.Val[int(first.to)*f.Stride:][:f.Stride]
		src1, dst1 := b.row(int(second.from))[:len(src0)], f.Val[int(second.to)*f.Stride:][:len(dst0)]
		dst0[first.to] += src0[first.from]
		for _, m := range moves[1:] {
			dst0[m.to] += src0[m.from]
			dst1[m.to] += src1[m.from]
		}
	}
	for _, last := range moves {
		f.Val[int(last.to)*(f.Stride+1)] += b.row(int(last.from))[last.from]
	}
}

// findRuns lists where the runs of consecutive moves end.
func (w *Workspace[F]) findRuns() []int {
	w.runs = w.runs[:0]
	for k, m := range w.moves {
		if k+1 == len(w.moves) || w.moves[k+1] != (move{m.from + 1, m.to + 1}) {
			w.runs = append(w.runs, k+1)
		}
	}
	return w.runs
}

func (w *Workspace[F]) addRuns(f *Front[F], b *Block[F]) {
	runs := w.runs
	for i, row := range w.moves {
		if i == runs[0] {
			runs = runs[1:]
		}
		src, dst, j := b.row(int(row.from)), f.row(int(row.to)), i
		for _, end := range runs {
			m := w.moves[j]
			simd.Axpy(dst[m.to:], 1, src[m.from:][:end-j])
			j = end
		}
	}
}
