#!/usr/bin/env bash
# A fit with chains over MPI ranks and threads within each. Arguments go to `epiweave fit`.
#   sbatch jobs/fit.sbatch --counts cases.csv --target-ess 1000 --out run.h5
#   sbatch --ntasks=8 --cpus-per-task=16 jobs/fit.sbatch --config run.ini --out run.h5
#SBATCH --job-name=epiweave-fit
#SBATCH --ntasks=2
#SBATCH --cpus-per-task=2
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# sbatch runs a copy of this script, so ask it where the original is.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=\(.*\)\.sbatch.*/\1/p' | tail -n 1)
# shellcheck source=jobs/common.sh
source "$(dirname "$script")/common.sh"

run_resumably fit "$@"
