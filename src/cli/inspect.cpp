#include <algorithm>
#include <cmath>
#include <iostream>
#include <nlohmann/json.hpp>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/concentration.hpp"
#include "input/counts.hpp"
#include "input/covariates.hpp"
#include "input/edges.hpp"
#include "input/shapes.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

struct CountTotals {
  std::vector<std::int64_t> by_unit;
  std::int64_t cases = 0;
  std::size_t zeros = 0;
  std::size_t missing = 0;
  std::size_t largest = 0;  ///< A position in the counts.

  explicit CountTotals(const CountTable& table) : by_unit(table.units.size()) {
    for (std::size_t cell = 0; cell < table.counts.size(); ++cell) {
      if (std::isnan(table.counts[cell])) {
        ++missing;
        continue;
      }
      const auto count = static_cast<std::int64_t>(table.counts[cell]);
      by_unit[cell % by_unit.size()] += count;
      cases += count;
      zeros += count == 0 ? 1 : 0;
      if (!(table.counts[largest] >= table.counts[cell])) largest = cell;
    }
  }
};

/// The counts and what goes with them, as `fit` would read them.
struct Inspection {
  std::vector<std::string> notes;
  CountTable table;
  CountTotals totals;
  CountConcentration concentration;
  std::optional<Graph> graph;
  Covariates covariates;

  explicit Inspection(const Options& options)
      : table(read_counts(options, notes)), totals(table), concentration(table, options) {
    const std::string path = options.has("graph") ? options.text("graph") : "none";
    if (path != "none" && path != "infer") {
      graph = read_graph(path, table.units, options, notes);
    } else if (table.unit_table && !table.unit_table->outlines.empty()) {
      graph = touching(table.unit_table->outlines);
    }
    if (options.has("covariates")) {
      covariates = read_cell_covariates(options.text("covariates"), table.times, table.units,
                                        options, notes);
    }
  }

  std::vector<std::string> unit_columns() const {
    std::vector<std::string> names;
    if (!table.unit_table) return names;
    if (!table.unit_table->names.empty()) names.emplace_back("name");
    for (const auto& [name, values] : table.unit_table->covariates) names.push_back(name);
    return names;
  }
};

std::size_t isolated_units(const Graph& graph) {
  std::size_t isolated = 0;
  for (int node = 0; node < graph.nodes(); ++node) isolated += graph.degree(node) == 0 ? 1 : 0;
  return isolated;
}

std::string count_cell(double count) {
  return std::isnan(count) ? "NA" : std::to_string(static_cast<std::int64_t>(count));
}

std::string time_heading(const CountTable& table) {
  if (table.interval == "step") return "t";
  if (table.interval == "month") return "month";
  return table.times[0].find('W') != std::string::npos ? "week" : "date";
}

/// The heading and the first `units` cells of a row, or of the header.
std::vector<std::string> wide_row(const CountTable& table, std::optional<std::size_t> time,
                                  std::size_t units) {
  std::vector<std::string> cells{time ? table.times[*time] : time_heading(table)};
  for (std::size_t unit = 0; unit < units; ++unit) {
    cells.push_back(time ? count_cell(table.counts[*time * table.units.size() + unit])
                         : table.units[unit]);
  }
  return cells;
}

void print_wide_counts(const CountTable& table) {
  write_csv_row(std::cout, wide_row(table, std::nullopt, table.units.size()));
  for (std::size_t time = 0; time < table.times.size(); ++time) {
    write_csv_row(std::cout, wide_row(table, time, table.units.size()));
  }
}

/// The first and last rows of the first units.
void print_corner(const CountTable& table) {
  constexpr std::size_t kEndRows = 3;
  const std::size_t units = std::min<std::size_t>(table.units.size(), 6);
  std::vector<std::vector<std::string>> rows{wide_row(table, std::nullopt, units)};
  for (std::size_t time = 0; time < table.times.size(); ++time) {
    if (time < kEndRows || time + kEndRows >= table.times.size()) {
      rows.push_back(wide_row(table, time, units));
    } else if (time == kEndRows) {
      rows.emplace_back(units + 1, "...");
    }
  }
  std::vector<std::size_t> widths(units + 1);
  for (const auto& row : rows) {
    for (std::size_t k = 0; k <= units; ++k) widths[k] = std::max(widths[k], row[k].size());
  }
  for (const auto& row : rows) {
    for (std::size_t k = 0; k <= units; ++k)
      std::cout << fmt::format("  {:>{}}", row[k], widths[k]);
    std::cout << (units < table.units.size() ? "  ...\n" : "\n");
  }
}

