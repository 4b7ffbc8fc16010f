#pragma once

// Formats that are recognised only to be named in a refusal, with a way to convert them.

#include <string>
#include <string_view>

namespace epiweave {

constexpr std::string_view kShapefileAdvice =
    "a shapefile: convert it with `ogr2ogr -t_srs EPSG:4326 shapes.geojson FILE.shp`, and give "
    "that to --shapes";

/// Throws an InputError if `bytes` start as a known format that is not text.
void refuse_binary_formats(std::string_view bytes, const std::string& file);

/// Throws an InputError if `text` is JSON, a web page or the like.
void refuse_other_than_table(std::string_view text, const std::string& file);

}  // namespace epiweave
