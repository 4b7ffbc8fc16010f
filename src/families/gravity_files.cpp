#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "families/gravity.hpp"
#include "families/line_list.hpp"
#include "graph/paths.hpp"
#include "input/counts.hpp"
#include "input/time_columns.hpp"
#include "input/unit_index.hpp"

namespace epiweave::gravity {
namespace {

constexpr std::int64_t kMostPeriods = 5000;

std::optional<std::size_t> time_column_of(const Table& table, const Options& options) {
  if (options.has("time-column")) return table.find(options.text("time-column"));
  return find_any(table, {"infected", "first_infection", "first_infected", "infection_time",
                          "first_week", "time", "week", "year", "date"});
}

/// A table of counts has no column of ids, or else repeats them.
bool lists_first_infections(const Table& table, const Options& options) {
  const auto id = table.find("id");
  if (!id || options.has("count-by") || !time_column_of(table, options)) return false;
  if (table.find("infected")) return true;
  std::set<std::string_view> ids;
  for (std::size_t row = 0; row < table.rows(); ++row) ids.insert(table.text(row, *id));
  return ids.size() == table.rows();
}

/// The rows that have a time, and those times.
std::pair<std::vector<std::size_t>, Times> times_in(const Table& table, std::size_t column,
                                                    const Options& options) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.missing(row, column)) rows.push_back(row);
  }
  if (rows.empty())
    table.reject_header(fmt::format("the column '{}' is empty", table.header()[column]));
  return {rows, read_times(table, {.main = column}, rows, options)};
}

std::int64_t time_option(const Options& options, std::string_view name, TimeKind kind) {
  const Times time = parse_times(
      {options.text(name)}, kind == TimeKind::kWeek ? std::optional(Role::kWeek) : std::nullopt,
      options, [&](std::size_t, const std::string& cause) { options.reject(name, cause); });
  if (time.kind != kind) options.reject(name, fmt::format("the data are {}", time_kind_name(kind)));
  return time.values[0];
}

std::size_t location_in(const Table& table, std::size_t row, const UnitIndex& index,
                        const std::string& source) {
  const std::size_t column = table.column("id");
  const auto location = index.find(table.text(row, column));
  if (!location) table.reject(row, column, index.explain(table.text(row, column), source));
  return *location;
}

Spread from_first_infections(const Table& table, const Options& options,
                             std::vector<std::string>& notes) {
  const UnitTable units =
      read_units(options.has("units") ? options.text("units") : table.file(), options, notes);
  const std::size_t column = time_column_of(table, options).value_or(table.columns());
  if (column == table.columns())
    table.reject_header("there is no column 'infected'; see --time-column");
  const auto [rows, times] = times_in(table, column, options);
  auto [first, last] = std::ranges::minmax(times.values);
  const std::int64_t start =
      options.has("first-time") ? time_option(options, "first-time", times.kind) : first;
  if (options.has("last-time")) {
    last = time_option(options, "last-time", times.kind);
  } else if (const auto until = table.find("observed_until")) {
    const auto [until_rows, ends] = times_in(table, *until, options);
    last = ends.values[0];
    for (std::size_t k = 0; k < until_rows.size(); ++k) {
      if (ends.values[k] == last && ends.kind == times.kind) continue;
      table.reject(until_rows[k], *until,
                   "observation must end at one time, written as the infections are");
    }
  } else {
    notes.push_back(
        fmt::format("Observation ends at the last infection, {}; --last-time changes that.",
                    time_label(times.kind, last)));
  }
  if (last - first >= kMostPeriods) {
    fail_input("{}: the times span more than {} periods", table.file(), kMostPeriods);
  }

  Spread spread{read_landscape(units, options, notes)};
  for (auto time = first; time <= last; ++time)
    spread.times.push_back(time_label(times.kind, time));
  spread.infected.assign(units.ids.size(), spread.periods());
  const UnitIndex index(units.ids, units.names);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (times.values[k] < start || times.values[k] > last) {
      table.reject(rows[k], column,
                   fmt::format("the infection is outside the window, {} to {}",
                               time_label(times.kind, start), time_label(times.kind, last)));
    }
    std::size_t& period = spread.infected[location_in(table, rows[k], index, units.file)];
    if (period != spread.periods())
      table.reject(rows[k], column, "the location is already infected");
    period = static_cast<std::size_t>(times.values[k] - first);
  }
  return spread;
}

