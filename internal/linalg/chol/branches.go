package chol

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
)

// detachBranches gives each branch its own copies of the trunk's variables that
// it touches, so that branches can be swept at the same time. Variable n+k is a
// copy of shared[k].
func (t *tree) detachBranches() {
	t.shared = t.shared[:0]
	for _, branch := range t.branches {
		root, start := &t.fronts[branch.hi-1], len(t.shared)
		t.shared = append(t.shared, t.border(root)...)
		borders := t.borders[t.fronts[branch.lo].borderStart : root.borderStart+int(root.border)]
		for i, v := range borders {
			if v >= root.first+root.pivots {
				k, _ := slices.BinarySearch(t.shared[start:], v)
				borders[i] = int32(len(t.row) + start + k)
			}
		}
	}
}

// attachBranches undoes detachBranches.
func (t *tree) attachBranches() {
	if len(t.shared) == 0 {
		return
	}
	for i, v := range t.borders {
		if extra := int(v) - len(t.row); extra >= 0 {
			t.borders[i] = t.shared[extra]
		}
	}
	t.shared = t.shared[:0]
}

// forwardAll is forward over the whole tree. For a complex factor, y holds the
// real part and then the imaginary part, each with its copies.
func (f *Factor[F]) forwardAll(y, scratch []F) {
	if len(f.branches) == 0 {
		f.forward(span{0, int32(len(f.fronts))}, y, scratch)
		return
	}
	n, length := len(f.row), len(f.row)+len(f.shared)
	for part := range slices.Chunk(y, length) {
		clear(part[n:])
	}
	f.sweepBranches(false, y, scratch)
	for part := range slices.Chunk(y, length) {
		scatterAdd(part, f.shared, part[n:])
	}
	for _, s := range f.trunk {
		f.forward(span{s, s + 1}, y, scratch)
	}
}

// backwardAll is backward over the whole tree.
func (f *Factor[F]) backwardAll(y, scratch []F) {
	if len(f.branches) == 0 {
		f.backward(span{0, int32(len(f.fronts))}, y, scratch)
		return
	}
	for _, s := range slices.Backward(f.trunk) {
		f.backward(span{s, s + 1}, y, scratch)
	}
	for part := range slices.Chunk(y, len(f.row)+len(f.shared)) {
		for k, v := range f.shared {
			part[len(f.row)+k] = part[v]
		}
	}
	f.sweepBranches(true, y, scratch)
}

// A sweep shares the branches out among goroutines. Unlike a parallel.For it is
// reused, which keeps a solve free of allocation, and unlike a parallel.Team it
// needs no owner to close it.
type sweep[F num.Float] struct {
	factor   *Factor[F]
	y        []F
	backward bool

	next    atomic.Int32 // the first branch not yet taken
	helpers []func()
	busy    sync.WaitGroup
}

func (f *Factor[F]) sweepBranches(backward bool, y, scratch []F) {
	s, _ := f.sweeps.Get().(*sweep[F])
	if s == nil {
		s = new(sweep[F])
	}
	s.factor, s.y, s.backward = f, y, backward
	s.next.Store(0)
	if !f.settings.Serial {
		s.startHelpers(min(parallel.Workers(), len(f.branches)) - 1)
	}
	s.work(scratch)
	s.busy.Wait()
	s.factor, s.y = nil, nil
	f.sweeps.Put(s)
}

func (s *sweep[F]) startHelpers(count int) {
	for len(s.helpers) < count {
		var scratch []F
		s.helpers = append(s.helpers, func() {
			defer s.busy.Done()
			scratch = num.Resize(scratch, s.factor.widest)
			s.work(scratch)
		})
	}
	s.busy.Add(count)
	for _, help := range s.helpers[:count] {
		go help()
	}
}

func (s *sweep[F]) work(scratch []F) {
	f := s.factor
	for i := s.next.Add(1) - 1; int(i) < len(f.branches); i = s.next.Add(1) - 1 {
		if s.backward {
			f.backward(f.branches[i], s.y, scratch)
		} else {
			f.forward(f.branches[i], s.y, scratch)
		}
	}
}
