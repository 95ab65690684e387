package atomicfile

import (
	"errors"
	"os"
	"runtime"
	"syscall"
	"time"
)

// rename is os.Rename with patience on Windows, where it fails while a virus scanner,
// an indexer or a sync client has either file open.
func rename(from, to string) error {
	attempt := func() error { return os.Rename(from, to) }
	if runtime.GOOS != "windows" {
		return attempt()
	}
	return retryWhileInUse(attempt, time.Sleep)
}

// retryWhileInUse repeats an attempt, with growing pauses of two seconds in all.
func retryWhileInUse(attempt func() error, sleep func(time.Duration)) error {
	err := attempt()
	for pause := time.Millisecond; inUse(err) && pause < 2*time.Second; pause *= 2 {
		sleep(pause)
		err = attempt()
	}
	return err
}

// The errors by which Windows says that another program has a file open.
const (
	accessDenied     syscall.Errno = 5
	sharingViolation syscall.Errno = 32
	lockViolation    syscall.Errno = 33
)

func inUse(err error) bool {
	return errors.Is(err, accessDenied) || errors.Is(err, sharingViolation) || errors.Is(err, lockViolation)
}
