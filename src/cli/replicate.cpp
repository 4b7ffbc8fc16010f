#include <algorithm>
#include <iostream>

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/fit.hpp"
#include "cli/run_options.hpp"
#include "cli/simulate.hpp"
#include "families/families.hpp"
#include "run/study_file.hpp"

namespace epiweave {
namespace {

const StudyCell& chosen_cell(const Study& study, const Options& options) {
  if (options.has("cell"))
    return study.cells[options.integer("cell", 0, std::ssize(study.cells) - 1)];
  if (study.cells.size() == 1) return study.cells[0];
  std::vector<std::string> choices;
  for (const StudyCell& cell : study.cells) {
    choices.push_back(fmt::format("{} ({})", choices.size(), cell.label));
  }
  fail_input("the study is a sweep, so --cell must be one of {}", join(choices, ", "));
}

ExitStatus run_replicate_command(const Invocation& invocation) {
  Options options = invocation.options;
  const std::string& path = invocation.arguments[0];
  const std::int64_t number = parse_integer(invocation.arguments[1]).value_or(-1);
  if (number < 0) fail_input("'{}' is not the number of a replicate", invocation.arguments[1]);
  if (!options.has("out") && !options.has("data")) fail_input("replicate needs --out or --data");
  const Study study = Study::read(path);
  const StudyCell& cell = chosen_cell(study, options);
  const std::uint64_t seed = options.has("study-seed") ? options.integer("study-seed", 0, INT64_MAX)
                                                       : study.provenance.seed;
  ConsoleProgress progress(options.flag("quiet"));
  Replicate replicate = draw_replicate(cell, catalogue(), seed, number, showing_redraws(progress));
  Options fitted = cell.fitted;
  fitted.set("seed", std::to_string(replicate.seed));
  for (const char* name : {"out", "data"}) {
    if (options.has(name)) {
      refuse_input_as_output(options.text(name), {{"study", path}},
                             {{"study", OptionSpec::Kind::kPath}});
    }
  }
  if (options.has("data")) {
    const auto files = write_simulation(find_family(cell.simulated.text("model")),
                                        replicate.simulation, options.text("data"), options);
    for (const auto& [suffix, file] : files) progress.note("Wrote " + file);
    std::string flags;
    for (const char* name :
         {"seed", "chains", "warmup", "thin", "draws", "target-ess", "max-rhat", "max-draws"}) {
      if (fitted.has(name)) flags += fmt::format(" --{} {}", name, fitted.text(name));
    }
    progress.note("The study fitted them with its model's options and" + flags);
  }
  if (!options.has("out")) return kDone;
  const OutputFile out(options.text("out"));
  refuse_overwrite(out, options);
  return fit_and_print(invocation,
                       {.options = std::move(fitted),
                        .data = std::move(replicate.simulation.data),
                        .output = {&out},
                        .as_in_study = true},
                       progress);
}

}  // namespace

Command replicate_command() {
  using enum OptionSpec::Kind;
  return {
      .name = "replicate",
      .summary = "Rerun one replicate of a calibration study as an ordinary fit",
      .arguments = {"STUDY.h5", "NUMBER"},
      .description =
          "Replicates are numbered from 0. The fit has the very draws that the study scored, and "
          "`summary`, `report` and `fit --resume` take it like any other.",
      .examples = {"epiweave replicate study.h5 17 --out run17.h5 --data data17.csv"},
      .options = {{"out", kPath, "RUN.h5", "Fit it, into this file"},
                  {"data", kPath, "FILE.csv", "Write its data and truth, as `simulate` does"},
                  {"cell", kValue, "N", "The setting of a sweep, from 0"},
                  {"study-seed", kValue, "N",
                   "Which of several merged studies. Default: the first"},
                  {"threads", kValue, "N", "Threads per rank"},
                  {"force", kFlag, "", "Overwrite the files"},
                  {"quiet", kFlag, "", "Show no progress"}},
      .run = run_replicate_command,
  };
}

}  // namespace epiweave
