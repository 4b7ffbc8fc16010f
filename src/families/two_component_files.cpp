// Reads the main model's files.

#include <algorithm>
#include <cmath>

#include "families/option_words.hpp"
#include "families/two_component.hpp"
#include "input/counts.hpp"
#include "input/covariates.hpp"
#include "input/edges.hpp"
#include "input/holidays.hpp"

namespace epiweave::two_component {
namespace {

Group outline_arrays(const std::vector<Outline>& outlines) {
  std::vector<double> lon, lat, sizes, units;
  for (std::size_t unit = 0; unit < outlines.size(); ++unit) {
    for (const Ring& ring : outlines[unit]) {
      sizes.push_back(static_cast<double>(ring.points.size()));
      units.push_back(static_cast<double>(unit));
      for (const LonLat point : ring.points) {
        lon.push_back(point.lon);
        lat.push_back(point.lat);
      }
    }
  }
  return {{"outline_lon", Array::reals("outline_point", lon)},
          {"outline_lat", Array::reals("outline_point", lat)},
          {"outline_ring_size", Array::integers("outline_ring", sizes)},
          {"outline_ring_unit", Array::integers("outline_ring", units)}};
}

void take_units(Data& data, const UnitTable& table) {
  if (!table.outlines.empty()) data.outlines = outline_arrays(simplified(table.outlines));
  data.names = table.names;
  data.by_unit = table.covariates;
  // The reader knows these columns under other names too.
  for (const auto& [name, column] :
       {std::pair{"population", &table.population}, std::pair{"lon", &table.lon},
        std::pair{"lat", &table.lat}, std::pair{"x", &table.x}, std::pair{"y", &table.y}}) {
    if (!column->empty()) data.by_unit[name] = *column;
  }
}

void read_weighted_graph(Data& data, const Options& options, std::vector<std::string>& notes) {
  const std::size_t units = data.units.size();
  const std::vector<double>& weights = data.by_pair[kLinkWeight] =
      read_directed_weights(options.text("graph"), data.units, options, notes);
  for (std::size_t k = 0; k < weights.size(); ++k) {
    if (weights[k] > 0)
      data.graph.add_edge(static_cast<int>(k / units), static_cast<int>(k % units));
  }
}

void read_offsets(Data& data, const Options& options, std::vector<std::string>& notes) {
  const std::string& path = options.text("offsets");
  const std::size_t units = data.units.size();
  data.offsets = read_cell_covariates(path, data.times, data.units, options, notes);
  if (data.offsets.size() > 1)
    fail_input("{}: offsets are one column of numbers, and there are {}", path,
               data.offsets.size());
  std::vector<double>& values = data.offsets.begin()->second;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (values[k] > 0) continue;
    const std::size_t row = k / units, rows = data.times.size();
    fail_input("{}: the offset of '{}' at the time {} is {}, and must be above 0", path,
               data.units[k % units],
               row < rows ? data.times[row] : times_after(data.times, row + 1 - rows).back(),
               values[k]);
  }
  // They are stored along one dimension with the covariates, and a forecast needs both.
  if (!data.by_cell.empty())
    values.resize(std::min(values.size(), data.by_cell.begin()->second.size()));
  for (auto& column : data.by_cell) column.second.resize(values.size());
}

void read_side_files(Data& data, const Options& options, std::vector<std::string>& notes) {
  const std::size_t units = data.units.size();
  data.graph = Graph(static_cast<int>(units));
  const auto settings = settings_from<Settings>(options);
  const bool directed = settings.weights == Settings::Weights::kGiven ||
                        settings.weights == Settings::Weights::kShares;
  if (options.has("pair-covariates")) {
    data.by_pair =
        read_pair_covariates(options.text("pair-covariates"), data.units, options, notes);
  }
  if (settings.graph == Settings::Graph::kGiven && directed) {
    read_weighted_graph(data, options, notes);
  } else if (settings.graph == Settings::Graph::kGiven) {
    data.graph = read_graph(options.text("graph"), data.units, options, notes);
  } else if (settings.history && settings.graph == Settings::Graph::kInfer && units > 1) {
    notes.emplace_back(
        "--history infers no graph. Without --graph FILE, a unit's neighbours are the five nearest "
        "if the units have coordinates, and otherwise it has none.");
  } else if (settings.weights == Settings::Weights::kPowerLaw && units > 1) {
    notes.emplace_back(
        "--weights power-law spreads over the paths of a given graph. Without --graph FILE it is "
        "left out.");
  }
  if (options.has("time-covariates")) {
    data.by_time =
        read_time_covariates(options.text("time-covariates"), data.times, options, notes);
  }
  if (options.has("covariates")) {
    data.by_cell =
        read_cell_covariates(options.text("covariates"), data.times, data.units, options, notes);
  }
  if (options.has("offsets")) read_offsets(data, options, notes);
  if (options.has("holidays"))
    data.holidays = read_holidays(options.text("holidays"), data.times, options, notes);
  // Outlines give borders only where a term asks for them, since all pairs are stored.
  const auto is_border = [](const std::string& term) { return term == "border"; };
  const bool by_outlines = options.has("shapes") && !data.by_pair.contains("border") &&
                           (std::ranges::any_of(settings.edge_covariates, is_border) ||
                            std::ranges::any_of(settings.weight_covariates, is_border));
  if (options.has("borders") || by_outlines) {
    const std::string& path = options.text(options.has("borders") ? "borders" : "shapes");
    std::vector<double>& border = data.by_pair["border"];
    border.assign(units * units, 0);
    for (const Edge& edge : read_graph(path, data.units, options, notes).edges()) {
      border[edge.from * units + edge.to] = border[edge.to * units + edge.from] = 1;
    }
  }
}

}  // namespace

