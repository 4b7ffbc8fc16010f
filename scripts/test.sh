#!/usr/bin/env bash
# Installs what the tests need, builds everything and runs them.
#   scripts/test.sh [--strict | --sanitize] [CTEST OPTIONS...]
# --strict also runs the linters, makes compiler warnings errors, and fails if a test lacks a dependency.
# --sanitize builds and tests the sanitize preset, in build-sanitize.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

strict=OFF folder=build preset=()
packages=("${build_packages[@]}" "${test_packages[@]}" "${optional_test_packages[@]}")
if [[ ${1:-} == --strict ]]; then
  shift
  strict=ON
  packages+=("${lint_packages[@]}")
elif [[ ${1:-} == --sanitize ]]; then
  shift
  folder=build-sanitize preset=(--preset sanitize)
fi

install_packages "${packages[@]}"
python=(-DEPIWEAVE_PYTHON_MODULE=ON -DPython_EXECUTABLE="$PWD/build/venv/bin/python")
if ! install_python_tools tests/requirements.txt; then
  python=(-DEPIWEAVE_PYTHON_MODULE=OFF)
  say "Could not install tests/requirements.txt, which some tests need"
  [[ $strict == OFF ]] || exit 1
fi

say "Building"
configure $folder "${preset[@]}" -DBUILD_TESTING=ON -DEPIWEAVE_WERROR=$strict \
  -DCMAKE_REQUIRE_FIND_PACKAGE_Python3=$strict "${python[@]}"
cmake --build $folder --parallel "$(parallel_jobs)"

say "Testing (after $SECONDS s)"
ctest "${preset[@]}" --test-dir $folder --output-on-failure --parallel "$(parallel_jobs)" "$@"
# ctest counts a program as passed even if it skipped some of its tests.
grep -aE '^\[  SKIPPED \] .*\)$|\.\.\. skipped |\(skipped=|^SKIP' $folder/Testing/Temporary/LastTest.log ||
  true

if [[ $strict == ON ]]; then
  unmet=$(unmet_dependencies build/Testing/Temporary/LastTest.log)
  if [[ -n $unmet ]]; then
    say "Failed: these tests lack a dependency"
    echo "$unmet" >&2
    exit 1
  fi
  say "Linting (after $SECONDS s)"
  scripts/lint.sh
fi
say "Passed in $SECONDS s"
