#include "input/holidays.hpp"

#include <set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/row_groups.hpp"
#include "input/time_columns.hpp"

namespace epiweave {

std::vector<std::string> read_holidays(const std::string& path,
                                       const std::vector<std::string>& times,
                                       const Options& options, std::vector<std::string>& notes) {
  Table table = read_table(path, options, notes);
  if (is_calendar_time(table.header()[0]) || parse_integer(table.header()[0]))
    table.demote_header();
  if (table.rows() == 0) table.reject_header("there are no holidays below the header");
  const TimeColumns columns = find_time_columns(table);
  const Times own = read_times(table, columns, every_row(table), options);
  const TimeKind wanted = is_calendar_time(times.at(0)) ? TimeKind::kDay : TimeKind::kNumber;
  if (own.kind != wanted) {
    table.reject(0, columns.main,
                 fmt::format("the holidays are {}, and must be {}, as the counts start at {}",
                             time_kind_name(own.kind), time_kind_name(wanted), times[0]));
  }
  std::vector<std::string> labels;
  for (const std::int64_t day : std::set(own.values.begin(), own.values.end()))
    labels.push_back(time_label(wanted, day));
  notes.push_back(
      fmt::format("{}: {}, from {} to {}, for every unit. No other day is one, in forecasts too",
                  path, how_many(labels.size(), "holiday"), labels.front(), labels.back()));
  return labels;
}

}  // namespace epiweave
