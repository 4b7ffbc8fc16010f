#!/usr/bin/env bash
# Runs a fit and a study across three hosts, which are network namespaces of this machine, with MPI
# over TCP. Only rank 0 can see the files. Then it kills a host, and resumes on the other two. Each
# result must be that of one process. Needs root, and touches none of the machine's own interfaces.
#   scripts/hosts-test.sh          tests $EPIWEAVE, by default build/epiweave
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
((EUID == 0)) || { echo "hosts-test.sh needs root, to make network namespaces" >&2 && exit 2; }
install_packages "${hosts_packages[@]}"

epiweave=$(realpath "${EPIWEAVE:-build/epiweave}")
top=$(mktemp -d)
# The hosts are $net.1 to $net.3, in a range that is reserved for examples.
export net=192.0.2 space=epiweave-$$ files=$top/files

kill_host() {
  ip netns pids "$space-$1" 2>/dev/null | xargs -r kill -KILL 2>/dev/null || true
  ip netns delete "$space-$1" 2>/dev/null || true
}
trap 'kill_host 3; kill_host 2; kill_host 1; rm -rf "$top"' EXIT
trap 'echo "failed at line $LINENO" >&2; cat "$top/log" >&2' ERR
touch "$top/log"

say "Making three hosts"
for host in 1 2 3; do
  ip netns add "$space-$host"
  ip -n "$space-$host" link set lo up
done
ip -n "$space-1" link add lan type bridge
for host in 2 3; do
  ip -n "$space-1" link add "port$host" type veth peer name lan netns "$space-$host"
  ip -n "$space-1" link set "port$host" master lan up
done
for host in 1 2 3; do
  ip -n "$space-$host" address add "$net.$host/24" dev lan
  ip -n "$space-$host" link set lan up
done

# In place of ssh. Each host has its own name, and all but the first an empty folder of files.
cat >"$top/enter" <<'END'
#!/bin/sh
host=${1##*.}
shift
hide="mount -t tmpfs none $files"
[ "$host" != 1 ] || hide=true
exec ip netns exec "$space-$host" unshare --uts --mount bash -c "hostname host$host && $hide && cd $files && $*"
END
chmod +x "$top/enter"
mkdir "$files"
cd "$files"

# on HOSTS COMMAND...: one rank on each of the first HOSTS hosts.
on() {
  local hosts
  hosts=$(seq -s , -f "$net.%g" "$1")
  "$top/enter" "$net.1" timeout 300 mpirun --host "$hosts" -np "$1" --bind-to none \
    --mca plm_rsh_agent "$top/enter" --mca plm_rsh_no_tree_spawn 1 --mca pml ob1 --mca btl tcp,self \
    --mca btl_tcp_if_include "$net.0/24" --mca oob_tcp_if_include "$net.0/24" \
    "$(printf '%q ' "${@:2}")" </dev/null 2>>"$top/log"
}
alone() { "$epiweave" "$@" 2>>"$top/log"; }
# field FILE EXPRESSION: of the summary `s`, in Python.
field() { alone summary "$1" --json | python3 -c "import json, sys; s = json.load(sys.stdin); print($2)"; }
scores() { field "$1" '[item for item in s.items() if item[0] not in ("timing", "run")]'; }
same_draws() {
  alone export "$1" --what draws --all >first.csv
  alone export "$2" --what draws --all | cmp - first.csv
}

alone simulate --n-units 4 --steps 40 --fix gamma=1,0.3,0 --fix lambda=0.4 --fix migration=0.2 \
  --fix changepoints=none --out counts.csv >/dev/null
# shellcheck disable=SC2016 # Each rank expands these.
seen=$(on 3 sh -c 'echo "$(hostname):$(ls counts.csv 2>/dev/null)"' | sort | xargs)
[[ $seen == "host1:counts.csv host2: host3:" ]]

say "A fit"
fit=(fit --counts counts.csv --chains 6 --warmup 100 --thin 1 --threads 1)
on 3 "$epiweave" "${fit[@]}" --draws 100 --out three.h5 >/dev/null
alone "${fit[@]}" --draws 100 --out one.h5 >/dev/null
[[ $(field three.h5 's["run"]["ranks"]') == 3 ]]
same_draws three.h5 one.h5

say "A study"
study=(calibrate --n-units 3 --steps 20 --warmup 50 --draws 50 --replicates 30 --threads 1)
on 3 "$epiweave" "${study[@]}" --out study-three.h5 >/dev/null
alone "${study[@]}" --out study-one.h5 >/dev/null
grep -q '30 replicates to run, on 3 rank' "$top/log"
scores study-three.h5 >first.json
scores study-one.h5 | cmp - first.json

say "A fit that loses a host"
(trap - ERR && on 3 "$epiweave" "${fit[@]}" --draws 200000 --checkpoint-every 0.1 --out lost.h5 >/dev/null) &
launcher=$!
until [[ -e lost.h5 ]] && (($(field lost.h5 's["run"]["draws"]') > 0)); do
  kill -0 "$launcher"
  sleep 0.1
done
kill_host 3
status=0
wait "$launcher" || status=$?
((status != 0 && status != 124)) # mpirun gave up by itself, and not at the timeout.
saved=$(field lost.h5 's["run"]["draws"]')
on 2 "$epiweave" fit --resume --draws $((saved + 100)) --threads 1 --out lost.h5 >/dev/null
alone "${fit[@]}" --draws $((saved + 100)) --out whole.h5 >/dev/null
[[ $(field lost.h5 's["run"]["ranks"]') == 2 ]]
same_draws lost.h5 whole.h5
say "Passed in $SECONDS s. The fit resumed from $saved draws a chain."
