package cli

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Flags is a flag set that reads values as people type them.
type Flags struct {
	*flag.FlagSet
	help     string
	casePath string
	refused  map[string]string // the reason for each flag that only another program has
	traits   map[string]*trait
	given    map[string][]string // the values of the command line and the case file, as text
}

// NewFlags returns an empty set. The help text, with a sample call, heads the
// list of flags that -h prints.
func NewFlags(name, help string) *Flags {
	set := flag.NewFlagSet(name, flag.ContinueOnError)
	set.SetOutput(io.Discard)
	return &Flags{FlagSet: set, help: help, refused: map[string]string{}, traits: map[string]*trait{}, given: map[string][]string{}}
}

// Parse reads args, which must all be flags. For -h it prints the help to stdout
// and returns flag.ErrHelp, which [Main] takes for success.
func (f *Flags) Parse(args []string, stdout io.Writer) error {
	err := f.FlagSet.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprintln(stdout, strings.TrimSpace(f.help))
		fmt.Fprint(stdout, "\nFlags:\n")
		f.SetOutput(stdout)
		f.PrintDefaults()
	case err != nil && strings.HasPrefix(err.Error(), "flag provided but not defined"):
		_, name, _ := strings.Cut(err.Error(), ": -")
		return fmt.Errorf("%w; %s", err, cmp.Or(f.refused[name], "-h lists the flags"))
	case err == nil && f.NArg() > 0:
		return fmt.Errorf("%q belongs to no flag; quote a value that has spaces, and see -h for a sample call", f.Arg(0))
	case err == nil:
		if err = f.noteGiven(args); err == nil && f.casePath != "" {
			err = f.readCase()
		}
	}
	return err
}

// Refuse gives the reason why the program lacks a flag that users may expect.
func (f *Flags) Refuse(name, reason string) { f.refused[name] = reason }

// Positive defines a flag for a finite number above zero. Here and below, *dst
// holds the default, which the help shows unless it is zero.
func (f *Flags) Positive(dst *float64, name, usage string) {
	define(f, dst, name, usage, ParsePositive)
}

// Count defines a flag for a whole number from lo to hi.
func (f *Flags) Count(dst *int, name string, lo, hi int, usage string) {
	define(f, dst, name, usage, func(text string) (int, error) { return parseCount(text, lo, hi) })
}

// Choice defines a flag for one of some lower-case words, in any letter case.
func (f *Flags) Choice(dst *string, name, usage string, words ...string) {
	list := strings.Join(words, ", ")
	define(f, dst, name, usage+": "+list, func(text string) (string, error) {
		word := strings.ToLower(strings.TrimSpace(text))
		if !slices.Contains(words, word) {
			return "", errors.New("choose one of " + list)
		}
		return word, nil
	})
}

// Precision defines -precision. The result reports, after parsing, whether
// float32 was chosen.
func (f *Flags) Precision() (single func() bool) {
	precision := "float64"
	f.Choice(&precision, "precision", "floating-point `type`", "float64", "float32")
	return func() bool { return precision == "float32" }
}

func define[T comparable](f *Flags, dst *T, name, usage string, parse func(string) (T, error)) {
	var zero T
	if *dst != zero {
		usage += fmt.Sprintf(" (default %v)", *dst)
	}
	f.Func(name, usage, func(text string) (err error) {
		*dst, err = parse(text)
		return err
	})
}

// List defines a repeatable flag that appends each value to *dst.
func List[T any](f *Flags, dst *[]T, name, usage string, parse func(string) (T, error)) {
	f.trait(name).repeatable = true
	f.Func(name, usage, func(text string) error {
		value, err := parse(text)
		*dst = append(*dst, value)
		return err
	})
}
