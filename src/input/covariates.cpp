#include "input/covariates.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts.hpp"
#include "input/counts/unit_columns.hpp"
#include "input/limits.hpp"
#include "input/node_finder.hpp"
#include "input/pairs.hpp"
#include "input/time_columns.hpp"

namespace epiweave {
namespace {

/// The times of every row of `table`, in the kind that the counts' `times` have.
Times times_like(const Table& table, const TimeColumns& columns,
                 const std::vector<std::string>& times, const Options& options) {
  Times own = read_times(table, columns, every_row(table), options);
  const std::string& first = times.at(0);
  if (is_calendar_time(first) && first.size() < std::string_view("2011-05-16").size()) {
    coarsen(own, first.find('W') == std::string::npos ? TimeKind::kMonth : TimeKind::kWeek);
  }
  return own;
}

/// Where the values of a file by unit and time are.
struct CellColumns {
  std::vector<std::size_t> unit;  ///< None in a wide table.
  std::vector<std::size_t> values;
};

CellColumns find_cell_columns(const Table& table, const TimeColumns& time, NodeFinder& finder,
                              const Options& options, std::vector<std::string>& notes) {
  std::vector<std::size_t> others;
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (!time.contains(column)) others.push_back(column);
  }
  const auto units_among = [&](const std::vector<std::string>& labels) {
    return std::ranges::count_if(labels,
                                 [&](const auto& label) { return finder.find(label) >= 0; });
  };
  // The units are where most of them are found. Headings decide a tie, as between ids and values.
  std::vector<std::vector<std::size_t>> keys;
  if (options.has("unit-column") &&
      std::ranges::all_of(split(options.text("unit-column"), ','),
                          [&](const std::string& name) { return table.find(name).has_value(); })) {
    keys.push_back(given_unit_columns(table, options));
  }
  if (const auto headed = headed_as_unit(table, others)) keys.push_back({*headed});
  const std::vector<std::size_t> places = place_columns(table, others);
  for (const std::size_t column : others) {
    if (!table.mostly_numbers(column) || std::ranges::count(places, column) > 0)
      keys.push_back({column});
  }
  CellColumns columns;
  std::ptrdiff_t most = units_among(headings_of(table, others));
  if (keys.empty() && most == 0 && !others.empty()) keys.push_back({others[0]});
  for (const std::vector<std::size_t>& key : keys) {
    const std::ptrdiff_t found = units_among(group_rows(table, every_row(table), key).labels);
    if (found <= most) continue;
    most = found;
    columns.unit = key;
  }
  if (most == 0) {
    table.reject_header(fmt::format(
        "no column names the units of the counts, such as {}. For covariates by time alone, use "
        "--time-covariates",
        cite(finder.nodes().at(0))));
  }
  for (const std::size_t column : others) {
    if (std::ranges::count(columns.unit, column) > 0) continue;
    if (columns.unit.empty()
            ? finder.find(table.header()[column]) >= 0
            : table.mostly_numbers(column) && std::ranges::count(places, column) == 0) {
      columns.values.push_back(column);
    } else {
      notes.push_back(fmt::format("{}: left out {}, which is no covariate of a unit", table.file(),
                                  cite(table.header()[column])));
    }
  }
  if (columns.values.empty()) {
    table.reject_header("there is no column of numbers beside the time and the unit");
  }
  return columns;
}

/// The rows of `table` for `times`, and for as many following times as it has.
std::vector<std::size_t> rows_for_times(const Table& table, const TimeColumns& columns,
                                        const std::vector<std::string>& times,
                                        const Options& options) {
  std::vector<std::size_t> rows = every_row(table);
  const Times own = times_like(table, columns, times, options);
  const std::string& first = times.at(0);
  std::map<std::string, std::size_t> row_of;
  for (const std::size_t row : rows) {
    const auto [entry, added] = row_of.emplace(time_label(own.kind, own.values[row]), row);
    if (!added) {
      table.reject(row, columns.main,
                   fmt::format("the time {} is repeated from line {}", entry->first,
                               table.line(entry->second)));
    }
  }
  rows.clear();
  for (const std::string& time : times) {
    const auto found = row_of.find(time);
    if (found == row_of.end()) {
      fail_input("{}: there is no row for the time {}; the counts run from {} to {}", table.file(),
                 time, first, times.back());
    }
    rows.push_back(found->second);
  }
  for (const std::string& time : times_after(times, table.rows())) {
    const auto found = row_of.find(time);
    if (found == row_of.end()) break;
    rows.push_back(found->second);
  }
  return rows;
}

}  // namespace

Covariates read_time_covariates(const std::string& path, const std::vector<std::string>& times,
                                const Options& options, std::vector<std::string>& notes) {
  Table table = read_table(path, options, notes);
  const TimeColumns columns = find_time_columns(table);
  std::vector<std::size_t> rows = rows_for_times(table, columns, times, options);
  std::vector<std::size_t> numeric;
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (columns.contains(column)) continue;
    if (table.mostly_numbers(column)) {
      numeric.push_back(column);
    } else {
      notes.push_back(fmt::format("{}: left out {}, which does not hold numbers", path,
                                  cite(table.header()[column])));
    }
  }
  if (numeric.empty()) table.reject_header("there is no column of numbers beside the time");
  // Past the counts, a gap only ends what can be forecast.
  const auto has_gap = [&](std::size_t row) {
    return std::any_of(numeric.begin(), numeric.end(),
                       [&](std::size_t column) { return table.missing(row, column); });
  };
  rows.erase(std::find_if(rows.begin() + std::ssize(times), rows.end(), has_gap), rows.end());

  Covariates covariates;
  for (const std::size_t column : numeric) {
    const std::string name = lowercase(table.header()[column]);
    std::vector<double>& values = covariates[name];
    if (!values.empty()) table.reject_header(fmt::format("two columns are named {}", cite(name)));
    for (const std::size_t row : rows) values.push_back(table.number(row, column));
  }
  return covariates;
}

