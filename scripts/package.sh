#!/usr/bin/env bash
# Builds the Debian package, in build/.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}" "${deb_packages[@]}"
configure build
cmake --build build --target epiweave epiweave_shared --parallel "$(parallel_jobs)"
cd build
umask 022
cpack
