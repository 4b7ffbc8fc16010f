#!/usr/bin/env bash
# Runs a calibration study of each extension of the main model, and prints one line for each.
# usage: scripts/calibrate_extensions.sh FOLDER [REPLICATES] [STUDY...]
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
epiweave=${EPIWEAVE:-$root/build/epiweave}
folder=${1:?usage: scripts/calibrate_extensions.sh FOLDER [REPLICATES] [STUDY...]}
replicates=${2:-200}
wanted=("${@:3}")
mkdir -p "$folder"
cd "$folder"

awk 'BEGIN { print "id,population,x,y,income"
             for (i = 0; i < 8; i++) print "u" i "," 50 + 17 * i "," i % 3 "," int(i / 3) "," i * 5 % 7 }' >units.csv
awk 'BEGIN { print "from,to"; for (i = 1; i < 8; i++) print "u" i - 1 ",u" i }' >borders.csv
awk 'BEGIN { print "t,holiday"; for (t = 0; t <= 80; t++) print t "," (t % 13 == 0) }' >holidays.csv

study() {
  local name=$1
  shift
  [[ ${#wanted[@]} -eq 0 || " ${wanted[*]} " == *" $name "* ]] || return 0
  "$epiweave" calibrate --config "$root/configs/calibration.ini" --units units.csv --steps 80 \
    --period 26 --warmup 200 --thin 1 --replicates "$replicates" --out "$name.h5" --resume --quiet \
    "$@" >"$name.txt"
  "$epiweave" summary "$name.h5" --json | python3 -c '
import json, sys
study = json.load(sys.stdin)
rows = study["parameters"].values()
cover = [row["coverage"]["0.9"] for row in rows]
print("%-16s calibrated %-5s  quantities %2d  90%% coverage %.3f to %.3f  least p %.4f  unconverged %d of %d" % (
    sys.argv[1], study["calibrated"], len(rows), min(cover), max(cover),
    min(row["rank_p_value"] for row in rows), study["unconverged"], study["replicates"]))' "$name"
}

study endemic --family negbin --prior overdispersion=2,10 --harmonics 2 --trend --unit-effects \
  --prior 'unit_sd=normal(0,0.5)' --unit-covariates income --prior unit_coefficient=0,0.3 \
  --time-covariates holidays.csv --prior time_coefficient=0,0.5
epidemic=(--epidemic-harmonics 1 --prior "epidemic_season=0,0.2" --epidemic-unit-effects
  --prior 'epidemic_sd=normal(0,0.2)' --import-unit-effects --prior 'import_sd=normal(0,0.5)'
  --import-covariates 'log(population)')
study epidemic "${epidemic[@]}" --graph borders.csv
study lags --lags 3 --hierarchical-lambda --prior lambda_mean=8,20
study edge-prior --edge-covariates distance,population,border --borders borders.csv \
  --prior edge_coefficient=0,1
study logistic --weights logistic --weight-covariates gravity,source:income \
  --prior 'weight_coefficient[0]=-3,0.5'
study power-law --graph borders.csv --weights power-law --lags 3 --lag-shape power
study imputation --missing-share 0.1
study tempering "${epidemic[@]}" --temperatures 3 --lowest-power 0.2
study two-stage --two-stage
