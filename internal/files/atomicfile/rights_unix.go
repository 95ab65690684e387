//go:build unix

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// writeDenied reports whether the system forbids this user to write the file at path.
func writeDenied(path string) bool { return errors.Is(unix.Access(path, unix.W_OK), fs.ErrPermission) }

// inherit gives f the group, permissions and owner of the file that it replaces. Errors
// are ignored: some file systems have none of these, and few users may give a file away.
func inherit(f *os.File, old fs.FileInfo) {
	const unchanged = -1
	ids, mode := old.Sys().(*syscall.Stat_t), old.Mode().Perm()
	_ = f.Chown(unchanged, int(ids.Gid))
	if now, err := f.Stat(); err == nil && now.Sys().(*syscall.Stat_t).Gid != ids.Gid {
		// The rights of the old group must not pass to another, which gets those of everyone.
		mode = mode&^0o070 | mode&0o007<<3
	}
	_ = f.Chmod(mode)
	_ = f.Chown(int(ids.Uid), unchanged)
}
