# shellcheck shell=bash
# Set-up shared by the other scripts, which source it. It moves to the top of the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1
# shellcheck source=scripts/packages.sh
source scripts/packages.sh

# Open MPI refuses root, as in a container, and more ranks than cores, unless it is told otherwise.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe

say() { printf '\n== %s\n' "$*" >&2; }

# One job per core, but no more than fit in memory: a folder's compiler takes up to 1.5 GB.
parallel_jobs() {
  local cores fit
  cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  fit=$(awk '/^MemAvailable/ { print int($2 / 1500000) }' /proc/meminfo 2>/dev/null || true)
  fit=${fit:-$cores}
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((fit < 1 ? 1 : fit < cores ? fit : cores))}"
}

# Installs those of these packages that are missing. Where it cannot, it names them and carries
# on, since modules or another package manager may supply them.
install_packages() {
  local package missing=() as_root=()
  if ! command -v apt-get >/dev/null; then
    say "Without apt nothing is installed. You need your system's equivalents of: $*"
    return
  fi
  for package in "$@"; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    as_root=(sudo)
    if ! command -v sudo >/dev/null || ! { sudo -n true 2>/dev/null || { [[ -t 0 ]] && sudo -v; }; }; then
      say "Packages are missing, and you are not root. If the next steps fail, see docs/install.md or ask for:"
      echo "apt-get install ${missing[*]}" >&2
      return
    fi
  fi
  say "Installing ${missing[*]}"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq
    -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0)
  "${apt[@]}" update || true
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null ||
    say "Could not install: ${missing[*]}"
}

# Installs a requirements file into build/venv, unless it is there already.
install_python_tools() {
  local stamp=build/venv/${1//\//-}
  if ! cmp -s "$1" "$stamp" || ! build/venv/bin/python -c '' 2>/dev/null; then
    say "Installing the Python packages of $1"
    python3 -m venv build/venv &&
      build/venv/bin/python -m pip install --quiet --disable-pip-version-check --no-compile -r "$1" &&
      cp "$1" "$stamp" || return 1
  fi
  export PATH=$PWD/build/venv/bin:$PATH EPIWEAVE_PYTHON=$PWD/build/venv/bin/python
}

# The lines of a test log that tell of a test which skipped, unless it was for want of real data,
# which a checkout does not have.
unmet_dependencies() {
  grep -aE 'SKIP |\.\.\. skipped ' "$1" | grep -avE 'real data|shared' || true
}

# configure FOLDER [CMAKE OPTIONS...]: as the release preset, but also without Ninja, and in a
# folder that was first configured by hand or in another place.
configure() {
  local folder=$1 generator=()
  shift
  if ! grep -qxF "CMAKE_HOME_DIRECTORY:INTERNAL=$PWD" "$folder/CMakeCache.txt" 2>/dev/null; then
    rm -rf "$folder/CMakeCache.txt" "$folder/CMakeFiles"
    if command -v ninja >/dev/null; then generator=(-G Ninja); fi
  fi
  cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING -DCMAKE_UNITY_BUILD=ON "$@"
}
