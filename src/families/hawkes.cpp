#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "families/families.hpp"
#include "families/line_list.hpp"
#include "families/option_words.hpp"
#include "input/time_columns.hpp"
#include "models/hawkes/posterior.hpp"
#include "models/hawkes/simulation.hpp"

namespace epiweave::hawkes {
namespace {

using Kind = OptionSpec::Kind;

std::size_t event_column(const Table& table, const Options& options) {
  if (options.has("time-column")) return table.column(options.text("time-column"));
  if (table.columns() == 1) return 0;
  return column_of_any(table, {"time", "t", "day", "date", "event_time"});
}

void note_ties(std::vector<double> times, std::vector<std::string>& notes) {
  std::ranges::sort(times);
  const auto tied = times.end() - std::unique(times.begin(), times.end());
  if (tied == 0) return;
  notes.push_back(fmt::format(
      "{} events have the same time as another. Such events do not trigger each other, so rounded "
      "times hide any quicker contagion.",
      tied));
}

class Family : public ModelFamily {
 public:
  std::string name() const override { return "hawkes"; }

  std::vector<OptionSpec> data_options() const override {
    std::vector<OptionSpec> specs = data_file_options("events", "A table with a row per event");
    specs.push_back({"time-column", Kind::kValue, "NAME", "The events' times. Default: time"});
    return specs;
  }

  std::vector<OptionSpec> model_options() const override {
    std::vector<OptionSpec> specs = specs_of<Settings>();
    specs.push_back({"first-time", Kind::kValue, "TIME", "When observation began. Default: 0"});
    specs.push_back({"last-time", Kind::kValue, "TIME",
                     "When it ended. Default: the last event, or 10 later in a simulation"});
    return specs;
  }

  std::vector<OptionSpec> simulation_options() const override { return {}; }

  Tree read(const Options& options, std::vector<std::string>& notes) const override {
    Table table = read_table(data_file(options, "events"), options, notes);
    // A bare list of times has no heading, and its first line is an event.
    const std::string first_line = table.header().front();
    if (table.columns() == 1 && (parse_real(first_line) || is_calendar_time(first_line))) {
      table.demote_header();
    }
    const std::size_t column = event_column(table, options);
    const EventClock clock(table, column);
    const double start = options.has("first-time") ? clock.option(options, "first-time", false) : 0;
    double end = options.has("last-time") ? clock.option(options, "last-time", true) : kNoLimit;
    if (end <= start) options.reject("last-time", "the window must end after it starts");

    std::vector<double> times(table.rows());
    for (std::size_t row = 0; row < table.rows(); ++row) {
      times[row] = clock.time(row, column);
      const bool early = times[row] < start;
      if (!early && times[row] <= end) continue;
      const std::string edge = early ? "first-time" : "last-time";
      table.reject(row, column,
                   fmt::format("the event at {} is outside the window, which {} at {} (--{})",
                               table.text(row, column), early ? "starts" : "ends",
                               options.has(edge) ? options.text(edge) : "0", edge));
    }
    if (times.empty()) fail_input("{}: there are no events", table.file());

    if (clock.dated()) notes.push_back(fmt::format("Times are days since {}.", clock.origin()));
    const auto [first, last] = std::ranges::minmax(times);
    if (!options.has("last-time")) {
      end = last;
      if (end <= start) fail_input("{}: the events span no time; set --last-time", table.file());
      notes.push_back(
          fmt::format("The window ends at the last event, {}; --last-time changes that.", end));
    }
    if (!options.has("first-time") && times.size() > 20 && first > last - first) {
      fail_input("{}: the first event is at {}, long after the default start, 0; set --first-time",
                 table.file(), first);
    }
    note_ties(times, notes);
    return data_tree(std::move(times), start, end);
  }

  std::unique_ptr<Model> bind(const Options& options, const Tree& data) const override {
    return std::make_unique<Posterior>(settings_from<Settings>(options), data);
  }

  Simulation simulate(const Options& options, const Tree& /*design*/,
                      Random& random) const override {
    SimulationSettings how;
    if (options.has("first-time")) how.first_time = options.real("first-time");
    if (options.has("last-time")) how.last_time = options.real("last-time");
    return hawkes::simulate(settings_from<Settings>(options), how, random);
  }

  std::string condition(const Options& /*options*/) const override { return "at least one event"; }

  std::map<std::string, CsvTable> tables(const Simulation& simulation) const override {
    std::map<std::string, CsvTable> files{{"", {{"time"}, {}}}};
    for (const double time : simulation.data.at("observed_data", "event_time").numbers) {
      files[""].rows.push_back({csv_number(time)});
    }
    return files;
  }
};

}  // namespace
}  // namespace epiweave::hawkes

const epiweave::ModelFamily& epiweave::hawkes_family() {
  static const hawkes::Family family;
  return family;
}
