#!/bin/bash
# Runs a survey as a job array, in which each task takes its share of the shots:
#
#   go build -o survey ./examples/survey
#   sbatch --array=1-20 examples/survey/survey.sbatch -case line1.toml -out line1
#   ./survey -case line1.toml -out line1 -status
#
# The arguments are survey's, and all nodes must see the same files. If shots are missing
# afterwards, submit it again, with any number of tasks. SURVEY names the program if it is not ./survey.
# Options of sbatch override those below.
#
#SBATCH --job-name=survey
#SBATCH --array=1-4
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --output=survey-%A_%a.log
#SBATCH --open-mode=append
#SBATCH --requeue

# Not every cluster confines a task to the processors that it was given.
export GOMAXPROCS=${SLURM_CPUS_PER_TASK:-1}
exec "${SURVEY:-./survey}" "$@"
