#pragma once

#include <string>
#include <vector>

#include "base/options.hpp"

namespace epiweave {

/// A people-location table. People are numbered in order of appearance.
struct Visits {
  int people = 0;
  std::vector<std::string> locations;
  std::vector<std::vector<int>> visitors;  ///< By location; a repeated visit counts once.
};

/// Whether the file has columns for a person and a location. False for a pipe, which cannot be read
/// twice.
bool names_visits(const std::string& path, const Options& options);

/// Reads those columns, or else the first two.
Visits read_visits(const std::string& path, const Options& options,
                   std::vector<std::string>& notes);

}  // namespace epiweave