/// `year` is empty, or the one to keep.
Spread from_counts(const Options& options, const std::string& year,
                   std::vector<std::string>& notes) {
  const CountTable table = read_counts(options, notes);
  Spread spread{
      read_landscape(table.unit_table.value_or(UnitTable{
                         options.text("counts"), table.units, {}, {}, {}, {}, {}, {}, {}}),
                     options, notes)};
  const std::size_t size = table.units.size();
  spread.infected.assign(size, table.times.size());
  for (std::size_t row = 0; row < table.times.size(); ++row) {
    if (!year.empty() && !table.times[row].starts_with(year + "-")) continue;
    const auto counts = std::span(table.counts).subspan(row * size, size);
    // Nothing can happen before there is a source.
    if (spread.times.empty() && std::ranges::none_of(counts, [](double n) { return n > 0; }))
      continue;
    for (std::size_t unit = 0; unit < size; ++unit) {
      if (spread.infected[unit] != table.times.size()) continue;
      if (std::isnan(counts[unit])) {
        fail_input("{}: the count of {} at {} is missing, so its first infection is unknown",
                   options.text("counts"), table.units[unit], table.times[row]);
      }
      if (counts[unit] > 0) spread.infected[unit] = spread.periods();
    }
    spread.times.push_back(table.times[row]);
  }
  if (spread.times.empty())
    fail_input("{}: there is no case in the window", options.text("counts"));
  for (std::size_t& period : spread.infected) period = std::min(period, spread.periods());
  return spread;
}

void read_treatments(Spread& spread, const Options& options, std::vector<std::string>& notes) {
  const Table table = read_table(options.text("treatments"), options, notes);
  const std::size_t column = column_of_any(table, {"time", "week", "year", "date"});
  const Times times = read_times(table, column, options);
  const UnitIndex index(spread.landscape.places.ids);
  const auto flag = table.find("treated");
  spread.treated.assign(spread.periods() * spread.landscape.size(), 0);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto period = std::ranges::find(spread.times, time_label(times.kind, times.values[row]));
    if (period == spread.times.end()) {
      table.reject(row, column,
                   fmt::format("the treatment is outside the window, {} to {}",
                               spread.times.front(), spread.times.back()));
    }
    const double treated = flag ? table.number(row, *flag) : 1;
    if (flag && treated != 0 && treated != 1) table.reject(row, *flag, "this must be 0 or 1");
    spread.treated[(period - spread.times.begin()) * spread.landscape.size() +
                   location_in(table, row, index, "the data")] = treated;
  }
}

/// On a network, an infection needs an earlier one in its own component.
void check_paths(const Spread& spread, const Graph& graph, const Options& options) {
  std::vector<char> reachable(spread.infected.size());
  for (std::size_t k = 0; k < reachable.size(); ++k) {
    if (spread.infected[k] != 0 || reachable[k] != 0) continue;
    const std::vector<int> hops = hop_distances(graph, static_cast<int>(k));
    for (std::size_t other = 0; other < hops.size(); ++other) {
      if (hops[other] >= 0) reachable[other] = 1;
    }
  }
  for (std::size_t k = 0; k < reachable.size(); ++k) {
    if (reachable[k] != 0 || spread.infected[k] == spread.periods()) continue;
    fail_input("{}: no path leads from the first infections to {}, which is infected at {}",
               options.text("graph"), spread.landscape.places.ids[k],
               spread.times[spread.infected[k]]);
  }
}

Spread read_either(Options options, std::vector<std::string>& notes) {
  if (options.has("infections")) {
    return from_first_infections(read_table(data_file(options, "infections"), options, notes),
                                 options, notes);
  }
  const Table table = read_table(options.text("counts"), options);
  if (options.list("counts").size() == 1 && lists_first_infections(table, options)) {
    return from_first_infections(table, options, notes);
  }
  // To the reader of counts, --year dates a SurvStat export. For other tables it is a window.
  std::string year;
  if (options.has("year") && table.survstat_axes().empty()) {
    year = std::to_string(options.integer("year", 1, 9999));
    options.erase("year");
  }
  return from_counts(options, year, notes);
}

}  // namespace

Spread read_spread(const Options& options, std::vector<std::string>& notes) {
  Spread spread = read_either(options, notes);
  if (spread.periods() < 2) {
    fail_input("the window ends with the first infections, at {}; see --last-time",
               spread.times[0]);
  }
  if (options.has("treatments")) read_treatments(spread, options, notes);
  if (spread.landscape.graph) check_paths(spread, *spread.landscape.graph, options);
  const auto initial = std::ranges::count(spread.infected, 0U);
  const auto never = std::ranges::count(spread.infected, spread.periods());
  notes.push_back(
      fmt::format("Of {} locations, {} are infected at {} and taken as given, and {} more by {}.",
                  spread.infected.size(), initial, spread.times.front(),
                  std::ssize(spread.infected) - initial - never, spread.times.back()));
  return spread;
}

}  // namespace epiweave::gravity
