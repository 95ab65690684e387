package cli

import (
	"flag"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A trait tells how a flag behaves in a case file.
type trait struct {
	repeatable bool
	grouped    bool // Its values are [GROUP=]VALUE, and override one another group by group.
	path       pathKind
	rivals     []string // It overrides these keys too.
}

type pathKind int

const (
	noPath     pathKind = iota
	inputPath           // The value is a file that the results depend on.
	outputPath          // The value is a file or a folder that the program may write.
	gridPath            // The value is a number or an input file, perhaps after a group.
)

func (f *Flags) trait(name string) *trait {
	if f.traits[name] == nil {
		f.traits[name] = &trait{}
	}
	return f.traits[name]
}

// Case defines -case, with which [Flags.Parse] takes from a TOML file the flags that the command
// line leaves out. A flag that is repeatable must come from [List], and one that is a path from
// [Flags.Input] or [Flags.Output]; -out is a path however it is defined.
func (f *Flags) Case() {
	f.StringVar(&f.casePath, "case", "", "a TOML `file` whose keys are these flags; flags override it, and its paths are relative to it")
	f.trait("out").path = outputPath
}

// Input defines a flag for a file that the program reads.
func (f *Flags) Input(dst *string, name, usage string) {
	f.StringVar(dst, name, *dst, usage)
	f.trait(name).path = inputPath
}

// Output defines a flag for a file or a folder that the program may write.
func (f *Flags) Output(dst *string, name, usage string) {
	f.StringVar(dst, name, *dst, usage)
	f.trait(name).path = outputPath
}

// Rivals declares that two flags exclude each other, so that either on the command line
// overrides the other in a case file.
func (f *Flags) Rivals(a, b string) {
	f.trait(a).rivals = append(f.trait(a).rivals, b)
	f.trait(b).rivals = append(f.trait(b).rivals, a)
}

func isSwitch(fl *flag.Flag) bool {
	value, ok := fl.Value.(interface{ IsBoolFlag() bool })
	return ok && value.IsBoolFlag()
}

// noteGiven keeps the values in args as they were typed. Package flag has accepted them already.
func (f *Flags) noteGiven(args []string) error {
	set := flag.NewFlagSet(f.Name(), flag.ContinueOnError)
	set.SetOutput(io.Discard)
	f.VisitAll(func(fl *flag.Flag) {
		define := set.Func
		if isSwitch(fl) {
			define = set.BoolFunc
		}
		define(fl.Name, "", func(text string) error {
			f.note(fl.Name, text)
			return nil
		})
	})
	return set.Parse(args)
}

func (f *Flags) note(name, text string) {
	if !f.trait(name).repeatable {
		f.given[name] = nil
	}
	f.given[name] = append(f.given[name], text)
}

// overridden reports whether the flags that were typed take the place of a value in a case file.
func (f *Flags) overridden(typed map[string][]string, name, text string) bool {
	t := f.trait(name)
	if !t.grouped {
		return typed[name] != nil || slices.ContainsFunc(t.rivals, func(rival string) bool { return typed[rival] != nil })
	}
	group := func(text string) string {
		prefix, _ := t.splitPath(text, "")
		return strings.TrimSpace(prefix[:max(0, strings.LastIndex(prefix, "="))])
	}
	return slices.ContainsFunc(typed[name], func(other string) bool { return strings.EqualFold(group(other), group(text)) })
}

// splitPath divides a value into a path, which may be empty, and what comes before it. A relative
// path starts from the folder.
func (t *trait) splitPath(text, folder string) (prefix, path string) {
	switch t.path {
	case noPath:
		return text, ""
	case inputPath, outputPath:
		return "", text
	}
	// As in defineByGroup, the shortest value that is valid counts.
	last := strings.LastIndex(text, "=")
	if _, err := strconv.ParseFloat(strings.TrimSpace(text[last+1:]), 64); err == nil {
		return text, ""
	}
	for end := len(text); end >= 0; {
		end = strings.LastIndex(text[:end], "=")
		path = strings.TrimSpace(text[end+1:])
		if _, err := os.Stat(within(folder, path)); err == nil {
			return text[:end+1], path
		}
	}
	return text, ""
}

// within returns a path that is relative to a folder as one from the working directory.
func within(folder, path string) string {
	if path == "" || folder == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}
