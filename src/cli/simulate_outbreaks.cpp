#include "cli/simulate_outbreaks.hpp"

#include <algorithm>
#include <iostream>
#include <nlohmann/json.hpp>

#include "api/catalogue.hpp"
#include "cli/console_progress.hpp"
#include "cli/network_tools.hpp"
#include "cli/text_output.hpp"
#include "diagnostics/intervals.hpp"
#include "run/batch.hpp"

namespace epiweave {
namespace {

void write_outbreaks(std::ostream& out, const std::vector<OutbreakRun>& runs) {
  out << "replicate,size,duration,peak,peak_time,extinct,finished\n";
  std::size_t replicate = 0;
  for (const OutbreakRun& run : runs) {
    out << fmt::format("{},{:.0f},{:.12g},{:.0f},{:.12g},{:d},{:d}\n", ++replicate, run.size,
                       run.duration, run.peak, run.peak_time, run.extinct, run.finished);
  }
}

Findings outbreak_findings(const std::string& model, const std::vector<OutbreakRun>& runs,
                           const OutbreakTheory& theory) {
  const OutbreakSummary summary = summarise_outbreaks(runs);
  const auto beside = [](SimulatedMean simulated, double expected) {
    return Findings{{"estimate", simulated.mean}, {"se", simulated.se}, {"theory", expected}};
  };
  Findings found{{"model", model},
                 {"replicates", runs.size()},
                 {"unfinished", summary.unfinished},
                 {"r0", theory.r0},
                 {"extinction_probability", beside(summary.extinction, theory.extinction)},
                 {"mean_size", beside(summary.size, theory.size)},
                 {"mean_size_if_extinct", beside(summary.size_if_extinct, theory.size_if_extinct)},
                 {"mean_size_if_not_extinct", beside(summary.size_if_established, NAN)},
                 {"mean_duration", beside(summary.duration, NAN)}};
  std::vector<double> sizes(runs.size());
  std::ranges::transform(runs, sizes.begin(), &OutbreakRun::size);
  std::ranges::sort(sizes);
  for (const double level : {0.05, 0.25, 0.5, 0.75, 0.95}) {
    found["size_quantiles"][fmt::format("{}", level)] = sorted_quantile(sizes, level);
  }
  return found;
}

void print_outbreaks(const Findings& found, const std::string& explanation) {
  std::cout << fmt::format("{}: {} replicates, R0 {}\n\n", found["model"].get<std::string>(),
                           found["replicates"].dump(), readable_number(found["r0"]));
  std::vector<std::vector<std::string>> rows{{"", "simulated", "standard error", "theory"}};
  for (const auto& [key, value] : found.items()) {
    if (!value.contains("estimate") || std::isnan(value["estimate"].get<double>())) continue;
    rows.push_back({key});
    std::ranges::replace(rows.back()[0], '_', ' ');
    for (const double number : value)
      rows.back().push_back(std::isnan(number) ? "-" : readable_number(number));
  }
  print_columns(rows);
  rows = {{"quantile"}, {"size"}};
  for (const auto& [level, size] : found["size_quantiles"].items()) {
    rows[0].push_back(level);
    rows[1].push_back(readable_number(size));
  }
  std::cout << '\n';
  print_columns(rows);
  std::cout << '\n' << explanation << '\n';
  if (found["unfinished"] != 0) {
    std::cout << fmt::format(
        "A limit stopped {} of them, whose sizes and durations are lower bounds.\n",
        found["unfinished"].dump());
  }
}

}  // namespace

ExitStatus simulate_outbreaks(const Invocation& call, const OutbreakFamily& family) {
  const Options& options = call.options;
  std::optional<TextOutput> file;
  if (options.has("out")) file.emplace(options.text("out"), options);
  std::vector<std::string> notes;
  const Tree design = family.read_design(options, notes);
  print_remarks(notes);
  const OutbreakProcess process = family.process(options, design);

  const Batch batch{options, design,
                    static_cast<std::uint64_t>(options.integer("seed", 0, INT64_MAX)),
                    static_cast<std::size_t>(options.integer("replicates", 1, 10'000'000))};
  ConsoleProgress progress(false);
  const Bytes outcomes = run_batch(call.world, catalogue(), batch, progress);
  std::vector<OutbreakRun> runs(batch.replicates);
  Archive archive(outcomes);
  for (OutbreakRun& run : runs) archive(run);
  if (file) file->write([&](std::ostream& out) { write_outbreaks(out, runs); });
  const Findings found = outbreak_findings(family.name(), runs, process.theory());
  if (options.flag("json")) {
    print_findings(found);
  } else {
    print_outbreaks(found, process.explanation);
  }
  return kDone;
}

}  // namespace epiweave