Data data_of(CountTable table) {
  Data data;
  data.times = std::move(table.times);
  data.units = std::move(table.units);
  data.counts = std::move(table.counts);
  data.period = table.period;
  if (table.unit_table) take_units(data, *table.unit_table);
  return data;
}

Data adopt_counts(CountTable table, const Options& options, std::vector<std::string>& notes) {
  Data data = data_of(std::move(table));
  read_side_files(data, options, notes);
  return data;
}

Data read_data(const Options& options, std::vector<std::string>& notes) {
  Data data = adopt_counts(read_counts(options, notes), options, notes);
  const auto missing = std::ranges::count_if(data.counts, [](double z) { return std::isnan(z); });
  if (static_cast<std::size_t>(missing) == data.counts.size()) {
    fail_input("{}: every count is missing", options.text("counts"));
  }
  return data;
}

Data read_frame(const Options& options, std::vector<std::string>& notes) {
  constexpr double kMostCells = 2e8;
  const auto simulation = settings_from<SimulationSettings>(options);
  Data data;
  if (options.has("units")) {
    const UnitTable table = read_units(options.text("units"), options, notes);
    data.units = table.ids;
    take_units(data, table);
  } else {
    for (int unit = 0; unit < simulation.n_units; ++unit)
      data.units.push_back(fmt::format("u{}", unit));
  }
  const int steps = simulation.steps;
  if (static_cast<double>(steps) * static_cast<double>(data.units.size()) > kMostCells) {
    options.reject("steps", fmt::format("with {} units, that is more than {} counts",
                                        data.units.size(), kMostCells));
  }
  for (int t = 0; t <= steps; ++t) data.times.push_back(std::to_string(t));
  data.counts.assign(data.times.size() * data.units.size(), 0);
  read_side_files(data, options, notes);
  if (options.has("true-graph")) {
    data.true_graph = read_graph(options.text("true-graph"), data.units, options, notes);
  }
  return data;
}

}  // namespace epiweave::two_component
