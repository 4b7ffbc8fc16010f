#!/usr/bin/env bash
# Runs clang-format, clang-tidy, shellcheck, ruff and mypy.
#   scripts/lint.sh [FOLDER...]     as seen from the top of the checkout; by default, all of it
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}" "${test_packages[@]}" "${lint_packages[@]}"
install_python_tools scripts/requirements.txt

folders=("${@:-.}")
failed=()

# check NAME PATTERN COMMAND...: runs the command on the files whose paths match, if there are any.
check() {
  local name=$1 pattern=$2 files
  shift 2
  mapfile -t files < <(find "${folders[@]}" \( -path './build*' -o -path ./.git -o -path ./demo \) \
    -prune -o -type f -print | sed 's|^\./||' | grep -E "$pattern" | sort)
  ((${#files[@]} > 0)) || return 0
  echo "$name: ${#files[@]} files"
  "$@" "${files[@]}" || failed+=("$name")
}

for folder in "${folders[@]}"; do
  [[ -e $folder ]] || { echo "lint.sh: there is no $folder in $PWD" >&2 && exit 2; }
done
check clang-format '\.[ch]pp$' clang-format --dry-run --Werror
check shellcheck '\.(sh|sbatch|slurm)$|^\.ci/run$' shellcheck --external-sources
check ruff '\.pyi?$' ruff check --quiet
check 'ruff format' '\.pyi?$' ruff format --quiet --diff
check mypy '^(scripts|benchmarks|jobs|src|docs|examples|python)/.*\.pyi?$' mypy --no-error-summary

configure build/lint -DBUILD_TESTING=ON -DEPIWEAVE_PYTHON_MODULE=ON \
  -DPython_EXECUTABLE="$EPIWEAVE_PYTHON" >/dev/null
python scripts/tidy.py --build build/lint --jobs "$(parallel_jobs)" "${folders[@]}" ||
  failed+=(clang-tidy)

if ((${#failed[@]} > 0)); then
  echo "Failed: ${failed[*]}" >&2
  exit 1
fi
