#include "cli/program.hpp"
#include "run/ranks/join.hpp"

int main(int argc, char** argv) {
  return epiweave::run_program({argv + 1, argv + argc}, epiweave::join_ranks);
}
