#include "input/counts/strata.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/totals.hpp"
#include "input/time_columns.hpp"

namespace epiweave {
namespace {

/// `counts` is by row of the table.
Stratum describe_stratum(const Table& table, std::size_t column, const RowGroups& cells,
                         const RowGroups& values, const std::vector<double>& counts) {
  std::vector<double> sums(values.size), rows(values.size);
  for (std::size_t k = 0; k < values.rows.size(); ++k) {
    sums[values.group[k]] += counts[values.rows[k]];
    rows[values.group[k]] += 1;
  }
  Stratum stratum{column, values.labels, "", true, false};
  if (const auto named = std::ranges::find_if(values.labels, names_all_strata);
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
                                     : values.labels[std::ranges::max_element(rows) - rows.begin()];
  return stratum;
}

}  // namespace

Strata find_strata(const Table& table, const RowGroups& cells, const std::vector<double>& counts,
                   const std::vector<std::size_t>& columns) {
  std::vector<double> by_row(table.rows());
  for (std::size_t k = 0; k < counts.size(); ++k) by_row[cells.rows[k]] = std::fmax(counts[k], 0);
  // Numbers are more often rates or other counts than strata, so they are tried last.
  std::vector<std::size_t> ordered = columns;
  std::stable_partition(ordered.begin(), ordered.end(),
                        [&](auto k) { return !table.mostly_numbers(k); });

  Strata strata;
  RowGroups left = cells;
  for (const std::size_t column : ordered) {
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
  return strata;
}

}  // namespace epiweave
