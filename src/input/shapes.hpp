#pragma once

// The outlines of units, from GeoJSON (RFC 7946).

#include <string>
#include <vector>

#include "base/options.hpp"
#include "input/files/text_file.hpp"
#include "input/shapes/outline.hpp"
#include "input/units.hpp"

namespace epiweave {

OptionSpec shapes_option();

bool is_geojson(const TextFile& source);

/// An outline for each of `ids`, which `names` may help to find; it is an error if one has none.
/// If `ids` is empty, it is filled from the file.
std::vector<Outline> read_outlines(const TextFile& source, std::vector<std::string>& ids,
                                   const std::vector<std::string>& names, const Options& options,
                                   std::vector<std::string>& notes);

/// Gives `units` the outlines of --shapes, and their centroids unless it has coordinates.
void add_shapes(UnitTable& units, const Options& options, std::vector<std::string>& notes);

}  // namespace epiweave
