#!/usr/bin/env bash
# Joins the shards that calibrate-array.sbatch wrote.
#   sbatch --dependency=afterok:ARRAY_ID jobs/merge.sbatch [FOLDER [STUDY.h5 [--force]]]
#SBATCH --job-name=epiweave-merge
#SBATCH --ntasks=1
#SBATCH --time=00:10:00
set -euo pipefail

# sbatch runs a copy of this script, so ask it where the original is.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=\(.*\)\.sbatch.*/\1/p' | tail -n 1)
# shellcheck source=jobs/common.sh
source "$(dirname "$script")/common.sh"

"$EPIWEAVE" merge "${1:-shards}"/shard-*.h5 --out "${2:-study.h5}" "${@:3}"
