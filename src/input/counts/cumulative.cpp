#include "input/counts/cumulative.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "input/counts/count_checks.hpp"

namespace epiweave {
namespace {

struct Changes {
  double rises = 0, falls = 0;

  void add(double change) { (change > 0 ? rises : falls) += change != 0 ? 1 : 0; }
  bool mostly_rises(double least, double share_of_falls) const {
    return rises >= least && falls <= share_of_falls * (rises + falls);
  }
};

/// A file that starts in mid-epidemic has all earlier cases in its first row.
void warn_of_backlog(const CountTable& table, std::vector<std::string>& notes) {
  const std::vector<double> totals = totals_by_row(table);
  if (totals.size() < 3 || totals[0] < 50 ||
      totals[0] < 3 * *std::max_element(totals.begin() + 1, totals.end())) {
    return;
  }
  notes.push_back(fmt::format(
      "warning: the first row has {} cases, far more than any other, since the running totals "
      "start from 0 there. If they hold earlier cases, use --first-time {}",
      totals[0], table.times[1]));
}

/// The rows at the turn of a year in which the totals fall by more than half, as those of a year
/// to date do. A report that was only lost over the holidays is made good in the next row.
std::vector<bool> find_restarts(const CountTable& table, const TimeAxis& axis) {
  const std::size_t units = table.units.size();
  // A week that is labelled by a date may belong to the year before or after it.
  const std::int64_t slack = axis.kind == TimeKind::kDay && axis.step > 1 ? 4 : 0;
  std::vector<bool> restarts(axis.size);
  for (std::size_t row = 1; axis.kind != TimeKind::kNumber && row < axis.size; ++row) {
    if (year_of(axis.kind, axis.at(row - 1) - slack) == year_of(axis.kind, axis.at(row) + slack)) {
      continue;
    }
    double before = 0, after = 0, next = 0;
    for (std::size_t cell = row * units; cell < (row + 1) * units; ++cell) {
      if (!(table.counts[cell] >= 0 && table.counts[cell - units] >= 0)) continue;
      before += table.counts[cell - units];
      after += table.counts[cell];
      if (row + 1 < axis.size) next += std::fmax(table.counts[cell + units], 0);
    }
    restarts[row] = 2 * after < before && next < before;
  }
  return restarts;
}

}  // namespace

// New cases fall about as often as they rise, except while an epidemic grows. Even then, the
// changes that are within Poisson noise go both ways. Real running totals fall in 1% of steps.
bool looks_cumulative(const CountSheet& sheet) {
  const std::vector<std::int64_t>& times = sheet.times.values;
  std::vector<std::size_t> order(times.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t row) { return times[row]; });
  std::vector<double> last(sheet.labels.size(), NAN);
  Changes all, small;
  for (const std::size_t row : order) {
    for (std::size_t unit = 0; unit < last.size(); ++unit) {
      const double count = sheet.counts[row * last.size() + unit];
      if (!(count >= 0)) continue;
      if (const double change = count - last[unit]; !std::isnan(change)) {
        all.add(change);
        if (change * change <= 2 * (count + last[unit])) small.add(change);
      }
      last[unit] = count;
    }
  }
  if (times.size() < 4) return false;
  if (sheet.times.kind == TimeKind::kNumber) {
    return all.mostly_rises(15, 0.02) && small.mostly_rises(15, 0.04);
  }
  return all.mostly_rises(16, times.size() < 30 ? 0.06 : 0.12) ||
         (all.mostly_rises(9, 0) && small.mostly_rises(6, 0));
}

void take_differences(CountTable& table, const TimeAxis& axis, bool absent_is_missing,
                      bool shows_first_row, std::vector<std::string>& notes) {
  const std::size_t units = table.units.size();
  const std::vector<bool> restarts = find_restarts(table, axis);
  Changes changes;
  double excess = 0, largest_fall = 0;
  std::size_t largest_at = 0, after_gaps = 0;
  for (std::size_t unit = 0; unit < units; ++unit) {
    double peak = 0, last = 0;
    bool started = false, gap = false;
    for (std::size_t cell = unit; cell < table.counts.size(); cell += units) {
      double& count = table.counts[cell];
      if (restarts[cell / units]) {
        excess += peak - last;
        peak = last = 0;
        gap = false;
      }
      if (count == CountSheet::kAbsent && !started) {
        count = 0;
        continue;
      }
      started = true;
      if (!(count >= 0)) {
        gap = gap || std::isnan(count) || absent_is_missing;
        continue;
      }
      changes.add(count - last);
      if (last - count > largest_fall) {
        largest_fall = last - count;
        largest_at = cell;
      }
      last = count;
      count = std::fmax(last - peak, 0);
      peak += count;
      if (gap && count > 0) {
        count = NAN;
        ++after_gaps;
      }
      gap = false;
    }
    excess += peak - last;
  }
  notes.emplace_back("took differences of the running totals, from 0 before a unit's first row");
  if (const auto first = std::ranges::find(restarts, true); first != restarts.end()) {
    notes.push_back(fmt::format(
        "the running totals start again from 0 in {}, the first at {}",
        how_many(static_cast<std::size_t>(std::ranges::count(restarts, true)), "new year"),
        table.times[first - restarts.begin()]));
  }
  if (changes.falls > 0) {
    const bool doubtful = !changes.mostly_rises(0, 0.25);
    notes.push_back(fmt::format(
        "warning: the running totals fall {}, at most by {} for {} at {}. A fall counts as 0, and "
        "so does each row until the total passes its earlier peak; the counts add up to {} more "
        "than the last totals{}",
        how_many(static_cast<std::size_t>(changes.falls), "time"), largest_fall,
        cite(table.units[largest_at % units]), table.times[largest_at / units], excess,
        doubtful ? ". With so many falls these may be new cases: then leave out --cumulative"
                 : ""));
  }
  if (after_gaps > 0) {
    notes.push_back(fmt::format("{} after a missing total cannot be dated, and taken as missing",
                                how_many(after_gaps, "rise")));
  }
  if (shows_first_row) warn_of_backlog(table, notes);
}

}  // namespace epiweave
