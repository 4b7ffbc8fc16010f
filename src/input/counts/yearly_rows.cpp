// Tables with a row for each year and unit, and a column for each month or week.

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/count_sheet.hpp"
#include "input/counts/unit_columns.hpp"
#include "input/time_spelling.hpp"
#include "input/unit_index.hpp"

namespace epiweave {
namespace {

/// True for the week 53 of a year that has none.
bool is_spare_week(const std::string& text, bool mmwr) {
  const std::optional<TimeSpelling> time = spell_time(text);
  if (!time || time->form != TimeSpelling::Form::kWeek || time->b != 53) return false;
  const int year = static_cast<int>(time->a);
  return !(mmwr ? mmwr_week_start(year, 53) : iso_week_number(year, 53));
}

}  // namespace

SheetReader::Columns SheetReader::parts_of_year() const {
  const std::optional<std::size_t> year = column_with_role(Role::kYear);
  if (!year || options_.has("time-column") || options_.has("count-column")) return {};
  Columns months, weeks;
  for (const std::size_t column : other_columns({*year})) {
    if (is_time_role(role_of(table_.header()[column]))) return {};
    const std::optional<TimeSpelling> time = spell_time("2000 " + table_.header()[column]);
    if (time && time->form == TimeSpelling::Form::kMonth) months.push_back(column);
    if (time && time->form == TimeSpelling::Form::kWeek) weeks.push_back(column);
  }
  // Fewer columns such as W1 or M1 are likelier to be units.
  return months.size() == 12 ? months : weeks.size() >= 52 ? weeks : Columns{};
}

CountSheet SheetReader::read_yearly_rows(const Columns& parts) {
  const std::size_t year = column_with_role(Role::kYear).value_or(0);
  Columns described = other_columns({year});
  std::erase_if(described, [&](auto column) { return std::ranges::count(parts, column) > 0; });
  Columns unit = named_units();
  if (unit.empty()) {
    if (const auto guess = guess_unit_column(table_, year, described)) unit = {*guess};
  }
  RowGroups units = kept_units(timed_rows({year}), unit, described);
  if (unit.empty()) units.labels = {"cases"};

  struct Entry {
    std::size_t position, column, time;
  };
  std::vector<Entry> entries;
  std::vector<std::size_t> first_rows;
  LabelSet texts;
  const bool mmwr = has_mmwr_weeks(options_);
  for (std::size_t k = 0; k < units.rows.size(); ++k) {
    const std::size_t row = units.rows[k];
    if (units.labels[units.group[k]].empty()) table_.reject(row, unit[0], "the unit is empty");
    for (const std::size_t column : parts) {
      const std::string text =
          fmt::format("{} {}", table_.text(row, year), table_.header()[column]);
      const bool blank = table_.missing(row, column) || table_.text(row, column) == "0";
      if (blank && is_spare_week(text, mmwr)) continue;
      entries.push_back({k, column, texts.add(text)});
      first_rows.resize(texts.labels().size(), row);
    }
  }
  Times times = parse_times(
      texts.labels(), std::nullopt, options_,
      [&](std::size_t k, const std::string& cause) { table_.reject(first_rows[k], year, cause); });
  if (const auto repeat = find_repeat(times)) {
    table_.reject_header(
        fmt::format("the time {} is repeated", cite(texts.labels()[repeat->second])));
  }

  CountSheet sheet = blank_sheet("transposed", std::move(times), units.labels);
  for (const auto& [position, column, time] : entries) {
    const std::size_t row = units.rows[position];
    double& cell = sheet.counts[time * units.size + units.group[position]];
    if (cell != CountSheet::kAbsent) {
      const Columns places = place_columns(table_, described);
      table_.reject(row, year,
                    fmt::format("the year is repeated for {}. Tell the units apart with {}, or "
                                "choose rows with --where",
                                cite(units.labels[units.group[position]]),
                                places.empty() ? "--unit-column"
                                               : unit_column_advice(table_, units.rows, places)));
    }
    cell = count_at(row, column);
  }
  note(fmt::format("took each row as a year of {}, from {} to {} (see --layout and --unit-column)",
                   unit.empty() ? "one series" : "one " + cite_some(headings_of(table_, unit)),
                   cite(table_.header()[parts.front()]), cite(table_.header()[parts.back()])));
  return sheet;
}

}  // namespace epiweave
