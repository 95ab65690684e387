package record

import (
	"fmt"
	"io"
	"os"

	"github.com/swell/swell/wave/internal/fault"
)

// ErrInvalid marks a file, a setting or traces that cannot be used. It is wave.ErrInvalid.
var ErrInvalid = fault.ErrInvalid

// maxBytes is the size of the largest file that is read.
const maxBytes = 64 << 20

// readFile hands the contents of a file to parse, and names the file in an error.
func readFile[T any](path string, parse func([]byte) (T, error)) (none T, err error) {
	file, err := os.Open(path)
	if err != nil {
		return none, err
	}
	defer file.Close()
	tooLarge := fault.Invalid("%s: it is larger than the limit of %d MiB", path, maxBytes>>20)
	if info, err := file.Stat(); err == nil && info.Size() > maxBytes {
		return none, tooLarge
	}
	// A pipe has no size to ask for.
	data, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil {
		return none, err
	}
	if len(data) > maxBytes {
		return none, tooLarge
	}
	result, err := parse(data)
	if err != nil {
		return none, fmt.Errorf("%w: %s: %w", ErrInvalid, path, err)
	}
	return result, nil
}
