package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/swell/swell/internal/files/atomicfile"
)

// MakeFolder creates the folder of -out and checks that it takes files, and that
// the named results in it may be replaced, so that no long run ends with nowhere to write.
func MakeFolder(path string, results ...string) error {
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
	return errors.Join(probe.Close(), os.Remove(probe.Name()), CheckResults(path, results))
}

// CheckResults returns an error if one of the named files in a folder must not be replaced.
func CheckResults(folder string, names []string) error {
	for _, name := range names {
		if err := atomicfile.Check(filepath.Join(folder, name)); err != nil {
			return err
		}
	}
	return nil
}