OptionSpec covariates_option() {
  return {"covariates", OptionSpec::Kind::kPath, "FILE",
          "Covariates by unit and time: a table with a time, a unit and columns of numbers"};
}

Covariates read_cell_covariates(const std::string& path, const std::vector<std::string>& times,
                                const std::vector<std::string>& ids, const Options& options,
                                std::vector<std::string>& notes) {
  Table table = read_table(path, options, notes);
  if (table.rows() == 0) table.reject_header("there are no covariates below the header");
  table.set_missing_marks(listed_texts(options, "missing-mark"));
  const TimeColumns time = find_time_columns(table);
  NodeFinder finder(&ids, options);
  const CellColumns columns = find_cell_columns(table, time, finder, options, notes);
  const bool wide = columns.unit.empty();
  const Times own = times_like(table, time, times, options);

  const std::size_t units = ids.size();
  std::vector<std::string> labels = times_after(times, wide ? table.rows() : table.rows() / units);
  labels.insert(labels.begin(), times.begin(), times.end());
  std::map<std::string, std::size_t> position;
  for (const std::string& label : labels) position.emplace(label, position.size());
  const std::vector<std::string> names =
      wide ? std::vector{split(std::filesystem::path(path).filename().string(), '.')[0]}
           : headings_of(table, columns.values);
  if (labels.size() * units * names.size() > limits::kFileCells) {
    fail_input("{}: the covariates are past the limit of {} cells", path, limits::kFileCells);
  }
  Covariates covariates;
  std::vector<std::vector<double>*> targets;
  for (const std::string& name : names) {
    const auto [entry, added] = covariates.try_emplace(lowercase(name), labels.size() * units, NAN);
    if (!added) table.reject_header(fmt::format("two columns are named {}", cite(name)));
    targets.push_back(&entry->second);
  }

  const RowGroups named = group_rows(table, every_row(table), columns.unit);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto at = position.find(time_label(own.kind, own.values[row]));
    for (std::size_t k = 0; at != position.end() && k < columns.values.size(); ++k) {
      const std::size_t column = columns.values[k];
      const int unit = finder.find(wide ? table.header()[column] : named.labels[named.group[row]]);
      // Past the counts, a gap only ends what can be forecast.
      if (unit < 0 || (at->second >= times.size() && table.missing(row, column))) continue;
      if (table.missing(row, column)) table.reject(row, column, "a covariate cannot be missing");
      double& cell = (*targets[wide ? 0 : k])[at->second * units + unit];
      if (!std::isnan(cell)) {
        table.reject(row, time.main,
                     fmt::format("the time {} is repeated for {}", at->first, cite(ids[unit])));
      }
      cell = table.number(row, column);
    }
  }
  std::size_t complete = labels.size() * units;
  for (const std::vector<double>* values : targets) {
    const auto gap = std::ranges::find_if(*values, [](double value) { return std::isnan(value); });
    complete = std::min<std::size_t>(complete, gap - values->begin());
  }
  if (complete < times.size() * units) {
    fail_input("{}: there is no value for {} at the time {}; the counts run from {} to {}", path,
               cite(ids[complete % units]), times[complete / units], times[0], times.back());
  }
  for (std::vector<double>* values : targets) values->resize(complete / units * units);
  return covariates;
}

Covariates read_pair_covariates(const std::string& path, const std::vector<std::string>& ids,
                                const Options& options, std::vector<std::string>& notes) {
  PairList list = read_pairs(path, &ids, options, notes);
  if (list.from_matrix || list.values.empty()) {
    list.values = {{"linked", list.from_matrix ? list.values["weight"]
                                               : std::vector<double>(list.pairs.size(), 1)}};
  }
  const std::size_t units = ids.size();
  if (units * units * list.values.size() > limits::kFileCells) {
    fail_input("{}: {} for each pair of {} units is past the limit of {} cells", path,
               how_many(list.values.size(), "column"), units, limits::kFileCells);
  }
  Covariates covariates;
  std::size_t unlisted = 0;
  for (const auto& [name, values] : list.values) {
    std::vector<double>& matrix = covariates[name];
    matrix.assign(units * units, NAN);
    for (std::size_t k = 0; k < values.size(); ++k) {
      const auto [from, to] = list.pairs[k];
      double& cell = matrix[from * units + to];
      if (std::isnan(values[k]) || (!std::isnan(cell) && cell != values[k])) {
        fail_input("{}: {} from {} to {} {}", path, cite(name), cite(ids[from]), cite(ids[to]),
                   std::isnan(values[k]) ? "is missing" : "is given twice, with different values");
      }
      cell = values[k];
    }
    unlisted = 0;
    for (std::size_t a = 0; a < units; ++a) {
      for (std::size_t b = 0; b <= a; ++b) {
        double& there = matrix[a * units + b];
        double& back = matrix[b * units + a];
        if (a != b && std::isnan(there) && std::isnan(back)) ++unlisted;
        // A matrix lists every pair both ways, so its zeros are meant.
        if (std::isnan(there)) there = std::isnan(back) || list.from_matrix ? 0 : back;
        if (std::isnan(back)) back = list.from_matrix ? 0 : there;
      }
    }
  }
  if (unlisted > 0 && !list.from_matrix) {
    notes.push_back(
        fmt::format("{}: {} not listed, and taken as 0", path, how_many(unlisted, "pair")));
  }
  return covariates;
}

}  // namespace epiweave
