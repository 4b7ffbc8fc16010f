#include "input/visits.hpp"

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "input/table.hpp"
#include "input/unit_index.hpp"

namespace epiweave {
namespace {

/// The column headed by one of `words`, alone or followed by "id".
std::optional<std::size_t> visit_column(const Table& table, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    for (const char* ending : {"", "id", " id"}) {
      if (const auto column = table.find(word + ending)) return column;
    }
  }
  return std::nullopt;
}

std::optional<std::pair<std::size_t, std::size_t>> visit_columns(const Table& table) {
  const auto person = visit_column(table, {"person", "people", "individual", "visitor"});
  const auto location = visit_column(table, {"location", "place", "venue", "site"});
  if (!person || !location) return std::nullopt;
  return std::pair(*person, *location);
}

}  // namespace

bool names_visits(const std::string& path, const Options& options) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) &&
         visit_columns(read_table(path, options)).has_value();
}

Visits read_visits(const std::string& path, const Options& options,
                   std::vector<std::string>& notes) {
  Table table = read_table(path, options, notes);
  if (table.columns() < 2) table.reject_header("visits need the columns 'person' and 'location'");
  const auto named = visit_columns(table);
  if (!named) {
    const auto has_digit = [&](std::size_t column) {
      return table.header()[column].find_first_of("0123456789") != std::string::npos;
    };
    const bool headless = has_digit(0) || has_digit(1);
    notes.push_back(fmt::format("{}: took the first row, {} and {}, as {}", path,
                                cite(table.header()[0]), cite(table.header()[1]),
                                headless ? "a visit" : "the headings 'person' and 'location'"));
    if (headless) table.demote_header();
  }
  const auto [person, location] = named.value_or(std::pair(0, 1));
  if (table.rows() == 0) fail_input("{} lists no visits", path);

  LabelSet people, locations;
  Visits visits;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const std::size_t column : {person, location}) {
      if (table.missing(row, column))
        table.reject(row, column, "a visit needs a person and a location");
    }
    const std::size_t place = locations.add(table.text(row, location));
    visits.visitors.resize(locations.labels().size());
    visits.visitors[place].push_back(static_cast<int>(people.add(table.text(row, person))));
  }
  for (std::vector<int>& visitors : visits.visitors) {
    std::ranges::sort(visitors);
    visitors.erase(std::unique(visitors.begin(), visitors.end()), visitors.end());
  }
  visits.people = static_cast<int>(people.labels().size());
  visits.locations = locations.labels();
  return visits;
}

}  // namespace epiweave
