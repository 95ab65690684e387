//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

// writeDenied leaves the judgement to the file's mode, which shows Windows' read-only
// attribute, and to the rename.
func writeDenied(string) bool { return false }

// inherit gives f the permissions of the file that it replaces, where there are any.
func inherit(f *os.File, old fs.FileInfo) { _ = f.Chmod(old.Mode().Perm()) }
