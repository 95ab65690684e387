package lu

import "github.com/swell/swell/internal/base/num"

const none = -1

// A search finds the pattern of a column of the factors: the rows that its
// entries in A reach through the finished columns of L.
type search struct {
	step    []int32 // at which each row gave the pivot, or none
	visited []int32 // the last column that reached each row
	// Only the first needed[k] entries of column k of L are followed. The rest
	// can be reached through them.
	needed []int32
	pruned []bool
	path   []visit

	finished []int32 // the steps reached, each after all that it leads to
	open     []int32 // the rows reached that have given no pivot
}

// A visit is a step on the path of the depth-first search, with the stretch of L
// that is still to follow.
type visit struct {
	step      int32
	next, end int
}

func (s *search) reset(n int) {
	s.step, s.visited = num.Resize(s.step, n), num.Resize(s.visited, n)
	s.needed, s.pruned = num.Resize(s.needed, n), num.Zeros(s.pruned, n)
	for i := range n {
		s.step[i], s.visited[i] = none, none
	}
}

// run searches from the given rows for step k. The columns of L are in start and index.
func (s *search) run(k int32, rows []int32, start []int, index []int32) {
	s.finished, s.open = s.finished[:0], s.open[:0]
	for _, i := range rows {
		if s.visited[i] == k {
			continue
		}
		s.visited[i] = k
		if step := s.step[i]; step == none {
			s.open = append(s.open, i)
		} else {
			s.descend(k, step, start, index)
		}
	}
}

func (s *search) descend(k, root int32, start []int, index []int32) {
	path, visited := s.path[:0], s.visited
	at := visit{root, start[root], start[root] + int(s.needed[root])}
	for {
		for at.next < at.end {
			i := index[at.next]
			at.next++
			if visited[i] == k {
				continue
			}
			visited[i] = k
			if step := s.step[i]; step == none {
				s.open = append(s.open, i)
			} else {
				path = append(path, at)
				at = visit{step, start[step], start[step] + int(s.needed[step])}
			}
		}
		s.finished = append(s.finished, at.step)
		if len(path) == 0 {
			s.path = path
			return
		}
		at, path = path[len(path)-1], path[:len(path)-1]
	}
}
