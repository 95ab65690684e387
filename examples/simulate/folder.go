package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/internal/files/atomicfile"
)

const (
	indexName    = "field.pvd"
	framePattern = "field_[0-9][0-9][0-9][0-9][0-9][0-9]*.vtu"
	// hiddenPrefix marks an earlier result while it is being replaced.
	hiddenPrefix = ".replaced."
)

// everyResult lists the files that a run may write, but for its frames.
var everyResult = []string{
	"traces.csv", "traces.npz", "traces.sgy", "traces.wav", "traces.png", "gather.png", "gather_x.png", "gather_y.png",
	"field.gif", "field.png", "p_waves.gif", "p_waves.png", "s_waves.gif", "s_waves.png", indexName, "simulate.toml",
}

// A resultFolder is where a run writes. That is the folder of the results, unless earlier ones are
// there: a run that stops early must neither cost them nor mix its files with them.
type resultFolder struct {
	out, work string
	names     []string                    // the run's files but for its frames, in the order in which they are to appear
	rename    func(from, to string) error // os.Rename, unless a test stops the run there
}

func newResultFolder(out string, names []string) (*resultFolder, error) {
	f := &resultFolder{out: out, work: out, names: names, rename: os.Rename}
	if len(present(out, everyResult)) == 0 && len(matches(out, hiddenPrefix+"*")) == 0 && len(frameNames(out)) == 0 {
		return f, nil
	}
	f.work = filepath.Join(out, "unfinished")
	if err := os.MkdirAll(f.work, 0o777); err != nil {
		return nil, err
	}
	return f, removeFiles(f.work, withFrames(f.work, names))
}

// publish replaces the earlier results with the finished ones. No system renames many files at once,
// so all earlier ones are hidden before the first new one appears. Whenever the program is killed,
// the files that show are then those of one run.
func (f *resultFolder) publish() error {
	if f.work == f.out {
		return nil
	}
	// A file may have been protected during the run, and results must not be half replaced.
	earlier := present(f.out, withFrames(f.out, f.names))
	if err := cli.CheckResults(f.out, earlier); err != nil {
		return err
	}
	for _, name := range slices.Backward(earlier) {
		if err := f.rename(filepath.Join(f.out, name), filepath.Join(f.out, hiddenPrefix+name)); err != nil {
			return err
		}
	}
	for _, name := range withFrames(f.work, f.names) {
		// Going by way of the hidden file keeps its permissions, and a link stays one.
		hidden := filepath.Join(f.out, hiddenPrefix+name)
		if err := atomicfile.Move(filepath.Join(f.work, name), hidden); err != nil {
			return err
		}
		if err := f.rename(hidden, filepath.Join(f.out, name)); err != nil {
			return err
		}
	}
	return removeFiles(f.out, matches(f.out, hiddenPrefix+"*"))
}

// others returns the results of earlier runs that this one has no successors for.
func (f *resultFolder) others() []string {
	return slices.DeleteFunc(present(f.out, everyResult), func(name string) bool { return slices.Contains(f.names, name) })
}

func (f *resultFolder) close() {
	if f.work != f.out {
		_ = os.Remove(f.work) // It stays if it holds files.
	}
}

// withFrames puts the frames in a folder before the names, if those include a series.
func withFrames(folder string, names []string) []string {
	if !slices.Contains(names, indexName) {
		return names
	}
	return append(frameNames(folder), names...)
}

func frameNames(folder string) []string { return matches(folder, framePattern) }

func matches(folder, pattern string) []string {
	names, _ := fs.Glob(os.DirFS(folder), pattern) // Only a malformed pattern fails.
	return names
}

// present returns those of the names that a folder has.
func present(folder string, names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		_, err := os.Lstat(filepath.Join(folder, name))
		return errors.Is(err, fs.ErrNotExist)
	})
}

func removeFiles(folder string, names []string) error {
	if err := cli.CheckResults(folder, names); err != nil {
		return err
	}
	for _, name := range names {
		if err := os.Remove(filepath.Join(folder, name)); err != nil && !os.IsNotExist(err) {
			return err
		}
	}
	return nil
}
