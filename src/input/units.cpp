#include "input/units.hpp"

#include <cmath>
#include <limits>
#include <unordered_map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/shapes.hpp"
#include "input/table.hpp"
#include "input/unit_index.hpp"

namespace epiweave {
namespace {

std::size_t find_id_column(Table& table, std::vector<std::string>& notes) {
  if (const auto id = table.find("id")) return *id;
  for (const Role role : {Role::kId, Role::kPlace, Role::kName}) {
    const std::vector<std::size_t> found = table.find_all(role);
    if (found.empty() || (role == Role::kName && table.has_row_names())) continue;
    notes.push_back(fmt::format("{}: there is no column 'id', so the ids are those of {}",
                                table.file(), cite(table.header()[found[0]])));
    return found[0];
  }
  table.restore_row_names();
  return table.header()[0].empty() ? 0 : table.column("id");
}

std::vector<std::string> read_ids(const Table& table, std::size_t column) {
  std::vector<std::string> ids;
  std::unordered_map<std::string_view, std::size_t> row_of;
  row_of.reserve(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string_view id = table.text(row, column);
    if (id.empty()) table.reject(row, column, "the id is empty");
    if (const auto [entry, added] = row_of.try_emplace(id, row); !added) {
      table.reject(
          row, column,
          fmt::format("the id {} is repeated from line {}", cite(id), table.line(entry->second)));
    }
    ids.emplace_back(id);
  }
  return ids;
}

std::optional<std::size_t> find_by_role(const Table& table, std::string_view name, Role role) {
  if (const auto exact = table.find(name)) return exact;
  const std::vector<std::size_t> found = table.find_all(role);
  return found.empty() ? std::nullopt : std::optional(found[0]);
}

/// The column `name`, or else the only one such as location_name.
std::optional<std::size_t> find_name_column(const Table& table) {
  if (const auto name = find_by_role(table, "name", Role::kName)) return name;
  std::vector<std::size_t> found;
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (has_word(split_at_capitals(table.header()[column]), "name")) found.push_back(column);
  }
  // One that repeats, as a state's name does in a table of counties, is not the units' own.
  if (found.size() != 1) return std::nullopt;
  LabelSet names;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (names.add(table.text(row, found[0])) != row) return std::nullopt;
  }
  return found[0];
}

/// A column in which every cell must be a number that `allowed` accepts.
template <class Check>
std::vector<double> read_complete(const Table& table, std::optional<std::size_t> column,
                                  std::string_view wanted, Check allowed) {
  std::vector<double> values;
  for (std::size_t row = 0; column && row < table.rows(); ++row) {
    values.push_back(table.number(row, *column));
    if (!allowed(values.back())) {
      table.reject(row, *column,
                   fmt::format("{} is not {}", cite(table.text(row, *column)), wanted));
    }
  }
  return values;
}

void read_coordinates(const Table& table, UnitTable& units) {
  units.lon = read_complete(table, find_by_role(table, "lon", Role::kLongitude),
                            "a longitude in degrees; planar coordinates go in columns x and y",
                            [](double lon) { return lon >= -180 && lon <= 360; });
  units.lat = read_complete(table, find_by_role(table, "lat", Role::kLatitude),
                            "a latitude in degrees; planar coordinates go in columns x and y",
                            [](double lat) { return std::abs(lat) <= 90; });
  if (units.lon.empty() != units.lat.empty()) {
    table.reject_header("of the columns 'lon' and 'lat', one is missing");
  }
  // An x without a y is a covariate like any other.
  if (!table.find("x") || !table.find("y")) return;
  const auto any = [](double) { return true; };
  units.x = read_complete(table, table.find("x"), "", any);
  units.y = read_complete(table, table.find("y"), "", any);
}

void read_unit_covariates(const Table& table, std::size_t id, UnitTable& units,
                          std::vector<std::string>& notes) {
  for (std::size_t column = 0; column < table.columns(); ++column) {
    const std::string name = lowercase(table.header()[column]);
    if (column == id || name.empty() || !table.mostly_numbers(column)) continue;
    std::vector<double> values(table.rows(), std::numeric_limits<double>::quiet_NaN());
    try {
      for (std::size_t row = 0; row < table.rows(); ++row) {
        if (!table.missing(row, column)) values[row] = table.number(row, column);
      }
    } catch (const InputError& error) {
      // Most runs use no covariate, and one that asks for this column fails by its absence.
      notes.push_back(fmt::format("{}. The column is left out", error.what()));
      continue;
    }
    if (!units.covariates.emplace(name, std::move(values)).second) {
      table.reject_header(fmt::format("two columns are named {}", cite(name)));
    }
  }
  if (!units.population.empty()) units.covariates["population"] = units.population;
  if (units.lon.empty()) return;
  units.covariates["lon"] = units.lon;
  units.covariates["lat"] = units.lat;
}

}  // namespace

UnitTable UnitTable::subset(const std::vector<std::size_t>& rows) const {
  const auto pick = [&]<class T>(const std::vector<T>& all) {
    std::vector<T> some;
    if (all.empty()) return some;
    some.reserve(rows.size());
    for (const std::size_t row : rows) some.push_back(all[row]);
    return some;
  };
  UnitTable part{file,    pick(ids), pick(names), pick(population), pick(lon), pick(lat),
                 pick(x), pick(y),   {},          pick(outlines)};
  for (const auto& [name, values] : covariates) part.covariates[name] = pick(values);
  return part;
}

UnitTable read_unit_table(const std::string& path, const Options& options,
                          std::vector<std::string>& notes) {
  Table table = read_table(path, options, notes);
  if (table.rows() == 0) table.reject_header("there are no units below the header");
  const std::size_t id = find_id_column(table, notes);
  UnitTable units;
  units.file = path;
  units.ids = read_ids(table, id);
  if (const auto name = find_name_column(table)) {
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const std::string_view text = table.text(row, *name);
      units.names.emplace_back(text.empty() ? units.ids[row] : text);
    }
  }
  units.population = read_complete(table, find_by_role(table, "population", Role::kPopulation),
                                   "a population above 0", [](double size) { return size > 0; });
  for (const std::string& heading : table.header()) {
    if (units.population.empty() && fold(heading).find("population") != std::string::npos) {
      notes.push_back(
          fmt::format("warning: {}: {} is not used as the population unless it is "
                      "named 'population'",
                      path, cite(heading)));
    }
  }
  read_coordinates(table, units);
  read_unit_covariates(table, id, units, notes);
  return units;
}

UnitTable read_units(const std::string& path, const Options& options,
                     std::vector<std::string>& notes) {
  UnitTable units = read_unit_table(path, options, notes);
  if (options.has("shapes")) add_shapes(units, options, notes);
  return units;
}

}  // namespace epiweave
