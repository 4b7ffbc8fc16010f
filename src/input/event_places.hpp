#pragma once

#include <string>
#include <vector>

#include "base/options.hpp"
#include "graph/layout.hpp"

namespace epiweave {

/// Reads the columns `x` and `y`, or `lon` and `lat`, which become kilometres east and north of the
/// events' centre. Rows without a position are left out, with a note.
std::vector<PlanePoint> read_event_places(const std::string& path, const Options& options,
                                          std::vector<std::string>& notes);

/// Whether the file has those columns, with many fractions in them, so that they are not the counts
/// of two units. False for a pipe, which cannot be read twice.
bool holds_event_places(const std::string& path, const Options& options);

}  // namespace epiweave
