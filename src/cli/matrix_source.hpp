#pragma once

#include <string>
#include <vector>

#include "base/options.hpp"
#include "graph/perron.hpp"

namespace epiweave {

struct StateMatrix {
  std::string kind;  ///< leslie, stage, markov or next-generation.
  std::vector<std::string> states;
  SparseMatrix matrix;
  bool from_rows = false;  ///< Whether the file's rows are the sources, as Markov's often are.
};

/// From a matrix file, with `--kind` and `--from`, or from a fit.
StateMatrix read_state_matrix(const std::string& path, const Options& options);

}  // namespace epiweave
