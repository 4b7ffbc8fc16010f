#!/usr/bin/env bash
# A private one-node SLURM cluster on loopback, for trying the scripts in jobs/.
#   eval "$(scripts/slurm-local.sh start)"     sets SLURM_CONF, so that sbatch finds it
#   scripts/slurm-local.sh stop
#   scripts/slurm-local.sh run COMMAND...      starts it, runs the command, and stops it
# It needs the Debian packages slurm-wlm and munge, and touches nothing in /etc. Its files are in
# $EPIWEAVE_SLURM_DIR, and it listens on $EPIWEAVE_SLURM_PORT and the port after it.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin
dir=${EPIWEAVE_SLURM_DIR:-/tmp/epiweave-slurm-$UID}
port=${EPIWEAVE_SLURM_PORT:-16817}
export SLURM_CONF=$dir/slurm.conf

fail() {
  echo "slurm-local.sh: $*" >&2
  exit 1
}

# Prints the process id of one of our daemons, if it runs. The id in a stale file may have passed
# to another process, but that would not have our folder on its command line.
daemon() {
  local pid
  pid=$(cat "$dir/$1.pid" 2>/dev/null) && grep -qaF "$dir/" "/proc/$pid/cmdline" 2>/dev/null &&
    echo "$pid"
}

write_configuration() {
  local host user cores
  host=$(hostname -s) user=$(id -un) cores=$(nproc)
  cat >"$SLURM_CONF" <<END
ClusterName=epiweave
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$user
SlurmdUser=$user
# A requeued job waits until its old credential has expired, by default for two minutes.
AuthInfo=socket=$dir/munge.socket,cred_expire=10
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=2,batch_sched_delay=0
ReturnToService=2
# At least 4 CPUs are declared, so that a job of 2 ranks with 2 threads is accepted anywhere.
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=$((cores < 4 ? 4 : cores)) RealMemory=$(awk '/^MemTotal/ { print int($2 / 1024) }' /proc/meminfo)
PartitionName=local Nodes=ALL Default=YES MaxTime=INFINITE State=UP
END
}

start() {
  local program
  for program in munged slurmctld slurmd sbatch; do
    command -v $program >/dev/null || fail "$program is missing: apt-get install slurm-wlm munge"
  done
  ! daemon slurmctld >/dev/null || fail "the cluster in $dir is already running"
  mkdir -p "$dir"
  [[ -O $dir && ! -L $dir ]] || fail "$dir is not a folder of yours"
  [[ -e $SLURM_CONF || -z $(ls -A "$dir") ]] || fail "$dir holds other files"
  [[ $(getent ahostsv4 "$(hostname)") == 127.* ]] ||
    echo "slurm-local.sh: $(hostname) is not a loopback name, and SLURM listens on its address" >&2
  chmod 755 "$dir"
  rm -rf "$dir/state" "$dir/spool"
  mkdir "$dir/state" "$dir/spool"
  write_configuration
  (umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
  trap stop EXIT
  munged --force --key-file="$dir/munge.key" --socket="$dir/munge.socket" \
    --pid-file="$dir/munged.pid" --log-file="$dir/munged.log" --seed-file="$dir/munge.seed" >&2
  slurmctld -f "$SLURM_CONF" >&2
  slurmd -f "$SLURM_CONF" >&2
  for _ in {1..60}; do
    if [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; then
      trap - EXIT
      return
    fi
    sleep 0.5
  done
  fail "the node did not come up; see the logs in $dir"
}

stop() {
  local name pid
  if daemon slurmctld >/dev/null; then
    scancel --user="$(id -un)" || true
    for _ in {1..80}; do
      [[ -n $(squeue --noheader 2>/dev/null) ]] || break
      sleep 0.5
    done
  fi
  for name in slurmd slurmctld munged; do
    pid=$(daemon $name) || continue
    kill "$pid"
    for _ in {1..100}; do
      daemon $name >/dev/null || break
      sleep 0.1
    done
  done
}

case ${1:-} in
  start)
    start
    printf 'export SLURM_CONF=%q\n' "$SLURM_CONF"
    ;;
  stop) stop ;;
  run)
    start
    trap stop EXIT
    "${@:2}"
    ;;
  *) fail "usage: slurm-local.sh start | stop | run COMMAND..." ;;
esac
