// Tables that hold several levels at once, such as a nation, its regions and their districts.

#include "input/counts/levels.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <unordered_map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/count_sheet.hpp"
#include "input/counts/totals.hpp"

namespace epiweave {
namespace {

/// Some of a sheet's units, and the option that keeps only them.
struct Level {
  std::vector<bool> kept;
  std::string option;
};

/// The codes of one level have one length, as NY has beside USA and Region 2.
Level level_by_length(const std::vector<std::string>& labels) {
  std::map<std::size_t, std::size_t> lengths;
  for (const std::string& label : labels) ++lengths[label.size()];
  const std::size_t usual =
      std::ranges::max_element(lengths, {}, [](const auto& entry) { return entry.second; })->first;
  Level level;
  std::vector<std::string> others;
  for (const std::string& label : labels) {
    level.kept.push_back(label.size() == usual);
    if (label.size() != usual) others.push_back(label);
  }
  level.option = "--drop-units " + shell_word(join(others, ","));
  return level;
}

/// Where a column describes the units: those with any value, and those with its commonest.
void add_levels_by_column(const Table& table, std::size_t column,
                          const std::vector<std::size_t>& row_of_unit, std::vector<Level>& levels) {
  const auto add = [&](std::string_view value, bool equal) {
    Level& level = levels.emplace_back();
    for (const std::size_t row : row_of_unit)
      level.kept.push_back((table.text(row, column) == value) == equal);
    level.option = "--where " + shell_word(fmt::format("{}{}={}", table.header()[column],
                                                       equal ? "" : "!", value));
  };
  const auto gap = std::ranges::find_if(
      row_of_unit, [&](std::size_t row) { return table.missing(row, column); });
  if (gap != row_of_unit.end()) add(table.text(*gap, column), false);
  add(group_rows(table, row_of_unit, {column}).commonest(), true);
}

/// True if most units are in `level`, which adds up to the unit `whole`, and others remain.
bool is_finest_level(const CountSheet& sheet, const std::vector<double>& sums, std::size_t whole,
                     const Level& level) {
  const std::size_t units = sheet.labels.size();
  const auto parts = static_cast<std::size_t>(std::ranges::count(level.kept, true));
  if (level.kept[whole] || 2 * parts <= units) return false;
  double between = -sums[whole];
  for (std::size_t unit = 0; unit < units; ++unit) between += level.kept[unit] ? 0 : sums[unit];
  // Without a name that says so, only a whole second level rules out chance.
  const bool hints = names_a_whole(sheet.labels[whole]);
  if (between < (hints ? 0.15 : 0.85) * sums[whole]) return false;
  std::vector<double> total(sheet.times.values.size()), rest(total.size());
  for (std::size_t time = 0; time < total.size(); ++time) {
    total[time] = sheet.counts[time * units + whole];
    for (std::size_t unit = 0; unit < units; ++unit) {
      if (level.kept[unit]) rest[time] += std::fmax(sheet.counts[time * units + unit], 0);
    }
  }
  return is_sum_of(total, rest, parts, hints);
}

}  // namespace

bool names_levels(std::string_view heading) {
  static const std::vector<std::string> headings = split(
      "s res,spatial resolution,geo level,geo type,geography level,geography type,geographic level,"
      "admin level,administrative level,region type,location type,loc type,location level,area "
      "type,nuts level",
      ',');
  return std::ranges::count(headings, fold(split_at_capitals(heading))) > 0;
}

std::string advice_on_coarser_rows(const Table& table, const RowGroups& groups,
                                   std::size_t column) {
  std::vector<bool> named(groups.size);
  for (std::size_t k = 0; k < groups.rows.size(); ++k) {
    if (!table.missing(groups.rows[k], column)) named[groups.group[k]] = true;
  }
  for (std::size_t k = 0; k < groups.rows.size(); ++k) {
    if (!named[groups.group[k]] || !table.missing(groups.rows[k], column)) continue;
    const std::string& heading = table.header()[column];
    return fmt::format(
        "a row with no {} may be the total of those with one. Keep only such rows with --where {}",
        cite(heading),
        shell_word(fmt::format("{}={}", heading, table.text(groups.rows[k], column))));
  }
  return "";
}

void SheetReader::warn_of_levels() {
  for (std::size_t column = 0; column < table_.columns(); ++column) {
    const std::string& heading = table_.header()[column];
    if (!names_levels(heading)) continue;
    const RowGroups levels = group_rows(table_, every_row(table_), {column});
    if (levels.size < 2) continue;
    warn(
        fmt::format("the rows are of several levels ({}), so a case may count on each. Keep one, "
                    "as with --where {}",
                    cite_some(levels.labels), shell_word(heading + "=" + levels.labels[0])));
  }
}

void SheetReader::warn_of_coarser_rows(const RowGroups& units, const Columns& unit) {
  if (unit.size() < 2) return;
  const std::vector<std::size_t> first = units.first_rows();
  for (const std::size_t column : unit) {
    Columns others = unit;
    std::erase(others, column);
    const std::string advice =
        advice_on_coarser_rows(table_, group_rows(table_, first, others), column);
    if (!advice.empty()) return warn(advice);
  }
}

void SheetReader::warn_of_subtotals(CountSheet& sheet, const RowGroups& units,
                                    const Columns& others) {
  const std::size_t size = sheet.labels.size();
  std::vector<double> sums(size);
  for (std::size_t cell = 0; cell < sheet.counts.size(); ++cell) {
    sums[cell % size] += std::fmax(sheet.counts[cell], 0);
  }
  const auto whole = static_cast<std::size_t>(std::ranges::max_element(sums) - sums.begin());
  // A total is a large share of the sum, even where its label changes in mid-file.
  constexpr double kMostCopies = 12;
  if (size < 6 || kMostCopies * sums[whole] < std::accumulate(sums.begin(), sums.end(), 0.0)) {
    return;
  }

  std::vector<Level> levels;
  if (!others.empty()) {
    const std::vector<std::size_t> first = units.first_rows();
    std::unordered_map<std::string_view, std::size_t> row_of_label;
    for (std::size_t k = 0; k < units.size; ++k) row_of_label.emplace(units.labels[k], first[k]);
    std::vector<std::size_t> rows;
    rows.reserve(size);
    for (const std::string& label : sheet.labels) rows.push_back(row_of_label.at(label));
    for (const std::size_t column : others) {
      if (!units.split_by(table_, column)) add_levels_by_column(table_, column, rows, levels);
    }
  }
  levels.push_back(level_by_length(sheet.labels));
  const auto finest = std::ranges::find_if(
      levels, [&](const Level& level) { return is_finest_level(sheet, sums, whole, level); });
  if (finest == levels.end()) return;
  sheet.has_subtotals = true;
  const auto parts = static_cast<std::size_t>(std::ranges::count(finest->kept, true));
  warn(fmt::format(
      "{} seems to be the total of {} units, beside {}, so cases count more than once. Keep only "
      "those units with {}",
      cite(sheet.labels[whole]), parts, how_many(size - parts - 1, "subtotal"), finest->option));
}

}  // namespace epiweave
