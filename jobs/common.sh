# shellcheck shell=bash
# Shared by the job scripts. docs/cluster.md explains them and these settings:
#   EPIWEAVE            the executable; by default build/epiweave of this checkout, or from PATH
#   EPIWEAVE_LAUNCHER   srun (the default) or mpirun
#   EPIWEAVE_REQUEUES   how often a job may requeue itself; 50 by default
# This is also the place for `module load`.

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
if [[ -z ${EPIWEAVE:-} ]]; then
  EPIWEAVE=$checkout/build/epiweave
  [[ -x $EPIWEAVE ]] || EPIWEAVE=epiweave
fi

# run_resumably COMMAND [OPTIONS...]: runs `epiweave COMMAND --resume OPTIONS` on all of the job's
# tasks. If it stops early with a checkpoint, the job goes back into the queue.
run_resumably() {
  local threads=${SLURM_CPUS_PER_TASK:-1} launcher child='' status='' cancelled=''
  if [[ ${EPIWEAVE_LAUNCHER:-srun} == mpirun ]]; then
    # mpirun would bind each of one or two ranks to a single core.
    launcher=(mpirun -np "${SLURM_NTASKS:-1}" --bind-to none)
  else
    # In SLURM 22.05 and 23.02, srun does not inherit --cpus-per-task.
    launcher=(srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="$threads")
  fi

  # --signal=B: reaches this shell alone, and a trap runs only while the shell is in `wait`.
  trap 'kill -USR1 "$child" 2>/dev/null || true' USR1
  # After scancel, preemption or the time limit, SLURM decides whether the job runs again.
  trap 'cancelled=yes; kill -USR1 "$child" 2>/dev/null || true' TERM
  "${launcher[@]}" "$EPIWEAVE" "$1" --resume "${@:2}" &
  child=$!
  while kill -0 "$child" 2>/dev/null; do wait "$child" || true; done
  wait "$child" && status=0 || status=$?

  if ((status == 75 && ${SLURM_RESTART_COUNT:-0} < ${EPIWEAVE_REQUEUES:-50})) && [[ -z $cancelled ]]; then
    echo "Requeueing job $SLURM_JOB_ID, which goes on from its checkpoint." >&2
    if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
      # One task of an array has the id of the whole array, so its own would requeue them all.
      scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
    else
      scontrol requeue "$SLURM_JOB_ID"
    fi
  fi
  return "$status"
}
