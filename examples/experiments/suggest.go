package main

import (
	"fmt"
	"strings"

	"github.com/swell/swell/examples/internal/typo"
)

// suggest names the known word nearest to word, and then all of them.
func suggest(word string, known []string) string {
	return fmt.Sprintf("did you mean %q? The choices are %s", typo.Nearest(abridge(word), known), strings.Join(known, ", "))
}
