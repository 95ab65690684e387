// Package cli is what the example programs share: how they start and stop, their
// flags, and their progress bar.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
)

// A Program runs on the arguments after its name. Results go to stdout, and
// progress and warnings to stderr.
type Program func(ctx context.Context, args []string, stdout, stderr io.Writer) error

// The exit codes other than 0.
const (
	exitFailure     = 1
	exitInterrupted = 130 // as a shell reports SIGINT
)

// Main runs the program and exits. Ctrl-C cancels its context, and a second
// Ctrl-C ends it at once.
func Main(name string, run Program) {
	tuneHeap()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	os.Exit(report(os.Stderr, name, run(ctx, os.Args[1:], os.Stdout, os.Stderr)))
}

// report prints err on one line and returns the exit code.
func report(stderr io.Writer, name string, err error) int {
	switch {
	case err == nil, errors.Is(err, flag.ErrHelp):
		return 0
	case errors.Is(err, context.Canceled):
		fmt.Fprintf(stderr, "%s: interrupted\n", name)
		return exitInterrupted
	}
	fmt.Fprintf(stderr, "%s: %s\n", name, strings.ReplaceAll(err.Error(), "\n", "; "))
	return exitFailure
}
