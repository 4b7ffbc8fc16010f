#include "input/counts/count_units.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/error.hpp"
#include "input/unit_index.hpp"

namespace epiweave {
namespace {

/// True for a label that is no unit, such as "Unknown, Ohio". As a sheet's only one, even Total is
/// the series that is meant.
bool is_no_unit(const CountSheet& sheet, std::size_t label) {
  const std::string_view text = sheet.labels[label];
  const std::optional<Role> role = role_of(text.substr(0, text.find(", ")));
  return (role == Role::kTotal || role == Role::kUnknown) && sheet.labels.size() > 1;
}

void note_set_aside(const CountSheet& sheet, const std::vector<std::optional<std::size_t>>& columns,
                    const Options& options, std::vector<std::string>& notes) {
  constexpr std::size_t kMostNotes = 4;
  std::size_t labels = 0;
  double further_cases = 0;
  for (std::size_t label = 0; label < columns.size(); ++label) {
    if (columns[label]) continue;
    double cases = 0;
    for (std::size_t cell = label; cell < sheet.counts.size(); cell += columns.size()) {
      const double count = std::fmax(sheet.counts[cell], 0);
      cases = options.flag("cumulative") ? std::max(cases, count) : cases + count;
    }
    if (++labels > kMostNotes) {
      further_cases += cases;
      continue;
    }
    notes.push_back(fmt::format("{}: set aside {}, with {}", sheet.source.file,
                                cite(sheet.labels[label]),
                                how_many(static_cast<std::size_t>(cases), "case")));
  }
  if (labels <= kMostNotes) return;
  notes.push_back(fmt::format("{}: set aside {} more like these, with {}", sheet.source.file,
                              labels - kMostNotes,
                              how_many(static_cast<std::size_t>(further_cases), "case")));
}

/// A unit may have several spellings in a list of rows, but not several columns.
void refuse_repeated_units(const CountSheet& sheet,
                           const std::vector<std::optional<std::size_t>>& columns) {
  if (sheet.is_line_list() || sheet.source.layout == "long") return;
  std::unordered_map<std::size_t, std::size_t> first_label;
  for (std::size_t label = 0; label < columns.size(); ++label) {
    const std::optional<std::size_t> unit = columns[label];
    if (!unit) continue;
    const auto [entry, added] = first_label.try_emplace(*unit, label);
    if (added) continue;
    const std::string& earlier = sheet.labels[entry->second];
    fail_input("{}: the unit {} is repeated{}", sheet.source.file, cite(earlier),
               earlier == sheet.labels[label] ? "" : ", as " + cite(sheet.labels[label]));
  }
}

/// Without a table of units, they are the labels, and later files may spell them differently.
UnitColumns collect_units(const std::vector<CountSheet>& sheets, CountTable& table,
                          std::vector<std::string>& notes) {
  UnitColumns columns;
  for (const CountSheet& sheet : sheets) {
    const UnitIndex earlier(table.units);
    std::unordered_map<std::string, std::size_t> added;
    auto& own = columns.emplace_back(sheet.labels.size());
    for (std::size_t k = 0; k < sheet.labels.size(); ++k) {
      if (is_no_unit(sheet, k)) continue;
      own[k] = earlier.find(sheet.labels[k]);
      if (own[k]) continue;
      const auto [entry, is_new] = added.try_emplace(sheet.labels[k], table.units.size());
      if (is_new) table.units.push_back(sheet.labels[k]);
      own[k] = entry->second;
    }
    refuse_repeated_units(sheet, own);
  }
  warn_of_lookalikes(table.units, sheets[0].source.file, notes);
  return columns;
}

UnitColumns look_up_units(const std::vector<CountSheet>& sheets, const UnitTable& units) {
  const UnitIndex index(units.ids, units.names);
  UnitColumns columns;
  for (const CountSheet& sheet : sheets) {
    auto& own = columns.emplace_back();
    std::vector<std::size_t> unknown;
    for (std::size_t k = 0; k < sheet.labels.size(); ++k) {
      const bool only_series = units.ids.size() == 1 && sheet.labels.size() == 1 &&
                               role_of(sheet.labels[k]) == Role::kCount;
      own.push_back(only_series ? 0 : index.find(sheet.labels[k]));
      if (!own.back() && !is_no_unit(sheet, k)) unknown.push_back(k);
    }
    if (!unknown.empty()) {
      fail_input("{}: {}{}. {}", sheet.source.file,
                 index.explain(sheet.labels[unknown[0]], units.file),
                 unknown.size() == 1 ? ""
                                     : fmt::format(". {} of the {} units match no id or name there",
                                                   unknown.size(), sheet.labels.size()),
                 unknown.size() > 1 && unknown.size() == sheet.labels.size()
                     ? "Head the column there that has them 'id', or choose other labels with "
                       "--unit-column"
                     : "--drop-units leaves units out");
    }
    refuse_repeated_units(sheet, own);
  }
  return columns;
}

}  // namespace

UnitColumns match_units(const std::vector<CountSheet>& sheets, const UnitTable* listed,
                        CountReading& reading, CountTable& table) {
  const Options& options = reading.options;
  std::vector<std::string>& notes = reading.notes;
  UnitColumns columns =
      listed != nullptr ? look_up_units(sheets, *listed) : collect_units(sheets, table, notes);
  for (std::size_t k = 0; k < sheets.size(); ++k) {
    note_set_aside(sheets[k], columns[k], options, notes);
  }
  if (listed == nullptr) return columns;
  const UnitTable& units = *listed;

  // A line list cannot name a unit that has no case.
  const bool keep_all = options.has("absent-units")
                            ? options.choice("absent-units", {"drop", "zero"}) == "zero"
                            : sheets[0].is_line_list() && !sheets[0].omits_places;
  std::vector<bool> counted_somewhere(units.ids.size());
  for (const auto& own : columns) {
    for (const std::optional<std::size_t>& unit : own) {
      if (unit) counted_somewhere[*unit] = true;
    }
  }
  std::vector<std::size_t> rows;
  std::vector<std::string> absent;
  std::vector<std::size_t> position(units.ids.size());
  for (std::size_t unit = 0; unit < units.ids.size(); ++unit) {
    position[unit] = rows.size();
    if (counted_somewhere[unit]) {
      rows.push_back(unit);
    } else if (!reading.filter.drops_listed(unit)) {
      absent.push_back(units.ids[unit]);
      if (keep_all) rows.push_back(unit);
    }
  }
  if (!absent.empty()) {
    reading.used.emplace("absent-units");
    notes.push_back(fmt::format("{}: {} without counts, such as {}, {}", units.file,
                                how_many(absent.size(), "unit"), cite(absent[0]),
                                keep_all ? "taken to have no case (see --absent-units)"
                                         : "left out (--absent-units zero keeps them)"));
  }
  for (auto& own : columns) {
    for (std::optional<std::size_t>& unit : own) {
      if (unit) unit = position[*unit];
    }
  }
  table.unit_table = units.subset(rows);
  table.units = table.unit_table->ids;
  return columns;
}

}  // namespace epiweave
