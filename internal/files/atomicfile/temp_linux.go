package atomicfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/sys/unix"
)

// createTemp opens a file that has no name until it is complete, so that a kill
// leaves nothing behind. That takes /proc and support from the file system.
func createTemp(name string, mode fs.FileMode) (temp, error) {
	dir, _ := filepath.Split(name)
	f, err := os.OpenFile(dir+".", os.O_WRONLY|unix.O_TMPFILE, mode)
	if err != nil {
		return createNamed(name, mode)
	}
	handle := "/proc/self/fd/" + strconv.Itoa(int(f.Fd()))
	if _, err := os.Stat(handle); err != nil {
		f.Close()
		return createNamed(name, mode)
	}
	return temp{f, func() error {
		return unix.Linkat(unix.AT_FDCWD, handle, unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW)
	}}, nil
}
