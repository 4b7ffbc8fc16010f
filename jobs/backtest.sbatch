#!/usr/bin/env bash
# A backtest as one MPI job, in which each task fits one origin at a time. Arguments go to
# `epiweave backtest`.
#   sbatch --ntasks=26 jobs/backtest.sbatch --config forecast --counts cases.csv --graph borders.csv --out past.h5
#SBATCH --job-name=epiweave-backtest
#SBATCH --ntasks=2
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# sbatch runs a copy of this script, so ask it where the original is.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=\(.*\)\.sbatch.*/\1/p' | tail -n 1)
# shellcheck source=jobs/common.sh
source "$(dirname "$script")/common.sh"

run_resumably backtest "$@"
