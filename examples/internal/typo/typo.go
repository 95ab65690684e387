// Package typo finds the word that a user meant.
package typo

import (
	"cmp"
	"slices"
)

// Nearest returns the known word that is nearest to word. There must be one.
func Nearest(word string, known []string) string {
	// Letters that the word merely lacks count half, so that a part finds its whole.
	cost := func(name string) int { return 2*editDistance(word, name) - max(0, len(name)-len(word)) }
	return slices.MinFunc(known, func(a, b string) int { return cmp.Compare(cost(a), cost(b)) })
}

// editDistance counts the bytes to insert, delete or replace to turn a into b.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
