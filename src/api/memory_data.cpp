#include "api/memory_data.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/time_axis.hpp"
#include "input/limits.hpp"
#include "input/unit_index.hpp"
#include "models/two_component/model/data.hpp"

namespace epiweave {
namespace {

void require_distinct(const std::vector<std::string>& labels, std::string_view source) {
  std::set<std::string_view> seen;
  for (const std::string& label : labels) {
    if (label.empty()) fail_input("{}: a unit has no name", source);
    if (!seen.insert(label).second) fail_input("{}: the unit '{}' is repeated", source, label);
  }
}

/// Under lower-case names, each with from `fewest` to `most` values, none of them infinite.
NamedColumns checked_columns(const NamedColumns& columns, std::string_view source,
                             std::size_t fewest, std::size_t most) {
  NamedColumns checked;
  for (const auto& [name, values] : columns) {
    if (values.size() < fewest || values.size() > most) {
      fail_input("{}: '{}' has {} values, and needs {}", source, name, values.size(), fewest);
    }
    if (std::ranges::any_of(values, [](double x) { return std::isinf(x); }))
      fail_input("{}: '{}' has an infinite value", source, name);
    if (!checked.emplace(lowercase(name), values).second)
      fail_input("{}: two columns are named '{}'", source, lowercase(name));
  }
  return checked;
}

TimeAxis axis_of(const std::vector<std::string>& labels, std::size_t rows) {
  if (labels.empty()) return {.size = rows};
  if (labels.size() != rows)
    fail_input("the counts have {} rows and {} times", rows, labels.size());
  Times times =
      parse_times(labels, std::nullopt, {}, [](std::size_t row, const std::string& cause) {
        fail_input("the counts, row {}: {}", row, cause);
      });
  recognise_months(times);
  std::vector<CountSheet> sheets(1);
  sheets[0].source.file = "the counts";
  sheets[0].times = times;
  const TimeAxis axis = find_time_axis(sheets, {});
  for (std::size_t row = 0; row < rows; ++row) {
    if (times.values[row] == axis.at(row)) continue;
    fail_input(
        "the counts, row {}: the time is {}, and should be {}. Rows must be in order with none "
        "skipped; a missing count is NaN",
        row, labels[row], time_label(axis.kind, axis.at(row)));
  }
  return axis;
}

/// The position of each label among `ids`.
std::vector<std::size_t> positions_of(const std::vector<std::string>& labels,
                                      const std::vector<std::string>& ids,
                                      const std::vector<std::string>& names,
                                      std::string_view source) {
  const UnitIndex index(ids, names);
  std::vector<std::size_t> positions;
  for (const std::string& label : labels) {
    const std::optional<std::size_t> position = index.find(label);
    if (!position) fail_input("{}: {}", source, index.explain(label, "the units"));
    positions.push_back(*position);
  }
  return positions;
}

/// Puts the table's columns in the order of `units`, as a fit of files has them.
void match_columns(CountTable& table, const UnitTable& units, std::vector<std::string>& notes) {
  const std::vector<std::size_t> rows =
      positions_of(table.units, units.ids, units.names, "the counts");
  std::vector<std::size_t> kept = rows;
  std::ranges::sort(kept);
  if (const auto twice = std::ranges::adjacent_find(kept); twice != kept.end()) {
    fail_input("the counts: the unit '{}' is repeated", units.ids[*twice]);
  }
  if (kept.size() < units.ids.size()) {
    notes.push_back(fmt::format("{} of the units have no counts, and are left out",
                                units.ids.size() - kept.size()));
  }
  const std::vector<double> given = table.counts;
  for (std::size_t column = 0; column < rows.size(); ++column) {
    const auto place =
        static_cast<std::size_t>(std::ranges::lower_bound(kept, rows[column]) - kept.begin());
    for (std::size_t start = 0; start < given.size(); start += rows.size())
      table.counts[start + place] = given[start + column];
  }
  table.units = table.unit_table.emplace(units.subset(kept)).ids;
}

}  // namespace

CountTable count_table(const CountData& counts, const std::optional<UnitTable>& units,
                       std::vector<std::string>& notes) {
  const std::size_t width = counts.units.size();
  if (width == 0 || counts.values.empty()) fail_input("the counts are empty");
  if (counts.values.size() % width != 0)
    fail_input("{} counts do not make whole rows of {} units", counts.values.size(), width);
  require_distinct(counts.units, "the counts");
  check_count_limits(counts.values.size() / width, width, "the counts");
  const TimeAxis axis = axis_of(counts.times, counts.values.size() / width);
  CountTable table;
  table.units = counts.units;
  table.counts = counts.values;
  table.period = axis.period();
  table.interval = axis.interval();
  for (std::size_t row = 0; row < axis.size; ++row)
    table.times.push_back(time_label(axis.kind, axis.at(row)));
  std::size_t missing = 0;
  for (std::size_t cell = 0; cell < table.counts.size(); ++cell) {
    const double count = table.counts[cell];
    if (std::isnan(count)) {
      ++missing;
    } else if (count < 0 || count > limits::kCount || count != std::floor(count)) {
      fail_input("the counts, time {}, unit '{}': {} is not a whole number from 0 to {}",
                 table.times[cell / width], table.units[cell % width], count, limits::kCount);
    }
  }
  if (missing == table.counts.size()) fail_input("the counts: every count is missing");
  if (missing > 0) notes.push_back(fmt::format("{} count(s) missing, which is not 0", missing));
  if (units) match_columns(table, *units, notes);
  return table;
}

std::optional<UnitTable> unit_table(const UnitData& units) {
  if (units.ids.empty() && units.names.empty() && units.columns.empty()) return std::nullopt;
  const std::size_t size = units.ids.size();
  require_distinct(units.ids, "the units");
  if (!units.names.empty() && units.names.size() != size)
    fail_input("the units have {} ids and {} names", size, units.names.size());
  UnitTable table;
  table.file = "the units";
  table.ids = units.ids;
  table.names = units.names;
  table.covariates = checked_columns(units.columns, "the units", size, size);
  const auto complete = [&](const char* name, const char* wanted, double low, double high) {
    const auto column = table.covariates.find(name);
    if (column == table.covariates.end()) return std::vector<double>();
    for (std::size_t k = 0; k < size; ++k) {
      if (const double x = column->second[k]; !(x >= low && x <= high))
        fail_input("the units: {} is {} for '{}', and must be {}", name, x, units.ids[k], wanted);
    }
    return column->second;
  };
  table.population = complete("population", "above 0", std::nextafter(0.0, 1.0), HUGE_VAL);
  table.lon = complete("lon", "a longitude in degrees", -180, 360);
  table.lat = complete("lat", "a latitude in degrees", -90, 90);
  if (table.lon.empty() != table.lat.empty())
    fail_input("the units: of 'lon' and 'lat', one is missing");
  // An x without a y is a covariate like any other.
  if (table.covariates.contains("x") && table.covariates.contains("y")) {
    table.x = complete("x", "a number", -HUGE_VAL, HUGE_VAL);
    table.y = complete("y", "a number", -HUGE_VAL, HUGE_VAL);
  }
  return table;
}

bool has_side_data(const FitData& data) {
  return !data.edges.empty() || !data.time_covariates.empty() || !data.pair_covariates.empty();
}

Tree with_side_data(const Tree& tree, const FitData& data) {
  two_component::Data all = two_component::from_tree(tree);
  const std::size_t units = all.units.size();
  std::vector<std::string> labels;
  for (const auto& [from, to] : data.edges) labels.insert(labels.end(), {from, to});
  const std::vector<std::size_t> ends = positions_of(labels, all.units, all.names, "the edges");
  for (std::size_t k = 0; k < ends.size(); k += 2) {
    if (ends[k] == ends[k + 1]) fail_input("the edges: '{}' is linked to itself", labels[k]);
    all.graph.add_edge(static_cast<int>(ends[k]), static_cast<int>(ends[k + 1]));
  }
  for (auto& [name, values] :
       checked_columns(data.time_covariates, "the time covariates", all.times.size(), SIZE_MAX)) {
    if (std::ranges::any_of(values, [](double x) { return std::isnan(x); }))
      fail_input("the time covariates: '{}' has a missing value", name);
    if (!all.by_time.empty() && all.by_time.begin()->second.size() != values.size()) {
      fail_input("the time covariates: '{}' and '{}' differ in length", all.by_time.begin()->first,
                 name);
    }
    all.by_time[name] = std::move(values);
  }
  const std::vector<std::size_t> place =
      positions_of(data.counts.units, all.units, all.names, "the counts");
  for (const auto& [name, values] :
       checked_columns(data.pair_covariates, "the pair covariates", units * units, units * units)) {
    std::vector<double>& column = all.by_pair[name];
    column.resize(values.size());
    for (std::size_t k = 0; k < values.size(); ++k)
      column[place[k / units] * units + place[k % units]] = values[k];
  }
  return two_component::to_tree(all);
}

}  // namespace epiweave
