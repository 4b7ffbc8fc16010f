#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/tree.hpp"
#include "graph/graph.hpp"

namespace epiweave::two_component {

/// Columns by their lower-case names.
using Covariates = std::map<std::string, std::vector<double>>;

/// The column of Data::by_pair that holds the directed weights of `--graph FILE`.
inline constexpr const char* kLinkWeight = "link_weight";

/// All that the model takes as given.
struct Data {
  std::vector<std::string> times, units, names;
  std::vector<double> counts;  ///< [time * units.size() + unit]; NaN where missing.
  double period = 52;
  /// The numeric columns of `--units`: population, lon, lat, x and y among them.
  Covariates by_unit;
  Covariates by_time;  ///< From row 0, and perhaps past the last row.
  Covariates by_cell;  ///< [time * units.size() + unit], for rows as in `by_time`.
  Covariates offsets;  ///< Of `--offsets`: at most one column, laid out as those of `by_cell`.
  std::vector<std::string> holidays;  ///< Labels of days or, for numbered rows, of rows.
  Covariates by_pair;  ///< [from * units.size() + to]; `--borders` is the column `border`.
  Graph graph;         ///< Of `--graph FILE`.
  Graph true_graph;    ///< Of `--true-graph FILE`.
  Group outlines;      ///< Of `--shapes`, for maps: the arrays `outline_*` of `constant_data`.

  double count(std::size_t time, std::size_t unit) const {
    return counts[time * units.size() + unit];
  }
};

Tree to_tree(const Data& data);
Data from_tree(const Tree& tree);

}  // namespace epiweave::two_component
