package atomicfile

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPermissions(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o027))
	path := filepath.Join(t.TempDir(), "file")
	writeAndStat := func() fs.FileMode {
		require.NoError(t, Write(path, text("new")))
		info, err := os.Stat(path)
		require.NoError(t, err)
		return info.Mode()
	}
	require.Equal(t, fs.FileMode(0o640), writeAndStat())
	for _, mode := range []fs.FileMode{0o600, 0o664} {
		require.NoError(t, os.Chmod(path, mode))
		require.Equal(t, mode, writeAndStat())
	}
}

func TestGroupAndOwner(t *testing.T) {
	owner, group := 1234, 5678
	if os.Getuid() != 0 {
		groups, err := os.Getgroups()
		require.NoError(t, err)
		if groups = slices.DeleteFunc(groups, func(g int) bool { return g == os.Getgid() }); len(groups) == 0 {
			t.Skip("this user is in one group only")
		}
		owner, group = os.Getuid(), groups[0]
	}
	path, source := filepath.Join(t.TempDir(), "file"), filepath.Join(t.TempDir(), "source")
	require.NoError(t, Write(path, text("old")))
	require.NoError(t, Write(source, text("new")))
	require.NoError(t, os.Chmod(path, 0o660))
	if err := os.Chown(path, owner, group); err != nil {
		t.Skip(err)
	}
	for _, replace := range []func() error{
		func() error { return Write(path, text("new")) },
		func() error { return write(path, text("new"), createNamed) },
		func() error { return Move(source, path) },
	} {
		require.NoError(t, replace())
		info, err := os.Stat(path)
		require.NoError(t, err)
		ids := info.Sys().(*syscall.Stat_t)
		require.Equal(t, []int{owner, group, 0o660}, []int{int(ids.Uid), int(ids.Gid), int(info.Mode())})
	}
}

func TestSymbolicLinks(t *testing.T) {
	dir := t.TempDir()
	link, target := filepath.Join(dir, "link"), filepath.Join(dir, "sub", "file")
	require.NoError(t, os.Mkdir(filepath.Dir(target), 0o777))
	require.NoError(t, os.Symlink("sub/file", link))
	for _, contents := range []string{"dangling", "existing"} {
		require.NoError(t, Write(link, text(contents)))
		requireOnly(t, target, contents)
	}

	source := filepath.Join(dir, "source")
	require.NoError(t, Write(source, text("moved")))
	require.NoError(t, Move(source, link))
	requireOnly(t, target, "moved")
	require.NoFileExists(t, source)

	require.NoError(t, os.Chmod(target, 0o444))
	require.ErrorIs(t, Write(link, text("new")), fs.ErrPermission)

	loop := filepath.Join(dir, "loop")
	require.NoError(t, os.Symlink("loop", loop))
	require.ErrorContains(t, Write(loop, text("new")), "symbolic links")
}

// A limit on the size of files stands in for a full disk.
func TestFullDisk(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, Write(path, text("old")))

	const room = 1 << 20
	var limit syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: room, Max: limit.Max}))
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 2*room))
		return nil
	})
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	require.ErrorIs(t, err, syscall.EFBIG)
	requireOnly(t, path, "old")
}
