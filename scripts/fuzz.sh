#!/usr/bin/env bash
# Fuzzes the readers under the address and undefined-behaviour sanitizers, on one core.
#   scripts/fuzz.sh [SECONDS]       by default 600
# The corpus grows in build/fuzz/corpus, and an input that fails is saved in build/fuzz.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
install_packages "${fuzz_packages[@]}" "${build_packages[@]}"

mkdir -p build/fuzz/corpus
sources=(src/base/*.cpp src/input/*.cpp src/input/*/*.cpp src/graph/graph.cpp src/cli/config_file.cpp tests/fuzz/readers.cpp)
if [[ ! -x build/fuzz/readers || -n $(find "${sources[@]}" src/{base,input}/*.hpp src/input/*/*.hpp -newer build/fuzz/readers) ]]; then
  say "Building build/fuzz/readers"
  printf '#include "%s"\n' "${sources[@]}" |
    clang++ -std=c++20 -O1 -gline-tables-only -I. -Isrc -Iinclude -D_GLIBCXX_ASSERTIONS -DEPIWEAVE_VERSION='""' \
      -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -x c++ - -lfmt -lz -lzip -lpugixml -lutf8proc -o build/fuzz/readers
fi

# Each line of seeds.txt is one input, with the escapes of printf's %b.
number=0
while IFS= read -r seed; do
  number=$((number + 1))
  printf '%b' "$seed" >"build/fuzz/corpus/seed-$number"
done <tests/fuzz/seeds.txt

build/fuzz/readers build/fuzz/corpus -artifact_prefix=build/fuzz/ -max_total_time="${1:-600}" \
  -max_len=512 -timeout=20 -print_funcs=0 -print_final_stats=1
