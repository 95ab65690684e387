// Package atomicfile replaces files so that a reader, or a later run, finds
// either the old contents or the new ones and never a part.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

const (
	bufferSize = 1 << 16
	maxLinks   = 40
)

// Write replaces the file at path with what fill writes. The writer is
// buffered, and Write reports its first error even if fill does not.
//
// An existing file keeps its permissions, and a symbolic link stays one. After
// an error or a panic the folder is as it was. A kill leaves a hidden temporary
// file behind, unless the system can write files that have no name.
func Write(path string, fill func(w io.Writer) error) error {
	if err := write(path, fill, createTemp); err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	return nil
}

// A temp is a file that is to replace another.
type temp struct {
	*os.File
	link func() error // gives it its name, if it has none
}

func write(path string, fill func(io.Writer) error, create func(string, fs.FileMode) (temp, error)) error {
	path, old, err := resolve(path)
	if err != nil {
		return err
	}
	dir, _ := filepath.Split(path)
	name := dir + "." + rand.Text() + ".tmp"
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
	}
	f, err := create(name, mode)
	if err != nil {
		return cause(err)
	}
	defer os.Remove(name)
	defer f.Close()
	if old != nil {
		_ = f.Chmod(mode) // Undoes the umask; some file systems have no modes.
	}

	w := bufio.NewWriterSize(tempWriter{f.File}, bufferSize)
	if err := fill(w); err != nil {
		return err
	}
	rename := func() error { return os.Rename(name, path) }
	for _, step := range []func() error{w.Flush, f.Sync, f.link, f.Close, rename} {
		if err := step(); err != nil {
			return cause(err)
		}
	}
	syncFolder(dir)
	return nil
}

// resolve follows symbolic links, dangling ones too, and describes the file at
// their end if there is one. It cleans no path, since ".." after a link to a
// folder is not what it seems.
func resolve(path string) (string, fs.FileInfo, error) {
	for range maxLinks {
		info, err := os.Lstat(path)
		switch {
		case errors.Is(err, fs.ErrNotExist) && path != "":
			return path, nil, nil
		case err != nil:
			return "", nil, cause(err)
		case info.Mode().IsRegular():
			return path, info, nil
		case info.Mode()&fs.ModeSymlink == 0:
			return "", nil, errors.New("not a regular file")
		}
		target, err := os.Readlink(path)
		if err != nil {
			return "", nil, cause(err)
		}
		if !filepath.IsAbs(target) {
			dir, _ := filepath.Split(path)
			target = dir + target
		}
		path = target
	}
	return "", nil, errors.New("too many symbolic links")
}

func createNamed(name string, mode fs.FileMode) (temp, error) {
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return temp{f, func() error { return nil }}, err
}

// syncFolder makes a rename survive a power cut, on systems that can.
func syncFolder(dir string) {
	if d, err := os.Open(dir + "."); err == nil {
		_ = d.Sync()
		d.Close()
	}
}

// tempWriter keeps the temporary file's name out of errors.
type tempWriter struct{ f *os.File }

func (w tempWriter) Write(p []byte) (int, error) {
	n, err := w.f.Write(p)
	return n, cause(err)
}

// cause strips the path from an error of package os.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}
