// What the user is told when rows are counted, or when several have the same time and unit.

#include <algorithm>
#include <cmath>
#include <map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/count_sheet.hpp"
#include "input/counts/spans.hpp"
#include "input/counts/strata.hpp"
#include "input/counts/totals.hpp"
#include "input/counts/unit_columns.hpp"

namespace epiweave {
namespace {

/// The interval of --count-by that leaves these times as they are.
std::string_view own_interval(Times times, std::optional<Role> heading) {
  recognise_months(times);
  if (times.kind == TimeKind::kMonth || heading == Role::kMonth) return "month";
  const auto same_weekday = [&](std::int64_t day) { return (day - times.values[0]) % 7 == 0; };
  const bool weekly = times.kind == TimeKind::kDay && times.values.size() > 1 &&
                      std::ranges::all_of(times.values, same_weekday);
  return weekly || times.kind == TimeKind::kWeek || heading == Role::kWeek ? "week" : "day";
}

/// True if the places of `column` hold several units each, while some unit lies in several of them.
/// Then that unit is really several of one name.
bool shares_names(const Table& table, const RowGroups& units, const std::vector<std::size_t>& unit,
                  std::size_t column) {
  if (unit.empty() || !units.split_by(table, column)) return false;
  std::vector<std::size_t> rows = units.rows;
  std::erase_if(rows, [&](std::size_t row) { return table.missing(row, column); });
  return group_rows(table, rows, {column}).split_by(table, unit[0]);
}

}  // namespace

void SheetReader::explain_repeats(const CountSheet& sheet, const RowGroups& cells,
                                  const TimeColumns& time, const Columns& unit, std::size_t count) {
  const bool summed = options_.has("count-by");
  const std::string key = fold(table_.header()[count]);
  if (own_interval(sheet.times, std::nullopt) == "day" && sheet.times.kind == TimeKind::kDay &&
      (has_word(key, "7t,7d,7day,14day") ||
       (has_word(key, "7,14") && has_word(key, "tage,day,days")))) {
    warn(
        fmt::format("{} seems to be a sum over several days, so each case counts on several rows. "
                    "Name the new cases with --count-column",
                    cite(table_.header()[count])));
  }
  if (!cells.repeats()) return;
  const std::vector<std::size_t> first = cells.first_rows();
  std::size_t k = 0;
  while (first[cells.group[k]] == cells.rows[k]) ++k;
  const std::size_t units = sheet.labels.size();
  const std::string repeat =
      fmt::format("the time {} is repeated for {} from line {}",
                  time_label(sheet.times.kind, sheet.times.values[cells.group[k] / units]),
                  cite(sheet.labels[cells.group[k] % units]), table_.line(first[cells.group[k]]));

  Columns others = other_columns({time.main, time.year, time.day});
  std::erase_if(others, [&](auto c) { return c == count || std::ranges::count(unit, c) > 0; });
  Columns places = place_columns(table_, others);
  const auto splits = [&](std::size_t column) { return cells.split_by(table_, column); };
  if (const auto finer = std::ranges::find_if(places, splits); finer != places.end()) {
    const std::string heading = cite(table_.header()[*finer]);
    const bool shared = shares_names(table_, group_rows(table_, cells.rows, unit), unit, *finer);
    Columns keys = unit;
    keys.insert(keys.end(), places.begin(), places.end());
    const std::string advice = unit_column_advice(table_, cells.rows, keys);
    const bool guessed = !options_.has("unit-column");
    if (!summed || (shared && guessed)) {
      table_.reject(cells.rows[k], time.main,
                    fmt::format("{}, with another {}. Tell the units apart with {}", repeat,
                                heading, advice));
    }
    const std::string remark =
        fmt::format("rows that differ in {} are added up; {} keeps them apart", heading, advice);
    if (shared || guessed) {
      warn(remark);
    } else {
      note(remark);
    }
  }

  // Strata are looked for within the finest places.
  RowGroups finest = cells;
  if (std::ranges::any_of(places, splits)) {
    const RowGroups by_place = group_rows(table_, cells.rows, places);
    std::map<std::pair<std::size_t, std::size_t>, std::size_t> numbers;
    for (std::size_t n = 0; n < cells.rows.size(); ++n) {
      finest.group[n] =
          numbers.try_emplace({cells.group[n], by_place.group[n]}, numbers.size()).first->second;
    }
    finest.size = numbers.size();
    if (!finest.repeats()) return;
  }
  std::vector<double> counts;
  counts.reserve(cells.rows.size());
  for (const std::size_t row : cells.rows)
    counts.push_back(table_.try_number(row, count).value_or(0));
  const Strata strata = find_strata(table_, finest, counts, others);
  const bool versions = std::ranges::any_of(strata.columns, &Stratum::dated);

  if (!summed) {
    std::string advice;
    if (!strata.columns.empty()) {
      advice = fmt::format(". Such rows differ in {}. Choose among them, as with {}",
                           strata.description, strata.where);
      if (!strata.has_total && !versions && (units == 1 || !options_.has("unit-column"))) {
        advice += ". If they are different units, use --unit-column";
      }
    }
    if (!strata.has_total) {
      advice += fmt::format(". Only if no case is in two such rows, add them up with --count-by {}",
                            own_interval(sheet.times, role_of(table_.header()[time.main])));
    }
    if (const std::string totals = describe_total_units(sheet.counts, sheet.labels);
        !totals.empty()) {
      advice += ". Also, " + totals;
    }
    table_.reject(cells.rows[k], time.main, repeat + advice);
  }
  if (strata.columns.empty()) {
    const std::string remark = fmt::format(
        "rows of the same time and unit are added up: on line {}, {}. --where chooses rows",
        table_.line(cells.rows[k]), repeat);
    // A table that lists its zeros has one row for each time and unit.
    return sheet.lists_zeros ? warn(remark) : note(remark);
  }
  const bool parts = std::ranges::all_of(strata.columns, [&](const Stratum& stratum) {
    return has_word(table_.header()[stratum.column],
                    "age,agegroup,alter,altersgruppe,sex,gender,geschlecht,onset,refdatum,"
                    "isterkrankungsbeginn,neuerfall,neuertodesfall,neugenesen");
  });
  if (parts && !strata.has_total) {
    return note(fmt::format("rows that differ in {} are added up; --where chooses among them",
                            strata.description));
  }
  warn(fmt::format("rows that differ in {} are added up, {}. Choose among them, as with {}",
                   strata.description,
                   strata.has_total ? "so cases count more than once"
                                    : "which is right only if no case is in two of them",
                   strata.where));
}

void SheetReader::doubt_line_list(const CountSheet& sheet, const TimeColumns& time,
                                  const Columns& unit) {
  Columns candidates = count_candidates(time);
  std::erase_if(candidates,
                [&](std::size_t column) { return std::ranges::count(unit, column) > 0; });
  if (candidates.empty()) return;
  // Cases fall unevenly, while a table has the same number of rows for most times and units.
  std::map<double, std::size_t> frequency;
  std::size_t filled = 0, commonest = 0;
  for (const double rows : sheet.counts) {
    if (rows == CountSheet::kAbsent) continue;
    ++filled;
    commonest = std::max(commonest, ++frequency[rows]);
  }
  const bool even = filled >= 4 && 2 * filled > sheet.counts.size() && 4 * commonest >= 3 * filled;
  const bool headed = std::ranges::any_of(candidates, [&](std::size_t column) {
    const std::string& heading = table_.header()[column];
    return has_word(heading, "cases,count,faelle,anzahl,all,deaths,admissions") ||
           fold(heading).find("total") != std::string::npos;
  });
  if (!even && !headed && !other_end(table_, time.main)) return;
  warn(fmt::format(
      "each row is counted as one case, but this looks like a table of counts. Name their column "
      "with --count-column ({} could hold them), or if each column is a unit, add --layout wide",
      cite_some(headings_of(table_, candidates), 30)));
}

void SheetReader::warn_of_levels() {
  const std::vector<std::string> headings = split(
      "s res,spatial resolution,geo level,geo type,geography level,geography type,geographic level,"
      "admin level,administrative level,region type,location type,location level,area type,nuts "
      "level",
      ',');
  for (std::size_t column = 0; column < table_.columns(); ++column) {
    const std::string& heading = table_.header()[column];
    if (std::ranges::count(headings, fold(heading)) == 0) continue;
    const RowGroups levels = group_rows(table_, every_row(table_), {column});
    if (levels.size < 2) continue;
    warn(
        fmt::format("the rows are of several levels ({}), so a case may count on each. Keep one, "
                    "as with --where {}",
                    cite_some(levels.labels), shell_word(heading + "=" + levels.labels[0])));
  }
}

void SheetReader::warn_of_shared_names(const RowGroups& units, const TimeColumns& time,
                                       const Columns& unit) {
  Columns places = place_columns(table_, other_columns(time));
  std::erase_if(places, [&](std::size_t column) { return std::ranges::count(unit, column) > 0; });
  for (const std::size_t column : places) {
    if (!shares_names(table_, units, unit, column)) continue;
    places.insert(places.begin(), unit.begin(), unit.end());
    warn(fmt::format("one {} comes with more than one {}. If such units only share a name, use {}",
                     cite(table_.header()[unit[0]]), cite(table_.header()[column]),
                     unit_column_advice(table_, units.rows, places)));
    return;
  }
}

}  // namespace epiweave
