package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/swell/swell/internal/files/atomicfile"
)

// inputsName is the file that tells which inputs the shots in a folder came from.
const inputsName = "survey.inputs"

// A shotFolder holds the shots of one survey. Any number of processes may share it without locks:
// files appear whole, a shot has the same bytes whoever runs it, and the record of the inputs is
// written once, before the first shot.
type shotFolder struct {
	path, extension string
	inputs          []string
}

func (f *shotFolder) shotPath(shot int) string {
	return filepath.Join(f.path, fmt.Sprintf("shot_%04d%s", shot, f.extension))
}

func (f *shotFolder) warningsPath(shot int) string {
	return filepath.Join(f.path, fmt.Sprintf("warnings_%04d.txt", shot))
}

func (f *shotFolder) has(shot int) bool {
	info, err := os.Stat(f.shotPath(shot))
	return err == nil && atomicfile.IsPlain(info.Mode()) && info.Size() > 0
}

// check refuses a folder whose shots came from other inputs, or from unknown ones.
func (f *shotFolder) check() error {
	// The shots are listed first, since another task may write the record and then a shot at any time.
	shots, _ := fs.Glob(os.DirFS(f.path), "shot_[0-9][0-9][0-9][0-9]*.*") // Only a malformed pattern fails.
	text, err := os.ReadFile(filepath.Join(f.path, inputsName))
	switch missing := errors.Is(err, fs.ErrNotExist); {
	case missing && len(shots) == 0:
		return nil
	case missing:
		return fmt.Errorf("%s has %s but no %s, which tells the inputs of its shots; choose another -out, or remove the shots", f.path, shots[0], inputsName)
	case err != nil:
		return err
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	if flags := differingFlags(recorded, f.inputs); len(flags) > 0 {
		return fmt.Errorf("the shots in %s came from other inputs, which differ in %s; choose another -out, or remove the shots and %s",
			f.path, strings.Join(flags, ", "), inputsName)
	}
	return nil
}

// differingFlags returns the first word of each line that only one of the lists has.
func differingFlags(a, b []string) (flags []string) {
	for _, line := range slices.Concat(a, b) {
		if slices.Contains(a, line) != slices.Contains(b, line) {
			name, _, _ := strings.Cut(line, " ")
			flags = append(flags, name)
		}
	}
	slices.Sort(flags)
	return slices.Compact(flags)
}

// claim records the inputs unless another process has, and then checks the folder. It comes just
// before the first shot is written, so a survey that is stopped sooner leaves the folder free.
func (f *shotFolder) claim() error {
	path := filepath.Join(f.path, inputsName)
	if _, err := os.Lstat(path); err == nil {
		return f.check()
	}
	if err := f.check(); err != nil {
		return err
	}
	draft := filepath.Join(f.path, "."+rand.Text()+".tmp")
	defer os.Remove(draft)
	if err := writeLines(draft, f.inputs); err != nil {
		return err
	}
	// A link fails if the name is taken, also over NFS. A disk without links has only the rename.
	if err := os.Link(draft, path); err != nil {
		if _, err := os.Lstat(path); err != nil {
			if err := os.Rename(draft, path); err != nil {
				return err
			}
		}
	}
	return f.check()
}

// keepWarnings saves those of a shot, so that later calls can repeat them.
func (f *shotFolder) keepWarnings(shot int, warnings []string) error {
	if len(warnings) > 0 {
		return writeLines(f.warningsPath(shot), warnings)
	}
	if err := os.Remove(f.warningsPath(shot)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// warnings returns those that a finished shot gave.
func (f *shotFolder) warnings(shot int) []string {
	text, _ := os.ReadFile(f.warningsPath(shot)) // Most shots have none.
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
}

func writeLines(path string, lines []string) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := fmt.Fprintln(w, strings.Join(lines, "\n"))
		return err
	})
}
