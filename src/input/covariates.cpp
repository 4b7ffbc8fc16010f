#include "input/covariates.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts.hpp"
#include "input/limits.hpp"
#include "input/pairs.hpp"
#include "input/time_columns.hpp"

namespace epiweave {
namespace {

/// The rows of `table` for `times`, and for as many following times as it has.
std::vector<std::size_t> rows_for_times(const Table& table, const TimeColumns& columns,
                                        const std::vector<std::string>& times,
                                        const Options& options) {
  std::vector<std::size_t> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  Times own = read_times(table, columns, rows, options);
  const std::string& first = times.at(0);
  if (is_calendar_time(first) && first.size() < std::string_view("2011-05-16").size()) {
    coarsen(own, first.find('W') == std::string::npos ? TimeKind::kMonth : TimeKind::kWeek);
  }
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
