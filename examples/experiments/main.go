// Experiments repeats the experiments of Longva's thesis. It reads and prints the
// JSON of crest's experiment runner, which docs/crest.md describes.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"io"
	"os"
	"runtime/debug"

	"github.com/swell/swell/examples/internal/cli"
)

const help = `
experiments runs one experiment of Longva's thesis. It reads crest's JSON on
standard input and prints crest's JSON; docs/crest.md lists the keys.

  echo '{"experiment": "homogenized_l_shaped",
         "offline": {"mesh_resolution": 0.1, "oversampling": 2},
         "online": {"integrator": "lumped_leapfrog", "end_time": 0.5, "sample_count": 201}}' | experiments
`

// Collections are cheap, since the heap is a few huge arrays without pointers, so
// large runs can stay close to their live memory.
const (
	gcPercent = 10
	// softLimit makes the runtime hand back free memory at once in the thesis's
	// largest case. Larger runs may pass it.
	softLimit = 12 << 30
)

func main() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetGCPercent(gcPercent)
		debug.SetMemoryLimit(softLimit)
	}
	cli.Main("experiments", func(ctx context.Context, args []string, stdout, stderr io.Writer) error {
		return run(ctx, args, os.Stdin, stdout, stderr)
	})
}

// run prints the report, or else the error as JSON.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error {
	encoder := json.NewEncoder(stdout)
	encoder.SetIndent("", "    ")
	encoder.SetEscapeHTML(false)
	out, err := answer(ctx, args, stdin, stdout, stderr)
	switch {
	case errors.Is(err, flag.ErrHelp):
		return err
	case err != nil:
		return errors.Join(err, encoder.Encode(map[string]string{"error": err.Error()}))
	}
	return encoder.Encode(out)
}

func answer(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) (*report, error) {
	flags, bounds := cli.NewFlags("experiments", help), defaultLimits
	bounds.define(flags)
	if err := flags.Parse(args, stdout); err != nil {
		return nil, err
	}
	in, err := awaitInput(ctx, stdin)
	if err != nil {
		return nil, err
	}
	return conduct(ctx, in, bounds, stderr)
}

// awaitInput lets Ctrl-C end the wait for input, which a read would not notice.
func awaitInput(ctx context.Context, r io.Reader) (input, error) {
	var in input
	done := make(chan error, 1)
	go func() { done <- in.read(r) }()
	select {
	case err := <-done:
		return in, err
	case <-ctx.Done():
		return input{}, ctx.Err()
	}
}
