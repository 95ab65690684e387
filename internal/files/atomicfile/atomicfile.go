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

var errProtected = fmt.Errorf("%w: the file is write-protected; make it writable, move it away or write elsewhere", fs.ErrPermission)

// Write replaces the file at path with what fill writes. The writer is
// buffered, and Write reports its first error even if fill does not.
//
// An existing file keeps its permissions and, as far as the system allows, its
// group and owner; a symbolic link stays one. A write-protected file is not
// replaced, and the error then wraps [fs.ErrPermission].
//
// After an error or a panic the folder is as it was. A kill leaves a hidden
// temporary file behind, unless the system can write files that have no name.
func Write(path string, fill func(w io.Writer) error) error {
	if err := write(path, fill, createTemp); err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	return nil
}

// Check returns the error that [Write] would give for what is at path now, so that
// a caller can refuse before long work. It does not try the folder.
func Check(path string) error {
	if _, _, err := resolve(path); err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	return nil
}

// Move replaces the file at path with the finished file source, by the rules of [Write].
func Move(source, path string) error {
	target, old, err := resolve(path)
	if err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	f, err := os.Open(source)
	if err != nil {
		return err
	}
	defer f.Close()
	if target == path {
		if old != nil {
			inherit(f, old)
		}
		f.Close() // Windows renames no open file.
		return rename(source, path)
	}
	// A link may lead to another disk, which a rename cannot reach.
	if err := Write(path, func(w io.Writer) error {
		_, err := io.Copy(w, f)
		return err
	}); err != nil {
		return err
	}
	f.Close()
	return os.Remove(source)
}

// IsPlain reports whether a file holds ordinary data, unlike a folder, a link, a
// pipe or a device. Windows calls the files of a cloud-synced folder irregular, and
// they count.
func IsPlain(mode fs.FileMode) bool { return mode.Type()&^fs.ModeIrregular == 0 }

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
		inherit(f.File, old)
	}

	w := bufio.NewWriterSize(tempWriter{f.File}, bufferSize)
	if err := fill(w); err != nil {
		return err
	}
	replace := func() error { return rename(name, path) }
	for _, step := range []func() error{w.Flush, f.Sync, f.link, f.Close, replace} {
		if err := step(); err != nil {
			return cause(err)
		}
	}
	syncFolder(dir)
	return nil
}

// resolve follows symbolic links, dangling ones too, and describes the file at
// their end if there is one, or says why that must not be replaced. It cleans no
// path, since ".." after a link to a folder is not what it seems.
func resolve(path string) (string, fs.FileInfo, error) {
	for range maxLinks {
		info, err := os.Lstat(path)
		switch {
		case errors.Is(err, fs.ErrNotExist) && path != "":
			return path, nil, nil
		case err != nil:
			return "", nil, cause(err)
		case IsPlain(info.Mode()):
			// A rename needs only the folder's permission, so the file's is checked here.
			// The owner's bit binds even the superuser, whom the system would let through.
			if info.Mode()&0o200 == 0 || writeDenied(path) {
				return "", nil, errProtected
			}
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
