#!/usr/bin/env bash
# From a fresh checkout to two reports: fits a simulated outbreak in 15 linked cities, and real
# chickenpox in Hungary, on 2 ranks. Everything goes to demo/, where it replaces the last run.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}"
say "Building build/epiweave"
configure build
cmake --build build --target epiweave --parallel "$(parallel_jobs)"

mkdir -p demo
rm -f demo/cities15* demo/hungary*

say "Simulating 15 cities"
build/epiweave simulate --config configs/cities15.ini --out demo/cities15.csv

say "Fitting on 2 ranks"
mpirun -np 2 --bind-to none build/epiweave fit --config configs/cities15.ini \
  --counts demo/cities15.csv --out demo/cities15.h5

build/epiweave report demo/cities15.h5 --out demo/cities15.html

say "Fitting three years of chickenpox in Hungary"
mpirun -np 2 --bind-to none build/epiweave fit --config network --first-time 2012-W01 \
  --counts data/hungary/chickenpox.csv --units data/hungary/counties.csv \
  --borders data/hungary/borders.csv --out demo/hungary.h5

build/epiweave report demo/hungary.h5 --out demo/hungary.html --title "Chickenpox in Hungary"
printf '\nThe reports are %s and %s.\ndocs/tutorial.md goes on with the second.\n' \
  "$PWD/demo/cities15.html" "$PWD/demo/hungary.html"
