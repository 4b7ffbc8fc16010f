// What the user is told when rows are counted, or when several have the same time and unit.

#include <algorithm>
#include <cmath>
#include <map>

#include "base/error.hpp"
#include "input/counts/count_sheet.hpp"
#include "input/counts/levels.hpp"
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

/// Says so if some of the `units` have none of the rows `kept`. `cells` is [time * units + unit].
std::string remark_on_lost_units(const RowGroups& cells, std::size_t units,
                                 const std::vector<std::size_t>& kept) {
  std::vector<bool> left(units);
  for (std::size_t k = 0; k < cells.rows.size(); ++k) {
    if (std::ranges::binary_search(kept, cells.rows[k])) left[cells.group[k] % units] = true;
  }
  const auto lost = std::ranges::count(left, false);
  return lost == 0 ? "" : fmt::format(" (which leaves out {} of the {} units)", lost, units);
}

}  // namespace

void SheetReader::explain_repeats(const CountSheet& sheet, const RowGroups& cells,
                                  const TimeColumns& time, const Columns& unit, std::size_t count) {
  const bool summed = options_.has("count-by");
  if (own_interval(sheet.times, std::nullopt) == "day" && sheet.times.kind == TimeKind::kDay &&
      !options_.flag("seven-day-sums")) {
    const std::string& heading = table_.header()[count];
    const bool days = has_word(heading, "tage,day,days");
    const bool seven = has_word(heading, "7t,7d,7day") || (days && has_word(heading, "7"));
    if (seven || has_word(heading, "14day") || (days && has_word(heading, "14"))) {
      warn(fmt::format(
          "{} seems to be a sum over several days, so each case counts on several rows. Name the "
          "new cases with --count-column{}",
          cite(heading),
          seven ? ", or take one row a week with --count-by week --seven-day-sums" : ""));
    }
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
    const std::string coarser = advice_on_coarser_rows(table_, cells, *finer);
    if (!summed || (shared && guessed)) {
      table_.reject(
          cells.rows[k], time.main,
          fmt::format("{}, with another {}{} the units apart with {}", repeat, heading,
                      coarser.empty() ? ". Tell" : "; " + coarser + ", or else tell", advice));
    }
    if (!coarser.empty()) warn(coarser);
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
  const auto heading_of = [&](const Stratum& stratum) { return table_.header()[stratum.column]; };
  const bool overlap = std::ranges::any_of(strata.columns, [&](const Stratum& stratum) {
    return (stratum.dated && names_version(heading_of(stratum))) ||
           names_levels(heading_of(stratum));
  });
  const bool parts = !strata.has_total && std::ranges::all_of(strata.columns, [&](const auto& own) {
    return has_word(heading_of(own),
                    "age,agegroup,alter,altersgruppe,sex,gender,geschlecht,onset,origin,refdatum,"
                    "isterkrankungsbeginn,neuerfall,neuertodesfall,neugenesen");
  });
  const std::string choice = strata.where + remark_on_lost_units(cells, units, strata.rows);

  if (!summed) {
    const std::string_view interval =
        own_interval(sheet.times, role_of(table_.header()[time.main]));
    std::string advice;
    if (!strata.columns.empty()) {
      advice = fmt::format(
          ". Such rows differ in {}. {} among them, as with {}", strata.description,
          parts ? fmt::format("Add them up with --count-by {}, or choose", interval) : "Choose",
          choice);
      const Stratum& widest = *std::ranges::max_element(
          strata.columns, {}, [](const Stratum& stratum) { return stratum.values.size(); });
      if (!strata.has_total && !widest.dated && unit.empty()) {
        advice +=
            ". If they are different units, use --unit-column " + shell_word(heading_of(widest));
      } else if (!strata.has_total && !widest.dated && !parts && !options_.has("unit-column")) {
        advice += ". If they are different units, use --unit-column";
      }
    }
    if (strata.columns.empty() || !(strata.has_total || overlap || parts)) {
      advice += fmt::format(". Only if no case is in two such rows, add them up with --count-by {}",
                            interval);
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
  if (parts) {
    return note(fmt::format("rows that differ in {} are added up; --where chooses among them",
                            strata.description));
  }
  warn(fmt::format("rows that differ in {} are added up, {}. Choose among them, as with {}",
                   strata.description,
                   strata.has_total || overlap ? "so cases count more than once"
                                               : "which is right only if no case is in two of them",
                   choice));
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
