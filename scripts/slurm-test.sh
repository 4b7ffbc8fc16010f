#!/usr/bin/env bash
# Runs every script of jobs/ under sbatch on a private cluster, and checks that interrupted and
# sharded jobs give the results of plain runs. It takes a few minutes.
#   scripts/slurm-test.sh [EXECUTABLE]
set -euo pipefail
top=$(cd "$(dirname "$0")/.." && pwd)
EPIWEAVE=$(realpath "${1:-$top/build/epiweave}")
export EPIWEAVE OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

work=$(mktemp -d)
export EPIWEAVE_SLURM_DIR=$work/cluster
trap '"$top/scripts/slurm-local.sh" stop' EXIT
started=$("$top/scripts/slurm-local.sh" start)
eval "$started"
cd "$work"
echo "Working in $work"

submit() { sbatch --parsable "$@"; }
field() { scontrol show job "$1" | grep -oP "\b$2=\K\S+" | sort -u; }
scores() { "$EPIWEAVE" summary "$1" --json | sed '/"timing"/,$d'; }

# await SECONDS COMMAND...
await() {
  local limit=$((SECONDS + $1))
  until "${@:2}"; do
    ((SECONDS < limit)) || { echo "Timed out: ${*:2}" >&2 && exit 1; }
    sleep 0.2
  done
}
left_queue() { [[ -z $(squeue --noheader --jobs="$1") ]]; }
completed() {
  await 600 left_queue "$1"
  [[ $(field "$1" JobState) == COMPLETED ]] || { tail slurm-"$1"*.out >&2 && exit 1; }
}

"$EPIWEAVE" simulate --config "$top/configs/cities15.ini" --out cities.csv >/dev/null
fit=(--counts cities.csv --thin 1 --draws 4000)
"$EPIWEAVE" fit "${fit[@]}" --quiet --out plain.h5 >/dev/null
for launcher in srun mpirun; do
  id=$(EPIWEAVE_LAUNCHER=$launcher submit "$top/jobs/fit.sbatch" "${fit[@]}" \
    --checkpoint-every 0.2 --out $launcher.h5)
  await 60 test -e $launcher.h5
  scancel --batch --signal=USR1 "$id"
  completed "$id"
  (($(field "$id" Restarts) == 1))
  cmp <("$EPIWEAVE" export plain.h5 --what draws) <("$EPIWEAVE" export $launcher.h5 --what draws)
  echo "fit.sbatch under $launcher: signalled, requeued, and identical to a plain run"
done

study=(--config "$top/configs/calibration.ini" --n-units 5 --warmup 200 --draws 100 --replicates 24)
id=$(submit "$top/jobs/calibrate.sbatch" "${study[@]}" --out whole.h5)
completed "$id"
echo "calibrate.sbatch: completed"

array=$(submit --array=0-1 "$top/jobs/calibrate-array.sbatch" shards "${study[@]}" \
  --checkpoint-every 0.01)
id=$(submit --dependency="afterok:$array" "$top/jobs/merge.sbatch" shards merged.h5)
await 60 test -e shards/shard-1.h5
scancel --batch --signal=USR1 "${array}_1"
completed "$id"
grep -q Requeueing "slurm-${array}_1.out"
cmp <(scores whole.h5) <(scores merged.h5)
echo "calibrate-array.sbatch, merge.sbatch: one task requeued, and identical to the whole study"

if [[ -d ${EPIWEAVE_GERMANY:-${EPIWEAVE_SHARED:-$top/../shared}/data/germany} ]]; then
  id=$(submit "$top/jobs/germany.sbatch" --chains 2 --warmup 4 --thin 1 --draws 6)
  completed "$id"
  echo "germany.sbatch, shortened: completed"
else
  echo "SKIP germany.sbatch: the German data are absent"
fi
"$top/scripts/slurm-local.sh" stop
trap - EXIT
rm -rf "$work"
