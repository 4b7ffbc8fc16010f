#pragma once

#include <string>
#include <vector>

#include "base/options.hpp"
#include "base/tree.hpp"
#include "graph/graph.hpp"
#include "input/covariates.hpp"

namespace epiweave::two_component {

/// All that the model takes as given.
struct Data {
  std::vector<std::string> times, units, names;
  std::vector<double> counts;  ///< [time * units.size() + unit]; NaN where missing.
  double period = 52;
  /// The numeric columns of `--units`: population, lon, lat, x and y among them.
  Covariates by_unit;
  Covariates by_time;  ///< From row 0, and perhaps past the last row.
  Covariates by_pair;  ///< [from * units.size() + to]; `--borders` is the column `border`.
  Graph graph;         ///< Of `--graph FILE`.
  Graph true_graph;    ///< Of `--true-graph FILE`.

  double count(std::size_t time, std::size_t unit) const {
    return counts[time * units.size() + unit];
  }
};

Tree to_tree(const Data& data);
Data from_tree(const Tree& tree);

/// Whether `--graph` names a file.
bool graph_is_given(const Options& options);
/// The files of a fit.
Data read_data(const Options& options, std::vector<std::string>& notes);
/// The files of a simulation. Its counts are all 0.
Data read_frame(const Options& options, std::vector<std::string>& notes);

}  // namespace epiweave::two_component
