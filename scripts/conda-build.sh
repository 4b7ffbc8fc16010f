#!/usr/bin/env bash
# Builds against conda-forge's newest libraries, with no root, and runs a small fit on two ranks.
#   scripts/conda-build.sh [CMAKE OPTIONS...]
# It needs micromamba, mamba or conda, and a C++20 compiler. All goes into build-conda.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

folder=$PWD/build-conda
prefix=$folder/environment
installer=$(command -v micromamba || command -v mamba || command -v conda) ||
  { echo "conda-build.sh needs micromamba, mamba or conda" >&2 && exit 2; }

say "Installing the libraries into $prefix"
action=create
[[ ! -d $prefix/conda-meta ]] || action=install
"$installer" "$action" --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge \
  "${conda_packages[@]}"
export PATH=$prefix/bin:$PATH PKG_CONFIG_PATH=$prefix/lib/pkgconfig
for package in "${conda_packages[@]}"; do
  basename "$prefix/conda-meta/${package%%=*}"-[0-9]*.json .json
done

say "Building"
# The libraries need the environment's C++ runtime, which may be newer than the compiler's.
# Its iconv.h hides the C library's, so its libiconv must be linked too.
linking="-L$prefix/lib -Wl,-rpath,$prefix/lib"
configure "$folder" -DCMAKE_PREFIX_PATH="$prefix" -DBUILD_TESTING=OFF \
  -DCMAKE_DISABLE_FIND_PACKAGE_benchmark=ON -DHDF5_ROOT="$prefix" -DIconv_IS_BUILT_IN=OFF \
  -DCMAKE_EXE_LINKER_FLAGS="$linking" -DCMAKE_SHARED_LINKER_FLAGS="$linking" "$@"
cmake --build "$folder" --parallel "$(parallel_jobs)"

say "Fitting"
fit=(fit --counts tests/data/tiny4.csv --warmup 50 --draws 50 --quiet --force)
"$folder/epiweave" "${fit[@]}" --out "$folder/one.h5" >/dev/null 2>&1
mpirun -np 2 --bind-to none "$folder/epiweave" "${fit[@]}" --out "$folder/two.h5" >"$folder/two.txt" 2>&1
grep -q '"ranks": *2' <("$folder/epiweave" summary "$folder/two.h5" --json 2>/dev/null)
cmp <("$folder/epiweave" export "$folder/one.h5" --what draws 2>/dev/null) \
  <("$folder/epiweave" export "$folder/two.h5" --what draws 2>/dev/null)
say "Built $folder/epiweave, whose draws are the same on one rank and two. Run it with $prefix/bin/mpirun."
