#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/encoding.hpp"
#include "input/limits.hpp"
#include "input/shapes.hpp"
#include "input/unit_index.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

using Json = nlohmann::json;

struct Features {
  std::vector<Outline> outlines;
  /// By name, a text for each outline. A feature's own id is "id", or beside a property of that
  /// name, "feature id".
  std::map<std::string, std::vector<std::string>> properties;
};

void add_polygon(const Json& polygon, const std::string& place, Outline& outline) {
  bool hole = false;
  for (const Json& positions : polygon.get_ref<const Json::array_t&>()) {
    Ring ring{{}, std::exchange(hole, true)};
    for (const Json& position : positions.get_ref<const Json::array_t&>()) {
      const LonLat point{position.at(0).get<double>(), position.at(1).get<double>()};
      if (!(std::abs(point.lon) <= 360 && std::abs(point.lat) <= 90.001)) {
        fail_input(
            "{}: ({}, {}) is not a longitude and a latitude in degrees. Convert the file with "
            "`ogr2ogr -t_srs EPSG:4326 degrees.geojson FILE`",
            place, point.lon, point.lat);
      }
      ring.points.push_back(point);
    }
    if (ring.points.size() > 1 && ring.points.back() == ring.points[0]) ring.points.pop_back();
    if (ring.points.size() >= 3) outline.push_back(std::move(ring));
  }
}

void add_geometry(const Json& geometry, const std::string& place, Outline& outline) {
  if (geometry.is_null()) return;
  const auto& type = geometry.at("type").get_ref<const std::string&>();
  if (type == "Polygon") add_polygon(geometry.at("coordinates"), place, outline);
  if (type != "MultiPolygon") return;
  for (const Json& polygon : geometry.at("coordinates")) add_polygon(polygon, place, outline);
}

void add_feature(const Json& feature, const std::string& place, Features& features) {
  Outline outline;
  const Json& geometry = feature.at("geometry");
  if (geometry.contains("geometries")) {
    for (const Json& part : geometry.at("geometries")) add_geometry(part, place, outline);
  } else {
    add_geometry(geometry, place, outline);
  }
  if (outline.empty()) return;
  features.outlines.push_back(std::move(outline));
  const auto add = [&](const std::string& name, const Json& value) {
    constexpr std::size_t kMostProperties = 1000;
    if (!value.is_string() && !value.is_number()) return;
    if (features.properties.size() == kMostProperties && !features.properties.contains(name))
      return;
    std::vector<std::string>& texts = features.properties[name];
    texts.resize(features.outlines.size());
    texts.back() = value.is_string() ? compose_accents(std::string(trim(value.get<std::string>())))
                                     : value.dump();
  };
  bool has_id = false;
  if (const auto own = feature.find("properties"); own != feature.end() && own->is_object()) {
    for (const auto& [name, value] : own->items()) add(name, value);
    has_id = own->contains("id");
  }
  if (feature.contains("id")) add(has_id ? "feature id" : "id", feature.at("id"));
}

Features read_features(const TextFile& source) {
  Features features;
  std::string place = source.file;
  if (!is_geojson(source)) fail_input("{}: this is not GeoJSON, which starts with {{", place);
  try {
    const Json json = Json::parse(source.text);
    if (json.contains("arcs")) {
      fail_input("{}: this is TopoJSON: convert it with `ogr2ogr shapes.geojson FILE`", place);
    }
    if (!json.contains("features") && !json.contains("geometry")) {
      fail_input("{}: this is JSON, but not a GeoJSON FeatureCollection", place);
    }
    if (!json.contains("features")) add_feature(json, place, features);
    for (std::size_t k = 0; json.contains("features") && k < json["features"].size(); ++k) {
      place = fmt::format("{}, feature {}", source.file, k + 1);
      add_feature(json["features"].at(k), place, features);
    }
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    fail_input("{}: not valid GeoJSON: {}", place, cause.substr(cause.find("] ") + 2, 200));
  }
  if (features.outlines.empty()) fail_input("{}: no feature is a polygon", source.file);
  if (features.properties.empty()) fail_input("{}: no feature has an id or a name", source.file);
  for (auto& [name, texts] : features.properties) texts.resize(features.outlines.size());
  return features;
}

