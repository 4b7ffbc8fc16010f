#!/usr/bin/env bash
# Installs into a temporary prefix, moves it, and uses the program and the library from there.
set -euo pipefail
cmake=$1 build=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "failed at line $LINENO" >&2' ERR
cd "$scratch"

"$cmake" --install "$build" --prefix "$scratch/first" >/dev/null
prefix="$scratch/moved prefix"
mv first "$prefix"
"$cmake" -S "$prefix/share/epiweave/examples/library" -B example -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
"$cmake" --build example

# The library gives the draws of the program.
printf '%s\n' t,a,b,c 0,1,2,2 1,5,3,5 2,4,6,1 3,7,2,3 4,3,5,0 5,2,8,4 >counts.csv
example/fit_counts counts.csv library.h5 >printed.txt
"$prefix/bin/epiweave" fit --counts counts.csv --out program.h5 --draws 500 --quiet >/dev/null
"$prefix/bin/epiweave" export program.h5 --what draws >program.csv
"$prefix/bin/epiweave" export library.h5 --what draws | cmp - program.csv
awk -F, 'NR == 1 { for (k = 1; k <= NF; k++) if ($k == "migration") column = k; next }
  { sum += $column; above += ($column > 0.1) }
  END { printf "mean of migration: %g\nP(migration > 0.1): %g\n", sum / (NR - 1), above / (NR - 1) }' \
  program.csv >expected.txt
grep -E '^(mean of |P\()migration' printed.txt | diff - expected.txt

# Bad input arrives as epiweave::Error.
status=0
example/fit_counts absent.csv other.h5 2>error.txt || status=$?
[[ $status == 2 ]]
grep -q 'absent.csv' error.txt

# So does the typed library, with no file and no MPI.
"$cmake" -S "$prefix/share/epiweave/examples/in_memory" -B typed -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
"$cmake" --build typed
[[ $(ldd typed/fit_in_memory) != *libmpi* || $(ldd typed/fit_in_memory) == *hdf5_openmpi* ]]
printf '%s\n' id,population a,900 b,1200 c,500 >units.csv
"$prefix/bin/epiweave" fit --counts counts.csv --units units.csv --family negbin --prior migration=1,4 \
  --out typed.h5 --draws 500 --quiet >/dev/null
"$prefix/bin/epiweave" export typed.h5 --what draws >program.csv
typed/fit_in_memory 2>/dev/null | cmp - program.csv

# Interrupted, it has the first of those draws.
typed/fit_in_memory 1000000 >some.csv 2>progress.txt &
example=$!
until grep -qs '^draw [1-9]' progress.txt; do
  kill -0 "$example"
  sleep 0.05
done
kill -INT "$example"
status=0
wait "$example" || status=$?
[[ $status == 75 ]]
[[ $(head -2 some.csv) == "$(head -2 program.csv)" ]]