void print_inspection(const Inspection& seen) {
  const CountTable& table = seen.table;
  const CountTotals& totals = seen.totals;
  const auto line = [](std::string_view heading, const std::string& text) {
    std::cout << fmt::format("{:<8} {}\n", heading, text);
  };
  for (const CountSource& source : table.sources) {
    line("File",
         fmt::format("{}: {}, {}{}", source.file, source.layout, source.encoding,
                     source.encoding == "xlsx" ? "" : ", " + source.separator + "-separated"));
  }
  line("Times",
       fmt::format("{}, from {} to {}; interval: {}; period: {:.4g} rows", table.times.size(),
                   table.times.front(), table.times.back(), table.interval, table.period));
  const std::vector<std::string> columns = seen.unit_columns();
  line("Units", fmt::format("{}, of which {} without a case{}", table.units.size(),
                            std::count(totals.by_unit.begin(), totals.by_unit.end(), 0),
                            columns.empty() ? "" : "; with " + join(columns, ", ")));
  line("Counts", fmt::format("{} in {}: {} zero, {} missing",
                             how_many(static_cast<std::size_t>(totals.cases), "case"),
                             how_many(table.counts.size(), "cell"), totals.zeros, totals.missing));
  line("Largest", fmt::format("{}, for {} at {}", count_cell(table.counts[totals.largest]),
                              cite(table.units[totals.largest % table.units.size()]),
                              table.times[totals.largest / table.units.size()]));
  if (seen.graph) {
    line("Graph", fmt::format("{}; {} without one", how_many(seen.graph->edge_count(), "edge"),
                              how_many(isolated_units(*seen.graph), "unit")));
  }
  for (const auto& [name, values] : seen.covariates) {
    const auto [low, high] = std::ranges::minmax(values);
    line("Covariate", fmt::format("{}: {} by {}, from {:.4g} to {:.4g}", cite(name),
                                  how_many(table.units.size(), "unit"),
                                  how_many(values.size() / table.units.size(), "time"), low, high));
  }
  std::cout << seen.concentration.text() << '\n';
  print_corner(table);
  if (!seen.notes.empty()) std::cout << '\n' << join(seen.notes, "\n") << '\n';
}

nlohmann::ordered_json inspection_json(const Inspection& seen) {
  const CountTable& table = seen.table;
  nlohmann::ordered_json json;
  for (const CountSource& source : table.sources) {
    json["files"].push_back({{"file", source.file},
                             {"layout", source.layout},
                             {"encoding", source.encoding},
                             {"separator", source.separator}});
  }
  json["n_times"] = table.times.size();
  json["n_units"] = table.units.size();
  json["first_time"] = table.times.front();
  json["last_time"] = table.times.back();
  json["interval"] = table.interval;
  json["period"] = table.period;
  json["total_cases"] = seen.totals.cases;
  json["zero_cells"] = seen.totals.zeros;
  json["missing_cells"] = seen.totals.missing;
  json["largest_count"] = static_cast<std::int64_t>(table.counts[seen.totals.largest]);
  if (seen.graph) {
    json["graph"] = {{"n_edges", seen.graph->edge_count()},
                     {"isolated_units", isolated_units(*seen.graph)}};
  }
  for (const auto& [name, values] : seen.covariates) {
    const auto [low, high] = std::ranges::minmax(values);
    json["covariates"].push_back({{"name", name},
                                  {"n_units", table.units.size()},
                                  {"n_times", values.size() / table.units.size()},
                                  {"min", low},
                                  {"max", high}});
  }
  json["concentration"] = seen.concentration.findings();
  json["notes"] = seen.notes;
  for (std::size_t unit = 0; unit < table.units.size(); ++unit) {
    nlohmann::ordered_json entry{{"id", table.units[unit]}, {"cases", seen.totals.by_unit[unit]}};
    if (seen.graph) entry["degree"] = seen.graph->degree(static_cast<int>(unit));
    if (const std::optional<UnitTable>& units = table.unit_table) {
      if (!units->names.empty()) entry["name"] = units->names[unit];
      for (const auto& [name, values] : units->covariates) entry["columns"][name] = values[unit];
    }
    json["units"].push_back(std::move(entry));
  }
  return json;
}

ExitStatus run_inspect(const Invocation& invocation) {
  const Options& options = invocation.options;
  if (options.flag("json") && options.flag("csv")) fail_input("choose one of --json and --csv");
  if (options.has("events")) {
    inspect_events(options);
    return kDone;
  }
  std::optional<Inspection> read;
  try {
    read.emplace(options);
  } catch (const InputError&) {
    const std::optional<Options> events = counts_as_events(options);
    if (!events) throw;
    inspect_events(*events);
    return kDone;
  }
  const Inspection& seen = *read;
  seen.concentration.plot(options);
  if (options.flag("json") || options.flag("csv")) {
    for (const std::string& note : seen.notes) std::cerr << note + '\n';
  }
  if (options.flag("csv")) {
    print_wide_counts(seen.table);
  } else if (options.flag("json")) {
    // A file's name need not be UTF-8.
    std::cout << inspection_json(seen).dump(2, ' ', false, nlohmann::json::error_handler_t::replace)
              << '\n';
  } else {
    print_inspection(seen);
  }
  return kDone;
}

}  // namespace

Command inspect_command() {
  using enum OptionSpec::Kind;
  std::vector<OptionSpec> options = count_options();
  options.insert(
      options.begin() + 1,
      {{"units", kPath, "FILE", "A table with id, and perhaps name, population, lon and lat"},
       {"graph",
        kPath,
        "FILE",
        "An edge list, adjacency matrix, INLA or GAL file, or GeoJSON outlines",
        "",
        {"infer", "none", "borders"}},
       shapes_option(),
       covariates_option(),
       {"json", kFlag, "", "Print the findings as JSON"},
       {"csv", kFlag, "", "Print the counts as a clean wide table"}});
  for (const OptionSpec& spec : concentration_options()) options.push_back(spec);
  return {
      .name = "inspect",
      .summary = "Say how the input was read",
      .description =
          "Reads the files exactly as fit does, and shows what was understood, assumed and set "
          "aside. Where a file can mean two things, the error names the option that settles it.",
      .examples =
          {"epiweave inspect --counts cases.csv --units districts.csv --graph borders.csv",
           "epiweave inspect --counts survstat_20*.csv --units districts.csv --csv > clean.csv",
           "epiweave inspect --counts linelist.csv --count-by week --time-column onset",
           "epiweave inspect --events events.csv --plot hotspots.html"},
      .options = std::move(options),
      .run = run_inspect,
  };
}

}  // namespace epiweave
