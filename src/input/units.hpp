#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/options.hpp"
#include "input/shapes/outline.hpp"

namespace epiweave {

/// A `--units` table. A vector is empty if the file lacks its column.
struct UnitTable {
  std::string file;
  std::vector<std::string> ids;
  std::vector<std::string> names;
  std::vector<double> population;  ///< All above 0.
  std::vector<double> lon, lat;    ///< Degrees.
  std::vector<double> x, y;        ///< Planar coordinates, for tables without lon and lat.
  /// Every numeric column but the id, those above included, by its lower-case name. NaN where a
  /// cell is missing.
  std::map<std::string, std::vector<double>> covariates;
  std::vector<Outline> outlines{};  ///< From `--shapes`.

  /// The table with just these rows, in this order.
  UnitTable subset(const std::vector<std::size_t>& rows) const;
};

/// The file alone.
UnitTable read_unit_table(const std::string& path, const Options& options,
                          std::vector<std::string>& notes);
/// With the outlines and centroids of `--shapes`, if that is set.
UnitTable read_units(const std::string& path, const Options& options,
                     std::vector<std::string>& notes);

}  // namespace epiweave
