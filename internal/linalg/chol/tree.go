package chol

const (
	none = -1
	// largeSize is the number of rows beyond which work is cut into branches.
	largeSize = 40_000
	// branchShare is the inverse of the largest share of U in one branch.
	branchShare = 16
	// chunkSize bounds the entries of U that are allocated at once, so that a large
	// factor is cleared by all workers and can reuse freed memory.
	chunkSize = 1 << 22
)

// A tree is the structure of a factor. Variables are numbered in the order of
// elimination, and fronts in postorder.
type tree struct {
	row      []int32 // the row of A for each variable
	variable []int32 // the variable for each row of A
	fronts   []front
	borders  []int32
	chunks   []int // the entries in each
	widest   int   // the longest border

	// A large tree is cut into branches, which are independent subtrees, and the
	// trunk of fronts above them.
	branches []span
	trunk    []int32
	shared   []int32 // the borders of the branches' roots; see detachBranches
}

// A front is a dense block of the factorization. It eliminates consecutive
// variables and passes the update of its border to its parent.
type front struct {
	first, pivots int32
	border        int32 // the number of later variables in its rows of U
	parent        int32
	descendants   int32
	chunk         int32
	valueStart    int // in the chunk
	borderStart   int
}

// A span is the fronts from lo up to, but without, hi.
type span struct{ lo, hi int32 }

// border returns the ascending later variables that the rows of fr reach.
func (t *tree) border(fr *front) []int32 { return t.borders[fr.borderStart:][:fr.border] }

// entries returns the number of values in the rows of fr. They are stored as a
// packed triangle, followed by the rectangle of the border's columns.
func (fr *front) entries() int { return fr.triangle() + int(fr.pivots)*int(fr.border) }

func (fr *front) triangle() int { return int(fr.pivots) * int(fr.pivots-1) / 2 }

// pack assigns the fronts' values to chunks.
func (t *tree) pack() {
	t.chunks = append(t.chunks[:0], 0)
	for s := range t.fronts {
		fr := &t.fronts[s]
		if t.chunks[len(t.chunks)-1]+fr.entries() > chunkSize {
			t.chunks = append(t.chunks, 0)
		}
		fr.chunk = int32(len(t.chunks) - 1)
		fr.valueStart = t.chunks[fr.chunk]
		t.chunks[fr.chunk] += fr.entries()
	}
}

// cut chooses the branches and the trunk.
func (t *tree) cut() {
	t.branches, t.trunk = t.branches[:0], t.trunk[:0]
	if len(t.row) <= largeSize {
		return
	}
	before := t.entriesBefore()
	t.branches, t.trunk = t.subtreesUpTo(before, before[len(t.fronts)]/branchShare)
}

// entriesBefore returns the entries before each front, and then all of them.
func (t *tree) entriesBefore() []int {
	before := make([]int, len(t.fronts)+1)
	for s := range t.fronts {
		before[s+1] = before[s] + t.fronts[s].entries()
	}
	return before
}

// subtreesUpTo returns the largest subtrees with no more than so many entries, and
// the fronts above them.
func (t *tree) subtreesUpTo(before []int, entries int) (subtrees []span, above []int32) {
	small := func(s int32) bool { return before[s+1]-before[s-t.fronts[s].descendants] <= entries }
	for s := range int32(len(t.fronts)) {
		switch fr := &t.fronts[s]; {
		case !small(s):
			above = append(above, s)
		case fr.parent == none || !small(fr.parent):
			subtrees = append(subtrees, span{s - fr.descendants, s + 1})
		}
	}
	return subtrees, above
}
