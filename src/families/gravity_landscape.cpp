#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "diagnostics/intervals.hpp"
#include "families/gravity.hpp"
#include "families/line_list.hpp"
#include "families/option_words.hpp"
#include "input/edges.hpp"
#include "models/gravity/settings.hpp"

namespace epiweave::gravity {
namespace {

std::vector<double> complete_column(const UnitTable& units, const std::string& name,
                                    const Options& options, std::string_view option) {
  const auto column = units.covariates.find(name);
  if (column == units.covariates.end()) {
    options.reject(option, fmt::format("{} has no numeric column '{}'", units.file, name));
  }
  for (std::size_t k = 0; k < units.ids.size(); ++k) {
    if (std::isnan(column->second[k])) {
      fail_input("{}: '{}' is missing in the row of {}", units.file, name, units.ids[k]);
    }
  }
  return column->second;
}

std::vector<double> masses_of(const UnitTable& units, const Options& options,
                              std::vector<std::string>& notes) {
  std::string name = "none";
  for (const char* usual : {"population", "caves", "mass"}) {
    if (units.covariates.contains(usual)) name = usual;
  }
  if (options.has("mass")) name = lowercase(options.text("mass"));
  if (name == "none") return {};
  std::vector<double> masses = complete_column(units, name, options, "mass");
  // The priors suit masses near 1, such as counts of caves.
  const double unit = name == "population" ? sample_mean(masses) : 1;
  for (std::size_t k = 0; k < masses.size(); ++k) {
    if (masses[k] <= 0) {
      fail_input("{}: the mass '{}' is not above 0 in the row of {}", units.file, name,
                 units.ids[k]);
    }
    masses[k] /= unit;
  }
  notes.push_back(
      fmt::format("Masses are the column '{}'{}.", name, unit == 1 ? "" : " over its mean"));
  return masses;
}

}  // namespace

Landscape read_landscape(const UnitTable& units, const Options& options,
                         std::vector<std::string>& notes) {
  if (units.ids.size() < 2) fail_input("{}: the model needs at least two locations", units.file);
  Landscape landscape{places_of(units), masses_of(units, options, notes)};
  const auto settings = settings_from<Settings>(options);
  check_covariate_names(settings);
  for (const std::string& name : settings.covariates) {
    landscape.covariates[name] = complete_column(units, name, options, "covariates");
    const auto [low, high] = std::ranges::minmax(landscape.covariates[name]);
    if (low == high) options.reject("covariates", fmt::format("'{}' is the same everywhere", name));
  }
  if (options.has("graph")) {
    landscape.graph = read_graph(options.text("graph"), units.ids, options, notes);
    if (landscape.graph->edge_count() == 0) options.reject("graph", "the network has no edge");
  } else if (landscape.places.x.empty()) {
    fail_input("{}: distances need --units with lon and lat or x and y, or else --graph",
               units.file);
  } else if (landscape.places.on_globe && !options.has("distance-unit")) {
    notes.emplace_back("Distances are in units of 100 km.");
  }
  return landscape;
}

}  // namespace epiweave::gravity