/// The properties that may name the units: that of --shape-id, or all, the likeliest first.
std::vector<std::string> naming_properties(const Features& features, const std::string& file,
                                           const Options& options) {
  std::vector<std::string> names;
  for (const auto& [name, texts] : features.properties) names.push_back(name);
  if (options.has("shape-id")) {
    const std::string& wanted = options.text("shape-id");
    if (features.properties.contains(wanted)) return {wanted};
    for (const std::string& name : names) {
      if (fold(name) == fold(wanted)) return {name};
    }
    options.reject("shape-id", fmt::format("{} has no property {}, only {}", file, cite(wanted),
                                           cite_some(names, 20)));
  }
  std::ranges::stable_sort(names, {}, [](const std::string& name) {
    const std::optional<Role> role = role_of(name);
    return role == Role::kId ? 0 : role == Role::kPlace ? 1 : role == Role::kName ? 2 : 3;
  });
  return names;
}

/// The unit of each feature, by one property.
struct Assignment {
  std::string property;
  std::vector<std::optional<std::size_t>> units{};
  std::size_t found = 0;
};

}  // namespace

OptionSpec shapes_option() {
  return {"shapes", OptionSpec::Kind::kPath, "FILE",
          "GeoJSON outlines of the units, for their borders and centroids and for maps"};
}

bool is_geojson(const TextFile& source) {
  return trim(source.text).starts_with('{');
}

std::vector<Outline> read_outlines(const TextFile& source, std::vector<std::string>& ids,
                                   const std::vector<std::string>& names, const Options& options,
                                   std::vector<std::string>& notes) {
  const std::string& file = source.file;
  notes.insert(notes.end(), source.notes.begin(), source.notes.end());
  Features features = read_features(source);
  std::vector<std::string> properties = naming_properties(features, file, options);
  if (ids.empty()) {
    properties.resize(1);
    LabelSet labels;
    for (const std::string& text : features.properties[properties[0]]) {
      if (!text.empty()) labels.add(text);
    }
    ids = labels.labels();
    if (ids.size() > limits::kUnits) {
      fail_input("{}: {} units are past the limit of {}", file, ids.size(), limits::kUnits);
    }
  }

  const UnitIndex index(ids, names);
  Assignment best;
  std::string rival;
  for (const std::string& property : properties) {
    Assignment own{property};
    std::set<std::size_t> found;
    for (const std::string& text : features.properties[property]) {
      const std::optional<std::size_t> unit = text.empty() ? std::nullopt : index.find(text);
      own.units.push_back(unit);
      if (unit) found.insert(*unit);
    }
    own.found = found.size();
    if (own.found == best.found && own.found > 0 && own.units != best.units) rival = property;
    if (own.found > best.found || best.units.empty()) {
      best = std::move(own);
      rival.clear();
    }
  }

  std::vector<Outline> outlines(ids.size());
  std::size_t spare = 0;
  std::vector<std::string> joined;
  for (std::size_t k = 0; k < best.units.size(); ++k) {
    const std::optional<std::size_t> unit = best.units[k];
    if (!unit) {
      ++spare;
      continue;
    }
    if (!outlines[*unit].empty()) joined.push_back(ids[*unit]);
    for (Ring& ring : features.outlines[k]) outlines[*unit].push_back(std::move(ring));
  }
  std::vector<std::string> lacking;
  for (std::size_t unit = 0; unit < ids.size(); ++unit) {
    if (outlines[unit].empty()) lacking.push_back(ids[unit]);
  }
  if (!lacking.empty() || ids.empty()) {
    fail_input(
        "{}: there is no outline for {}. The property that fits best is {}, with {}. Name another "
        "with --shape-id, give such names in --units, or leave units out with --drop-units",
        file, cite_some(lacking), cite(best.property),
        cite_some(features.properties[best.property], 3));
  }
  notes.push_back(fmt::format(
      "{}{}: outlines are matched to units by {}{} (see --shape-id){}{}",
      rival.empty() ? "" : "warning: ", file, cite(best.property),
      rival.empty() ? "" : ", though " + cite(rival) + " fits as well and matches them otherwise",
      spare == 0 ? "" : "; left out " + how_many(spare, "outline") + " of no unit",
      joined.empty() ? "" : "; joined the several features of " + cite_some(joined)));
  return outlines;
}

void add_shapes(UnitTable& units, const Options& options, std::vector<std::string>& notes) {
  units.outlines = read_outlines(read_text_file(options.text("shapes"), options), units.ids,
                                 units.names, options, notes);
  if (!units.lon.empty() || !units.x.empty()) return;
  for (const Outline& outline : units.outlines) {
    const LonLat centre = centroid(outline);
    units.lon.push_back(centre.lon);
    units.lat.push_back(centre.lat);
  }
  units.covariates["lon"] = units.lon;
  units.covariates["lat"] = units.lat;
}

}  // namespace epiweave
