#include "input/counts/idle_options.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/unit_index.hpp"

namespace epiweave {

void warn_of_idle_options(const CountReading& reading, const CountTable& table) {
  const Options& options = reading.options;
  const auto warn = [&](std::string_view name, std::string_view cause) {
    if (options.given(name)) {
      reading.notes.push_back(fmt::format("warning: --{} has no effect: {}", name, cause));
    }
  };
  const std::string layout = fmt::format("the counts are read as {}", table.sources[0].layout);
  const std::pair<std::string_view, std::string_view> causes[] = {
      {"layout", layout},
      {"count-by", layout},
      {"seven-day-sums", "no column holds counts by day"},
      {"time-column", layout},
      {"unit-column", layout},
      {"count-column", layout},
      {"year", "it dates a SurvStat export that lacks its year; see --first-time and --last-time"},
      {"first-time", "the counts start later"},
      {"last-time", "the counts end earlier"},
      {"missing-mark", "no count has that mark"},
      {"zero-mark", "no count has that mark"},
      {"negative-counts", "no count is negative"},
      {"absent-rows", "no row is absent, or each row is a case"},
      {"absent-units", "no unit of --units lacks counts"}};
  for (const auto& [name, cause] : causes) {
    if (!reading.used.contains(name)) warn(name, cause);
  }

  // These also serve the other files of a command.
  const bool graph =
      options.has("borders") || options.has("true-graph") ||
      (options.has("graph") && options.text("graph") != "infer" && options.text("graph") != "none");
  if (!graph) {
    warn("min-weight", "there is no graph file");
    warn("weight-column", "there is no graph file");
    if (!options.has("shapes")) warn("shape-id", "there are no outlines");
    if (!options.has("pair-covariates") && !reading.used.contains("empty-cells")) {
      warn("empty-cells", "no count is empty");
    }
  }
  if (table.interval == "step" && !options.has("count-by"))
    warn("date-order", "there are no dates");
  if (table.interval != "week" && !options.has("count-by"))
    warn("week-system", "there are no weeks");

  const auto is_column = [&](const std::string& name) {
    return reading.used.contains("ignore-columns " + fold(name));
  };
  const UnitIndex units(table.units);
  for (const std::string& item : options.list("ignore-columns")) {
    if (is_column(item)) continue;
    for (const std::string& name : split(item, ',')) {
      if (is_column(name)) continue;
      warn("ignore-columns",
           fmt::format("there is no column {}{}", cite(name),
                       units.find(name)
                           ? ". To leave out that unit, use --drop-units " + shell_word(name)
                           : ""));
    }
  }
}

}  // namespace epiweave
