package main

import (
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
)

// resultNames lists the files in the folder of the results that a run replaces or removes.
func resultNames(o *options) []string {
	names := []string{"traces.csv"}
	if o.frames == 0 {
		return names
	}
	if len(o.receivers) > 0 {
		names = append(names, "traces.png")
	}
	return append(append(names, "field.gif", "field.png", indexName), frameNames(o.out)...)
}

// A seriesFolder is where a run writes its PVD series. That is the folder of the
// results, unless an earlier series is there: a run that stops early must not cost it.
type seriesFolder struct{ out, work string }

func newSeriesFolder(out string) (seriesFolder, error) {
	f := seriesFolder{out, out}
	if _, err := os.Stat(f.index()); err != nil {
		return f, nil
	}
	f.work = filepath.Join(out, "unfinished")
	if err := os.MkdirAll(f.work, 0o777); err != nil {
		return f, err
	}
	return f, removeFiles(f.work, append(frameNames(f.work), indexName))
}

func (f seriesFolder) index() string { return filepath.Join(f.work, indexName) }

// publish replaces the earlier series with the finished one.
func (f seriesFolder) publish() error {
	if f.work == f.out {
		return nil
	}
	names := append(frameNames(f.work), indexName)
	surplus := slices.DeleteFunc(frameNames(f.out), func(name string) bool { return slices.Contains(names, name) })
	// A file may have been protected during the run, and a series must not be half replaced.
	if err := cli.CheckResults(f.out, append(frameNames(f.out), indexName)); err != nil {
		return err
	}
	for _, name := range names {
		if err := atomicfile.Move(filepath.Join(f.work, name), filepath.Join(f.out, name)); err != nil {
			return err
		}
	}
	_ = os.Remove(f.work) // It stays if it holds files of the user's.
	return removeFiles(f.out, surplus)
}

func frameNames(folder string) []string {
	names, _ := fs.Glob(os.DirFS(folder), framePattern) // Only a malformed pattern fails.
	return names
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
