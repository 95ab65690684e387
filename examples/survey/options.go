package main

import (
	"errors"
	"io"
	"os"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/examples/internal/simulation"
)

const help = `
survey builds one model and runs a shot from each place in a file. It takes the flags of
simulate, and writes shot_0001.csv and so on. Run again, it does only what is missing.

  survey -box 0,-3000,9000,0 -physics sound -speed vp.npy -grid 0,0,20,20 \
      -boundary open -boundary top=dirichlet -shots shots.csv -frequency 5 -end 3 \
      -receiver-line 0,-40,9000,-40,400 -interval 0.004 -format segy -out line1
  survey -case line1/survey.toml -status
`

// callFlags say what one call is to do. They are no part of the survey, nor of its saved case.
var callFlags = []string{"share", "jobs", "status", "verify", "info"}

type options struct {
	*simulation.Options
	flags  *cli.Flags
	shots  string
	share  share
	jobs   int
	status bool
}

func parse(args []string, stdout io.Writer) (*options, error) {
	flags := cli.NewFlags("survey", help)
	o := &options{Options: simulation.Define(flags), flags: flags}
	flags.Input(&o.shots, "shots", "a CSV `file` of the places of the shots, with x, y and perhaps a name (required)")
	flags.Func("share", "do only part `I/N` of the shots, with I from 1 (default: all, or the task's part in a Slurm job array)", o.share.set)
	flags.Count(&o.jobs, "jobs", 1, cli.MaxCount, "run `N` shots side by side (default: one for each processor)")
	flags.BoolVar(&o.status, "status", false, "tell which shots are missing and stop; the exit code is 1 if any are")
	flags.Refuse("source", "survey takes the places of its sources from -shots FILE")
	flags.Refuse("frames", "survey takes no snapshots; film one shot with simulate")
	if err := flags.Parse(args, stdout); err != nil || o.Info {
		return o, err
	}
	if o.shots == "" {
		return nil, errors.New("-shots FILE is required; -h shows a sample call")
	}
	var err error
	if o.share == (share{}) && !o.status {
		o.share, err = slurmShare(os.Getenv)
	}
	return o, err
}
