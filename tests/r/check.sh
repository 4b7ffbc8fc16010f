#!/usr/bin/env bash
# R CMD check on the package in r/, which runs its tests on $EPIWEAVE. A warning is a failure.
set -euo pipefail
package=$(cd "$(dirname "$0")/../../r" && pwd)
needed='c("igraph", "jsonlite", "posterior", "processx", "surveillance")'
if ! Rscript -e "stopifnot($needed %in% .packages(all.available = TRUE))" 2>/dev/null; then
  echo "SKIP R CMD check needs R with $needed"
  exit 0
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
# An empty repository keeps the check from asking CRAN about cyclic dependencies.
mkdir -p repository/src/contrib
touch repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$scratch/repository'))" >profile.R
export R_PROFILE_USER=$scratch/profile.R

R CMD build "$package" >/dev/null
R CMD check --no-manual epiweave_*.tar.gz
grep -E '^Status: (OK|[0-9]+ NOTEs?)$' epiweave.Rcheck/00check.log
! grep '^SKIP' epiweave.Rcheck/tests/*.Rout
