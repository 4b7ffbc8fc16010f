#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/table.hpp"
#include "input/units.hpp"
#include "models/common/places.hpp"

namespace epiweave {

/// Reads the times of a line list: all numbers, or all dates. A date, 2011-05-16 or with a time of
/// day as in 2011-05-16 14:30, becomes days since the start of the earliest date.
class EventClock {
 public:
  /// `column` holds the earliest time, and sets the style.
  EventClock(const Table& table, std::size_t column);

  bool dated() const { return origin_.has_value(); }
  /// The date of day 0.
  const std::string& origin() const { return origin_text_; }
  double time(std::size_t row, std::size_t column) const;
  /// An option in the table's style. A bare date means the start of that day, or else its end.
  double option(const Options& options, std::string_view name, bool end_of_day) const;

 private:
  const Table& table_;
  std::optional<double> origin_;
  std::string origin_text_;
};

/// The first of these columns that the table has.
std::optional<std::size_t> find_any(const Table& table, const std::vector<std::string>& names);
/// The same, or an InputError that lists the names.
std::size_t column_of_any(const Table& table, const std::vector<std::string>& names);

Places places_of(const UnitTable& units);

/// The one file given as `--counts`, which every model takes, or as `--<alias>`.
std::string data_file(const Options& options, const std::string& alias);
/// `--<alias>`, `--counts` and the options of any table.
std::vector<OptionSpec> data_file_options(const std::string& alias, const std::string& help);

}  // namespace epiweave
