#include <algorithm>
#include <iostream>

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/run_options.hpp"
#include "cli/study_cells.hpp"
#include "run/study_file.hpp"
#include "summary/study.hpp"

namespace epiweave {
namespace {

ExitStatus run_merge_command(const Invocation& invocation) {
  const std::vector<std::string>& paths = invocation.arguments;
  const OutputFile out(invocation.options.text("out"));
  refuse_overwrite(out, invocation.options);
  Study merged;
  std::map<std::uint64_t, std::size_t> planned;  // Replicates per cell, by seed.
  for (const std::string& path : paths) {
    const Study part = Study::read(path);
    std::size_t& count = planned[part.provenance.seed];
    count =
        std::max<std::size_t>(count, part.provenance.options.integer("replicates", 1, INT64_MAX));
    if (merged.cells.empty()) {
      merged = part;
      continue;
    }
    if (const auto differences = cell_differences(merged.cells, part.cells); !differences.empty()) {
      fail_input("{} is another study than {}: {}", path, paths[0], join(differences, "; "));
    }
    merged.record.seconds += part.record.seconds;
    std::ranges::copy(part.record.scores, std::back_inserter(merged.record.scores));
  }

  StudyRecord& record = merged.record;
  const std::size_t read = record.scores.size();
  record.sort();
  if (record.scores.size() < read) {
    ConsoleProgress(false).warn(fmt::format(
        "{} replicates repeat others, and count once. Give each job its own --shard or --seed.",
        read - record.scores.size()));
  }
  for (const ReplicateScore& score : record.scores) {
    planned[score.study_seed] = std::max(planned[score.study_seed], score.replicate + 1);
  }
  record.planned = 0;
  for (const auto& [seed, count] : planned) record.planned += count * merged.cells.size();
  Options& options = merged.provenance.options;
  options.erase("shard");
  options.set("out", out.path());
  options.set("replicates", std::to_string(planned[merged.provenance.seed]));
  merged.provenance.finished = record.scores.size() == record.planned;
  merged.write(out);
  print_calibration(std::cout, assess_study(record, merged.provenance.model));
  return kDone;
}

}  // namespace

Command merge_command() {
  using enum OptionSpec::Kind;
  return {
      .name = "merge",
      .summary = "Join calibration studies that ran as separate jobs",
      .arguments = {"STUDY.h5..."},
      .description =
          "The studies must differ in nothing but --shard, --seed and --replicates. All shards of "
          "one study merge to the result of running it whole, and `calibrate --resume` on the "
          "merged file runs any replicates that are missing.",
      .examples = {"epiweave merge shard-*.h5 --out study.h5"},
      .options = {{"out", kPath, "STUDY.h5", "The merged study"},
                  {"force", kFlag, "", "Overwrite --out"}},
      .run = run_merge_command,
  };
}

}  // namespace epiweave
