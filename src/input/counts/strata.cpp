#include "input/counts/strata.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/levels.hpp"
#include "input/counts/totals.hpp"
#include "input/time_columns.hpp"

namespace epiweave {
namespace {

/// True if every other label is a kind of this one, as Influenza A is of Influenza.
bool is_stem(const std::string& label, const std::vector<std::string>& labels) {
  const std::string stem = label + ' ';
  return labels.size() > 2 && std::ranges::all_of(labels, [&](const std::string& other) {
           return other == label || other.starts_with(stem);
         });
}

/// The order in which columns are tried. One with few values may explain one with many, and numbers
/// are more often rates or other counts than strata.
int turn_of(const Table& table, const RowGroups& cells, std::size_t column) {
  if (names_levels(table.header()[column])) return 0;
  if (table.mostly_numbers(column)) return 3;
  return group_rows(table, cells.rows, {column}).size <= 8 ? 1 : 2;
}

/// `counts` is by row of the table.
Stratum describe_stratum(const Table& table, std::size_t column, const RowGroups& cells,
                         const RowGroups& values, const std::vector<double>& counts) {
  std::vector<double> sums(values.size);
  for (std::size_t k = 0; k < values.rows.size(); ++k) {
    sums[values.group[k]] += counts[values.rows[k]];
  }
  Stratum stratum{column, values.labels, "", true, false};
  if (const auto named = std::ranges::find_if(values.labels,
                                              [&](const std::string& label) {
                                                return names_all_strata(label) ||
                                                       is_stem(label, values.labels);
                                              });
      named != values.labels.end()) {
    stratum.choice = *named;
    return stratum;
  }
  const auto largest = static_cast<std::size_t>(std::ranges::max_element(sums) - sums.begin());
  std::vector<double> whole(cells.size), rest(cells.size);
  for (std::size_t k = 0; k < values.rows.size(); ++k) {
    (values.group[k] == largest ? whole : rest)[cells.group[k]] += counts[values.rows[k]];
  }
  stratum.dated = std::ranges::all_of(values.labels, is_calendar_time) &&
                  !has_word(table.header()[column], "age,alter,altersgruppe,agegroup");
  stratum.has_total = !stratum.dated && is_sum_of(whole, rest, values.size - 1, false);
  stratum.choice = stratum.has_total ? values.labels[largest]
                   : stratum.dated   ? std::ranges::max(values.labels)
                                     : values.commonest();
  const auto cases = std::ranges::find_if(values.labels, [](const std::string& label) {
    return has_word(label, "cases,detections,faelle");
  });
  if (!stratum.has_total && cases != values.labels.end()) stratum.choice = *cases;
  return stratum;
}

}  // namespace

Strata find_strata(const Table& table, const RowGroups& cells, const std::vector<double>& counts,
                   const std::vector<std::size_t>& columns) {
  std::vector<double> by_row(table.rows());
  for (std::size_t k = 0; k < counts.size(); ++k) by_row[cells.rows[k]] = std::fmax(counts[k], 0);
  std::vector<std::pair<int, std::size_t>> ordered;
  ordered.reserve(columns.size());
  for (const std::size_t column : columns)
    ordered.emplace_back(turn_of(table, cells, column), column);
  std::ranges::sort(ordered);

  Strata strata;
  RowGroups left = cells;
  for (const auto& [turn, column] : ordered) {
    if (!left.repeats()) break;
    if (!left.split_by(table, column)) continue;
    const RowGroups values = group_rows(table, left.rows, {column});
    const std::size_t most = table.mostly_numbers(column) ? 120 : 2000;
    if (values.size > most || (values.size > 8 && 2 * values.size > left.rows.size())) continue;
    const Stratum& stratum =
        strata.columns.emplace_back(describe_stratum(table, column, left, values, by_row));
    const std::string& heading = table.header()[column];
    const bool first = strata.columns.size() == 1;
    strata.where += (first ? "--where " : " --where ") + shell_word(heading + "=" + stratum.choice);
    strata.description += fmt::format(
        "{}{} ({}{})", first ? "" : " and ", cite(heading), cite_some(stratum.values, 4),
        stratum.has_total ? ", of which " + cite(stratum.choice) + " is the total" : "");
    strata.has_total = strata.has_total || stratum.has_total;
    left = left.where(table, column, stratum.choice);
  }
  strata.rows = std::move(left.rows);
  return strata;
}

}  // namespace epiweave
