# shellcheck shell=bash disable=SC2034
# The Debian packages that each job needs. Sourced by setup.sh.

build_packages=(
  g++ cmake ninja-build pkg-config
  libopenmpi-dev openmpi-bin libhdf5-dev
  libboost-dev libboost-program-options-dev libeigen3-dev
  libtbb-dev libhwy-dev libfmt-dev nlohmann-json3-dev
  zlib1g-dev libzip-dev libpugixml-dev libutf8proc-dev
)

test_packages=(
  libgtest-dev libgmock-dev librapidcheck-dev libbenchmark-dev
  python3 python3-dev python3-venv ca-certificates
)

# Tests that need one of these skip, visibly, without it; .ci/run then fails.
optional_test_packages=(
  chromium
  r-cran-posterior r-cran-ncdf4 r-cran-igraph r-cran-surveillance r-cran-jsonlite r-cran-processx
)

lint_packages=(clang-format clang-tidy shellcheck git python3 python3-venv ca-certificates)
fuzz_packages=(clang libclang-rt-dev)
pip_packages=(git python3 python3-dev python3-venv ca-certificates)
deb_packages=(dpkg-dev file)
hosts_packages=(iproute2 hostname mount python3)

# conda-forge's names for build_packages, but for the compiler.
conda_packages=(
  cmake ninja pkg-config openmpi 'hdf5=*=nompi*' libboost-devel eigen tbb-devel libhwy fmt nlohmann_json
  libiconv zlib libzip pugixml libutf8proc
)
