// Package corner numbers the three corners of a triangle, counter-clockwise. Side k
// is opposite corner k, and runs from corner After[k] to corner Before[k].
package corner

// After and Before give the neighbours of each corner.
var (
	After  = [3]int{1, 2, 0}
	Before = [3]int{2, 0, 1}
)

// Of returns the place of v among the vertices or edges z of a triangle, which must
// hold it. It compiles without branches, which could not be predicted.
func Of(z [3]int32, v int32) (k int) {
	if z[1] == v {
		k = 1
	}
	if z[2] == v {
		k += 2
	}
	return k
}

// Find is [Of] for a v that z may lack, in which case it returns -1.
func Find(z [3]int32, v int32) int {
	switch v {
	case z[0]:
		return 0
	case z[1]:
		return 1
	case z[2]:
		return 2
	}
	return -1
}
