#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

namespace epiweave {
inline namespace v1 {

/// Numeric columns by name, in any case. NaN is a missing value.
using NamedColumns = std::map<std::string, std::vector<double>>;

/// Counts at evenly spaced times, the earliest first.
struct CountData {
  std::vector<std::string> units;
  /// [row * units.size() + unit]: whole numbers from 0, or NaN where missing.
  std::vector<double> values;
  /// One label per row, such as 7, 2011-W20, 2011-05 or 2011-05-16. If empty, rows count from 0.
  std::vector<std::string> times{};
};

/// As `--units`: the counts name its rows by id or by name, and take their order.
struct UnitData {
  std::vector<std::string> ids;
  std::vector<std::string> names{};  ///< May be empty.
  NamedColumns columns{};            ///< Any of population, lon, lat, x, y and covariates.
};

/// All that a fit takes as given. Everything but the counts may be empty.
struct FitData {
  CountData counts;
  UnitData units{};
  /// A fixed graph, by the units' ids or names.
  std::vector<std::pair<std::string, std::string>> edges{};
  /// A value for each row of the counts, and then for any rows that are to be forecast.
  NamedColumns time_covariates{};
  /// [from * n + to], for the n units in the order of `counts.units`. `--borders` is the column
  /// `border`.
  NamedColumns pair_covariates{};
};

}  // namespace v1
}  // namespace epiweave
