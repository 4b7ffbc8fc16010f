#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.hpp"
#include "families/line_list.hpp"
#include "families/option_words.hpp"
#include "families/sinr.hpp"

namespace epiweave::sinr {
namespace {

/// Rows without an id are numbered from 1.
Places places_in(const Table& table) {
  Places places;
  places.on_globe = !table.find("x") && table.find("lon");
  const std::size_t across = table.column(places.x_name());
  const std::size_t up = table.column(places.y_name());
  const auto id = table.find("id");
  std::set<std::string> seen;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    places.ids.push_back(id ? std::string(table.text(row, *id)) : std::to_string(row + 1));
    if (id && !seen.insert(places.ids.back()).second) {
      table.reject(row, *id, fmt::format("the id '{}' is used twice", places.ids.back()));
    }
    places.x.push_back(table.number(row, across));
    places.y.push_back(table.number(row, up));
    if (places.on_globe && std::abs(places.y.back()) > 90) {
      table.reject(row, up, "a latitude lies between -90 and 90");
    }
  }
  return places;
}

void check_kernel(const Houses& houses, const Table& table, std::size_t column,
                  const Kernel& kernel, std::vector<std::string>& notes) {
  const Outbreak outbreak(houses, kernel);
  const std::vector<int> generations = outbreak.generations();
  double near = 0;
  for (std::size_t a = 0; a < outbreak.cases(); ++a) {
    if (generations[a] < 0) {
      table.reject(outbreak.house(a), column,
                   "with --factor 0, no chain of near cases links this case to the first");
    }
    for (std::size_t b = 0; b < outbreak.cases(); ++b) near += outbreak.near(a, b);
  }
  notes.push_back(fmt::format(
      "{} of {} houses were infected. On average a case has {:.3g} others within --threshold {}{}.",
      outbreak.cases(), houses.places.size(), near / static_cast<double>(outbreak.cases()),
      kernel.threshold, houses.places.on_globe ? " km" : ""));
}

}  // namespace

Houses read_houses(const Options& options, std::vector<std::string>& notes) {
  const Table table = read_table(data_file(options, "cases"), options, notes);
  const std::size_t notified = column_of_any(table, {"notified", "notification"});
  const std::size_t removed = column_of_any(table, {"removed", "removal", "recovered"});
  const EventClock clock(table, notified);
  const std::vector<double> never(table.rows(), std::nan(""));
  Houses houses{places_in(table), never, never};
  std::size_t cases = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.missing(row, notified) && table.missing(row, removed)) continue;
    if (table.missing(row, notified)) table.reject(row, notified, "a removal has no notification");
    if (table.missing(row, removed)) {
      table.reject(row, removed, "a notification has no removal; the outbreak must be over");
    }
    houses.notified[row] = clock.time(row, notified);
    houses.removed[row] = clock.time(row, removed);
    if (houses.removed[row] < houses.notified[row]) {
      table.reject(row, removed,
                   fmt::format("the removal at {} is before its notification at {}",
                               table.text(row, removed), table.text(row, notified)));
    }
    ++cases;
  }
  if (cases < 2) fail_input("{}: an outbreak needs at least two notified cases", table.file());
  if (clock.dated()) notes.push_back(fmt::format("Times are days since {}.", clock.origin()));
  check_kernel(houses, table, notified, Kernel::of(settings_from<Settings>(options)), notes);
  return houses;
}

}  // namespace epiweave::sinr
