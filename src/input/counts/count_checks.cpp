#include "input/counts/count_checks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/totals.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

void note_missing(const CountTable& table, std::vector<std::string>& notes) {
  std::vector<std::size_t> by_unit(table.units.size());
  for (std::size_t cell = 0; cell < table.counts.size(); ++cell) {
    if (std::isnan(table.counts[cell])) ++by_unit[cell % by_unit.size()];
  }
  const std::size_t missing = std::accumulate(by_unit.begin(), by_unit.end(), std::size_t{0});
  if (missing == table.counts.size()) {
    fail_input("{}: every count is missing", table.sources[0].file);
  }
  if (missing == 0) return;
  notes.push_back(fmt::format("{} missing, which is not 0", how_many(missing, "count")));
  std::vector<std::string> sparse;
  for (std::size_t unit = 0; unit < by_unit.size(); ++unit) {
    if (2 * by_unit[unit] > table.times.size()) sparse.push_back(table.units[unit]);
  }
  if (sparse.empty()) return;
  notes.push_back(fmt::format(
      "warning: most counts are missing for {}, so what a fit says of them rests on the model "
      "alone. {}",
      how_many(sparse.size(), "unit"),
      sparse.size() == by_unit.size()
          ? "--first-time and --last-time keep a stretch with fewer gaps"
          : "To leave them out, use --drop-units " + shell_word(join(sparse, ","))));
}

void note_empty_ends(const CountTable& table, bool survstat, std::vector<std::string>& notes) {
  const std::vector<double> totals = totals_by_row(table);
  std::size_t first = 0, end = 0, longest_lull = 0;
  double cases = 0;
  for (std::size_t row = 0; row < totals.size(); ++row) {
    if (totals[row] == 0) continue;
    if (end == 0) first = row;
    if (end > 0) longest_lull = std::max(longest_lull, row - end);
    end = row + 1;
    cases += totals[row];
  }
  if (end == 0) {
    notes.emplace_back("warning: the counts hold no case at all");
    return;
  }
  const char* noun = table.interval == "week" ? "empty week" : "empty row";
  // An epidemic starts and fades through small counts, and a rare disease has lulls. Reporting
  // starts and stops at once.
  constexpr std::size_t kNearRows = 4;
  const std::size_t near = std::min(kNearRows, end - first);
  const auto mean_from = [&](std::size_t row) {
    return std::accumulate(&totals[row], &totals[row] + near, 0.0) / static_cast<double>(near);
  };
  const double usual = cases / static_cast<double>(end - first);
  const auto abrupt = [&](std::size_t rows, double level) {
    return rows > 2 * longest_lull && static_cast<double>(rows) * level >= 20 &&
           level >= usual / 20;
  };
  const bool numbered = table.interval == "step";
  if (first >= 3 && abrupt(first, mean_from(first)) && (!numbered || totals[first] >= usual / 2)) {
    notes.push_back(fmt::format(
        "warning: the counts start with {} without a case, as when a disease is not yet "
        "notifiable. If nothing was reported then, use --first-time {}",
        how_many(first, noun), table.times[first]));
  }
  const std::size_t empty = totals.size() - end;
  if (empty > 0 &&
      (survstat ||
       (abrupt(empty, mean_from(end - near)) && (!numbered || totals[end - 1] >= usual / 2)) ||
       (!numbered && empty >= 8 && empty > 2 * longest_lull))) {
    notes.push_back(fmt::format(
        "warning: the counts end with {} without a case, from {}, as an unfinished year does. If "
        "they are yet to be reported, use --last-time {}",
        how_many(empty, noun), table.times[end], table.times[end - 1]));
  }
}

void note_weekly_reports(const CountTable& table, std::vector<std::string>& notes) {
  constexpr std::size_t kLeastDays = 56;
  if (table.interval != "day" || table.times.size() < kLeastDays) return;
  std::array<double, 7> by_weekday{};
  double busy_days = 0;
  const std::vector<double> totals = totals_by_row(table);
  for (std::size_t row = 0; row < totals.size(); ++row) {
    by_weekday[row % 7] += totals[row];
    busy_days += totals[row] > 0 ? 1 : 0;
  }
  const double cases = std::accumulate(totals.begin(), totals.end(), 0.0);
  if (busy_days < 8 || cases < 100 || std::ranges::max(by_weekday) < 0.8 * cases) return;
  notes.emplace_back(
      "warning: the rows are days, but most cases fall on one day of the week, as with weekly "
      "reports. Use --count-by week");
}

}  // namespace

std::vector<double> totals_by_row(const CountTable& table) {
  std::vector<double> totals(table.times.size());
  for (std::size_t cell = 0; cell < table.counts.size(); ++cell) {
    totals[cell / table.units.size()] += std::fmax(table.counts[cell], 0);
  }
  return totals;
}

void check_counts(const CountTable& table, const std::vector<CountSheet>& sheets,
                  std::vector<std::string>& notes) {
  note_missing(table, notes);
  note_empty_ends(table, sheets.back().is_survstat(), notes);
  note_weekly_reports(table, notes);
  if (std::ranges::any_of(sheets, &CountSheet::has_subtotals)) return;
  const std::string totals = describe_total_units(table.counts, table.units);
  if (!totals.empty()) notes.push_back("warning: " + totals);
}

}  // namespace epiweave
