package cli

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/swell/swell/internal/files/atomicfile"
)

// savedMark starts each case file that a run saves, and tells it from one of the user's.
const savedMark = "# Saved by a run, and replaced by the next."

// CaseName returns the name under which the program saves its case among its results.
func (f *Flags) CaseName() string { return f.Name() + ".toml" }

// CheckCase returns an error if saving the case in a folder would replace a file of the user's.
func (f *Flags) CheckCase(folder string) error {
	path := filepath.Join(folder, f.CaseName())
	if err := atomicfile.Check(path); err != nil {
		return err
	}
	if text, err := os.ReadFile(path); err == nil && !bytes.Contains(text, []byte(savedMark)) {
		return fmt.Errorf("the run would save its case over %s, which no run wrote; rename that file, or choose another -out", path)
	}
	return nil
}

// SaveCase writes the case file that repeats the run into the folder of its results, but for
// the flags that are left out.
func (f *Flags) SaveCase(folder string, leftOut ...string) error {
	if err := f.CheckCase(folder); err != nil {
		return err
	}
	return f.WriteCase(filepath.Join(folder, f.CaseName()), folder, leftOut...)
}

// WriteCase writes to path the case file that repeats the run once it is in the folder of the results.
func (f *Flags) WriteCase(path, folder string, leftOut ...string) error {
	values := map[string]any{"out": "."}
	for name, texts := range f.given {
		if name == "case" || name == "out" || slices.Contains(leftOut, name) {
			continue
		}
		var list []any
		for _, text := range texts {
			prefix, file := f.trait(name).splitPath(text, "")
			list = append(list, tomlValue(prefix+relativeTo(folder, file)))
		}
		if values[name] = list; len(list) == 1 {
			values[name] = list[0]
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		fmt.Fprintf(w, "%s To repeat it: %s -case %s\n", savedMark, f.Name(), f.CaseName())
		return toml.NewEncoder(w).SetArraysMultiline(true).Encode(values)
	})
}

// tomlValue returns a flag's text as a number or a truth value, if that reads back as the same text.
func tomlValue(text string) any {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && fmt.Sprint(n) == text {
		return n
	}
	if x, err := strconv.ParseFloat(text, 64); err == nil && !math.IsInf(x, 0) && x != 0 && strconv.FormatFloat(x, 'g', -1, 64) == text {
		return x
	}
	if text == "true" || text == "false" {
		return text == "true"
	}
	return text
}

// relativeTo returns a relative path as it is seen from a folder. An absolute one stays as it is.
func relativeTo(folder, path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	parent, name := filepath.Split(path)
	path = filepath.Join(realFolder(parent+"."), name)
	if relative, err := filepath.Rel(realFolder(folder), path); err == nil {
		path = relative
	}
	return filepath.ToSlash(path)
}

// realFolder returns the absolute path of a folder without links, as far as it can be found.
func realFolder(folder string) string {
	if working, err := os.Getwd(); err == nil && !filepath.IsAbs(folder) {
		folder = working + string(filepath.Separator) + folder
	}
	if resolved, err := filepath.EvalSymlinks(folder); err == nil {
		return resolved
	}
	return filepath.Clean(folder)
}

// Inputs returns a line for each flag that was given and can change the results, but for those
// that are left out. A file stands there as the hash of its contents, so that the lines are the same
// wherever the files are kept.
func (f *Flags) Inputs(leftOut ...string) (lines []string, err error) {
	for _, name := range slices.Sorted(maps.Keys(f.given)) {
		t := f.trait(name)
		if name == "case" || name == "out" || strings.HasPrefix(name, "max-") || slices.Contains(leftOut, name) {
			continue
		}
		var values []string
		for _, text := range f.given[name] {
			value, path := t.splitPath(text, "")
			if value = plainNumbers(value); path != "" && t.path != outputPath {
				sum, err := hashFile(path)
				if err != nil {
					return nil, fmt.Errorf("-%s: %w", name, err)
				}
				value += "sha256:" + sum
			}
			values = append(values, value)
		}
		if t.grouped {
			slices.Sort(values)
		}
		lines = append(lines, fmt.Sprintf("-%s %q", name, values))
	}
	return lines, nil
}

// plainNumbers spells the numbers of a flag's value in one way.
func plainNumbers(text string) string {
	start := strings.LastIndex(text, "=") + 1
	parts := strings.Split(text[start:], ",")
	for k, part := range parts {
		if x, err := ParseNumber(strings.Trim(part, "() ")); err == nil {
			parts[k] = strconv.FormatFloat(x, 'g', -1, 64)
		}
	}
	return text[:start] + strings.Join(parts, ",")
}

func hashFile(path string) (string, error) {
	// A pipe can be read only once.
	if info, err := os.Stat(path); err == nil && !atomicfile.IsPlain(info.Mode()) {
		return "", fmt.Errorf("%s is not a regular file, so a later run could not tell whether it changed; save it as one", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}
