#!/usr/bin/env bash
# A calibration study as one MPI job. Arguments go to `epiweave calibrate`; with none, it runs
# 1,000 replicates of configs/calibration.ini into study.h5.
#   sbatch --ntasks=200 jobs/calibrate.sbatch --config study.ini --replicates 10000 --out study.h5
#SBATCH --job-name=epiweave-calibrate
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

(($# > 0)) || set -- --config "$checkout/configs/calibration.ini" --replicates 1000 --out study.h5
run_resumably calibrate "$@"
