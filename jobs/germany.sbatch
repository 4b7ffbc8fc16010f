#!/usr/bin/env bash
# The German benchmark: weekly counts in 411 districts, under the network model. Arguments go to
# `epiweave fit`. EPIWEAVE_GERMANY is the folder with districts.csv and the counts, and
# EPIWEAVE_DISEASE names their file.
#   EPIWEAVE_DISEASE=norovirus sbatch --ntasks=4 --cpus-per-task=8 jobs/germany.sbatch
#SBATCH --job-name=epiweave-germany
#SBATCH --ntasks=2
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

data=${EPIWEAVE_GERMANY:-${EPIWEAVE_SHARED:-$checkout/../shared}/data/germany}
disease=${EPIWEAVE_DISEASE:-salmonella}
run_resumably fit --counts "$data/$disease.csv" --units "$data/districts.csv" --config network \
  --out "germany-$disease.h5" "$@"
