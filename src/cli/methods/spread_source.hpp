#pragma once

#include <string>
#include <vector>

#include "base/options.hpp"
#include "graph/perron.hpp"

namespace epiweave {

/// What `intervene` acts on. A fit gives each list an entry per draw, and a file gives one.
struct SpreadSource {
  std::string kind;  ///< fit, graph, matrix, or none without a file.
  std::string time{};
  std::vector<std::string> places{};
  std::vector<SparseMatrix> matrices{};
  std::vector<std::vector<double>> states{};      ///< Where a decline would start.
  std::vector<std::vector<double>> prevalence{};  ///< The chance of a positive test, if known.
  std::vector<std::vector<double>> rates{};       ///< Cases per step, for the feedback loop.
  std::vector<std::string> cautions{};            ///< To be read before any result.
};

/// `arguments` holds the file, if there is one.
SpreadSource read_spread_source(const std::vector<std::string>& arguments, const Options& options);

}  // namespace epiweave
