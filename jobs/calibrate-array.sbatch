#!/usr/bin/env bash
# A calibration study as a job array, which fits into the gaps of a busy cluster. Task K writes
# FOLDER/shard-K.h5, and merge.sbatch joins them. Options go to `epiweave calibrate`; with none, it
# runs 1,000 replicates of configs/calibration.ini.
#   id=$(sbatch --parsable --array=0-49 jobs/calibrate-array.sbatch FOLDER [OPTIONS...])
#   sbatch --dependency=afterok:$id jobs/merge.sbatch FOLDER study.h5
#SBATCH --job-name=epiweave-shard
#SBATCH --array=0-3
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# sbatch runs a copy of this script, so ask it where the original is.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=\(.*\)\.sbatch.*/\1/p' | tail -n 1)
# shellcheck source=jobs/common.sh
source "$(dirname "$script")/common.sh"

folder=shards
if (($# > 0)) && [[ $1 != --* ]]; then
  folder=$1
  shift
fi
(($# > 0)) || set -- --config "$checkout/configs/calibration.ini" --replicates 1000
# To run some tasks again, give the size of the whole array in EPIWEAVE_SHARDS.
shards=${EPIWEAVE_SHARDS:-$SLURM_ARRAY_TASK_COUNT}
mkdir -p "$folder"
run_resumably calibrate "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
  --out "$folder/shard-$SLURM_ARRAY_TASK_ID.h5"
