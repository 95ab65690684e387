//go:build !linux

package atomicfile

import "io/fs"

func createTemp(name string, mode fs.FileMode) (temp, error) { return createNamed(name, mode) }
