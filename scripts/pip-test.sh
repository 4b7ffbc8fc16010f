#!/usr/bin/env bash
# Installs the last commit with pip, from a wheel and from a git URL, and tests each in a fresh
# environment outside the checkout. It compiles the engine twice, so .ci/run leaves it out.
# The wheel is left in build/.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}" "${pip_packages[@]}"
top=$PWD
tests=$top/tests/python/package_test.py
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
CMAKE_BUILD_PARALLEL_LEVEL=$(parallel_jobs)
export CMAKE_BUILD_PARALLEL_LEVEL PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1
unset PYTHONPATH EPIWEAVE
mkdir -p build
cd "$scratch"
git clone --quiet "$top" source
python3 -m venv wheel
python3 -m venv url

say "Without a library, the build names it"
if PKG_CONFIG_LIBDIR=$scratch wheel/bin/pip wheel --no-deps ./source >missing.txt 2>&1; then
  echo "The build did not miss libzip" >&2 && exit 1
fi
grep -E "libzip.*(not found|found)" missing.txt
git -C source clean -qfdx

say "From a wheel"
wheel/bin/pip wheel --no-deps ./source
rm -rf source
wheel/bin/pip install "$(echo epiweave-*.whl)[arviz,networkx]"
[[ $(ldd wheel/bin/epiweave wheel/lib/*/site-packages/epiweave/*.so) != *libmpi* ]]
[[ -f wheel/share/epiweave/data/hungary/chickenpox.csv ]]
PATH=$scratch/wheel/bin:$PATH wheel/bin/python "$tests"
cp epiweave-*.whl "$top/build"

say "From a git URL"
url/bin/pip install "git+file://$top@$(git -C "$top" rev-parse HEAD)"
PATH=$scratch/url/bin:$PATH url/bin/python "$tests" -k draws_of_the_command_line -k missing_library
# The package finds its own program where the environment is not on the PATH.
url/bin/python -c 'import epiweave; assert epiweave.__version__ in epiweave.run("--version")'
say "Passed in $SECONDS s"
