package cli

import (
	"errors"
	"fmt"
	"os"
)

// MakeFolder creates the folder of -out and checks that it takes files, so that
// no long run ends with nowhere to write.
func MakeFolder(path string) error {
	if path == "" {
		return errors.New("-out is empty; name a folder")
	}
	if err := os.MkdirAll(path, 0o777); err != nil {
		return fmt.Errorf("-out %s cannot be a folder: %w", path, err)
	}
	probe, err := os.CreateTemp(path, ".probe")
	if err != nil {
		return fmt.Errorf("-out %s is not writable: %w", path, errors.Unwrap(err))
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}
