#include <algorithm>
#include <iostream>
#include <set>

#include "api/differences.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/run_options.hpp"
#include "cli/study_cells.hpp"
#include "families/families.hpp"
#include "kernels/target.hpp"
#include "run/machine.hpp"
#include "run/study.hpp"
#include "summary/study.hpp"

namespace epiweave {
namespace {

/// The replicates whose number leaves this remainder.
struct Shard {
  std::size_t remainder = 0;
  std::size_t count = 1;
};

Shard read_shard(const Options& options) {
  if (!options.has("shard")) return {};
  const std::vector<std::string> parts = split(options.text("shard"), '/');
  const std::int64_t part = parse_integer(parts[0]).value_or(-1);
  const std::int64_t count = parts.size() == 2 ? parse_integer(parts[1]).value_or(0) : 0;
  if (count < 1 || part < 0 || part > count)
    options.reject("shard", "it must be K/N, with K up to N");
  return {static_cast<std::size_t>(part % count), static_cast<std::size_t>(count)};
}

/// As for a fit: a command that says nothing of the model gets all of it from the file.
Study resume_study(const std::string& path, const ModelFamily& family, Options& options) {
  Study study = Study::read(path);
  const Options& saved = study.provenance.options;
  const auto model_specs = concatenate({simulation_specs(family), {{"sweep"}, {"simulate-with"}}});
  const bool describes_model = std::ranges::any_of(
      model_specs, [&](const OptionSpec& spec) { return options.given(spec.name); });
  inherit_options(options, saved,
                  {{"seed"}, {"shard"}, {"replicates"}, {"chains"}, {"warmup"}, {"thin"}});
  inherit_length(options, saved);
  refuse_changed_run(path,
                     option_differences(saved, options, {{"model"}, {"seed"}, {"shard"}}, false));
  if (describes_model) {
    refuse_changed_run(path, cell_differences(study.cells, make_cells(options)));
  } else {
    inherit_options(options, saved, model_specs);
    // Those that were left to their defaults are in the cells.
    Options lengths = study.cells.at(0).fitted;
    Options asked = options;
    inherit_options(asked, lengths, replicate_specs());
    refuse_changed_run(path, option_differences(lengths, asked, replicate_specs(), false));
  }
  return study;
}

Study new_study(const Options& options) {
  Study study{{}, make_cells(options), {}};
  std::vector<std::string> conditions;
  for (const StudyCell& cell : study.cells) {
    study.record.cells.push_back(cell.label);
    const std::string condition =
        find_family(cell.simulated.text("model")).condition(cell.simulated);
    if (std::ranges::count(conditions, condition) == 0) conditions.push_back(condition);
  }
  study.record.condition = join(conditions, "; or, by setting, ");
  return study;
}

/// Replicate by replicate, so that a study which stops early has as many in every cell.
std::vector<ReplicateTask> missing_tasks(const Study& study, const Invocation& invocation) {
  const Options& options = study.provenance.options;
  const std::size_t replicates = options.integer("replicates", 1, 10'000'000);
  const Shard shard = read_shard(options);
  const std::size_t tasks = replicates * study.cells.size() / shard.count;
  require_memory(
      8000.0 * static_cast<double>(tasks) / static_cast<double>(invocation.world.node().ranks),
      invocation.world.node().ranks, "Ask for fewer --replicates.");
  std::set<std::pair<std::size_t, std::size_t>> done;
  for (const ReplicateScore& score : study.record.scores) {
    if (score.study_seed == study.provenance.seed) done.emplace(score.replicate, score.cell);
  }
  std::vector<ReplicateTask> missing;
  for (std::size_t number = shard.remainder; number < replicates; number += shard.count) {
    for (std::size_t cell = 0; cell < study.cells.size(); ++cell) {
      if (!done.contains({number, cell})) missing.push_back({number, cell});
    }
  }
  return missing;
}

ExitStatus run_calibrate_command(const Invocation& invocation) {
  Options options = invocation.options;
  const ModelFamily& family = find_family(options.text("model"));
  ConsoleProgress progress(options.flag("quiet"));
  const Limits limits = read_limits(invocation, progress);
  settle_length(options);
  refuse_input_as_output(options.text("out"), options, simulation_specs(family));
  const OutputFile out(options.text("out"));
  Study study = claim_output(out, options, progress) ? resume_study(out.path(), family, options)
                                                     : new_study(options);
  study.provenance = {.kind = Provenance::Kind::kStudy,
                      .vector_target = vector_target(),
                      .model = family.name(),
                      .seed = static_cast<std::uint64_t>(options.integer("seed", 0, 1LL << 53)),
                      .options = options};
  const std::vector<ReplicateTask> tasks = missing_tasks(study, invocation);
  study.record.planned = study.record.scores.size() + tasks.size();
  progress.note(fmt::format("{} of {} replicates to run, on {} rank(s) of {} thread(s), seed {}.",
                            tasks.size(), study.record.planned, invocation.world.size(),
                            limits.threads > 0 ? limits.threads : invocation.world.node().cores,
                            study.provenance.seed));
  const bool finished =
      run_study(invocation.world, catalogue(), study, tasks, limits, out, progress);
  progress.clear();
  print_calibration(std::cout, assess_study(study.record, family.name()));
  return finished ? kDone : stopped_early(out, progress);
}

}  // namespace

Command calibrate_command() {
  using enum OptionSpec::Kind;
  return {
      .name = "calibrate",
      .summary = "Simulate, fit and score many replicates",
      .description =
          "Each replicate draws parameters from the prior, simulates data and fits them. If the "
          "sampler is right, intervals cover the truth as often as they claim, and the truth's "
          "rank "
          "among the draws is uniform. Results do not depend on the number of ranks or threads.\n"
          "Without --draws, a replicate runs to --target-ess 100 and --max-rhat 1.05, and gives up "
          "at 25 times that ESS in draws per chain, or 2,500 if that is more.\n"
          "A KEY is an option without its dashes, or fix.NAME or prior.NAME. In --sweep, "
          "simulate.KEY changes the simulation alone.",
      .examples =
          {"mpirun -np 2 epiweave calibrate --replicates 1000 --out study.h5",
           "epiweave calibrate --simulate-with family=negbin --replicates 200 --out wrong.h5",
           "epiweave calibrate --sweep n-units=5,10,15 --replicates 200 --out sizes.h5"},
      .options = concatenate(
          {{{"out", kPath, "STUDY.h5", "The result, which is also the checkpoint"},
            {"replicates", kValue, "N", "How many, for each setting of a sweep", "100"},
            {"simulate-with", kList, "KEY=VALUE",
             "Simulate from another model than is fitted. Repeatable"},
            {"sweep", kList, "KEY=V1,V2",
             "Run each value; repeat it for a grid. Put | between values that have commas"},
            {"shard", kValue, "K/N", "Run only the K-th of N shares, for `epiweave merge`"},
            seed_option()},
           replicate_specs(),
           limit_options()}),
      .family_options = simulation_specs,
      .run = run_calibrate_command,
  };
}

}  // namespace epiweave
