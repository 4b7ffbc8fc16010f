#include "cli/fit.hpp"

#include <algorithm>
#include <iostream>
#include <sstream>

#include "base/error.hpp"
#include "cli/differences.hpp"
#include "cli/families.hpp"
#include "cli/run_options.hpp"
#include "kernels/target.hpp"
#include "run/fit.hpp"
#include "summary/summary.hpp"

namespace epiweave {
namespace {

std::vector<OptionSpec> fit_family_options(const ModelFamily& family) {
  return concatenate({family.data_options(), family.model_options()});
}

Tree read_fit_data(const ModelFamily& family, const Options& options, Progress& progress) {
  std::vector<std::string> notes;
  Tree data = family.read(options, notes);
  progress.clear();
  for (const std::string& note : notes) std::cerr << note + '\n';
  return data;
}

/// A command that names its data is taken to describe the whole model, so an option that it leaves
/// out is a change. One that does not gets all that it leaves out from the file.
Tree reconcile_fit(const Result& earlier, const ModelFamily& family, Options& options,
                   Progress& progress) {
  const Options& saved = earlier.provenance().options;
  refuse_changed_run(earlier.path(), option_differences(saved, options, {{"model"}}, false));
  const bool names_data = std::ranges::any_of(family.data_options(), [&](const OptionSpec& spec) {
    return options.given(spec.name) && spec.keywords.empty() &&
           (spec.kind == OptionSpec::Kind::kPath || spec.kind == OptionSpec::Kind::kPaths);
  });
  const std::vector<OptionSpec> chain_specs{{"seed"}, {"chains"}, {"warmup"}, {"thin"}};
  const std::vector<OptionSpec> specs = concatenate({chain_specs, fit_family_options(family)});
  inherit_options(options, saved, names_data ? chain_specs : specs);
  inherit_length(options, saved);
  refuse_changed_run(earlier.path(), option_differences(saved, options, specs, names_data));
  if (!names_data) return earlier.data();
  Tree data = read_fit_data(family, options, progress);
  refuse_changed_run(earlier.path(), data_differences(earlier.data(), data));
  return data;
}

void announce_fit(const FitJob& job, const World& world, const Result* earlier,
                  Progress& progress) {
  const FitPlan& plan = job.plan;
  const std::size_t ranks = world.size();
  progress.note(fmt::format(
      "{} chain(s) on {} rank(s) of {} thread(s), {} kernels, seed {}: {} warm-up steps, then {}.",
      plan.chains, ranks, job.limits.threads > 0 ? job.limits.threads : world.node().cores,
      job.provenance.vector_target, plan.seed, plan.warmup,
      plan.goal ? fmt::format("draws until ESS {} and R-hat {}", plan.goal->ess, plan.goal->rhat)
                : fmt::format("{} draws", plan.draws)));
  if (ranks > plan.chains) {
    progress.warn(fmt::format("{} of the ranks have no chain to run.", ranks - plan.chains));
  }
  if (earlier == nullptr) return;
  progress.note(fmt::format("Resuming {} at step {}, with {} draws per chain.", earlier->path(),
                            earlier->record().steps, earlier->draws()));
  const Provenance& before = earlier->provenance();
  if (before.vector_target != job.provenance.vector_target ||
      before.program_version != job.provenance.program_version) {
    progress.warn(fmt::format(
        "the run began with version {} on {} kernels, so its draws may differ from those of an "
        "uninterrupted run.",
        before.program_version, before.vector_target));
  }
}

void print_fit_by(double deadline, const std::string& path, Progress& progress) {
  const auto text = std::make_shared<std::pair<std::ostringstream, std::ostringstream>>();
  const auto work = [text, path] {
    const FitSummary summary = summarise(Result(path));
    print_summary(text->first, summary);
    warn_if_unconverged(text->second, summary);
  };
  if (!work_abandoned() && finish_by(deadline, work)) {
    std::cout << text->first.str() << std::flush;
    std::cerr << text->second.str();
  } else {
    progress.warn(fmt::format("convergence is unchecked: see `epiweave summary {}`.", path));
  }
}

ExitStatus run_fit_command(const Invocation& invocation) {
  Options options = invocation.options;
  const ModelFamily& family = find_family(options.text("model"));
  Progress progress(options.flag("quiet"));
  settle_length(options);
  refuse_input_as_output(options.text("out"), options, fit_family_options(family));
  const OutputFile out(options.text("out"));
  std::unique_ptr<Result> earlier;
  if (claim_output(out, options, progress)) earlier = std::make_unique<Result>(out.path());
  Tree data = earlier ? reconcile_fit(*earlier, family, options, progress)
                      : read_fit_data(family, options, progress);
  if (!options.has("chains")) {
    options.set("chains", std::to_string(std::max(4, invocation.world.size())));
  }
  return fit_data(invocation, std::move(options), std::move(data), out, std::move(earlier),
                  progress);
}

}  // namespace

ExitStatus fit_data(const Invocation& invocation, Options options, Tree data, const OutputFile& out,
                    std::unique_ptr<Result> earlier, Progress& progress) {
  FitJob job;
  job.limits = read_limits(invocation, progress);
  job.model = find_family(options.text("model")).bind(options, data);
  job.plan = FitPlan::read(options, job.model->default_length());
  if (earlier && earlier->draws() > job.plan.draws) {
    progress.note(
        fmt::format("{} has more draws than were asked for, and keeps them.", out.path()));
    job.plan.draws = earlier->draws();
  }
  job.plan.write(options);
  job.data = std::move(data);
  job.provenance = {.vector_target = vector_target(),
                    .model = options.text("model"),
                    .seed = job.plan.seed,
                    .options = options};
  announce_fit(job, invocation.world, earlier.get(), progress);
  const bool finished = run_fit(invocation.world, job, out, std::move(earlier), progress);
  progress.clear();
  print_fit_by(job.limits.deadline, out.path(), progress);
  return finished ? kDone : stopped_early(out, progress);
}

Command fit_command() {
  using enum OptionSpec::Kind;
  return {
      .name = "fit",
      .summary = "Sample the posterior, then print the summary",
      .description =
          "Runs alone, under mpirun and under srun. The same --seed and --chains give the same "
          "draws on any number of ranks and threads, interrupted or not. --out is a readable "
          "result from the first checkpoint on; SIGTERM, SIGINT and SIGUSR1 save one and stop.\n"
          "Without --draws or a target, the model chooses the length. A target that is left out is "
          "--target-ess 400, --max-rhat 1.01 or --max-draws 1000000.",
      .examples = {"mpirun -np 2 epiweave fit --counts cases.csv --family negbin --out run.h5",
                   "epiweave fit --out run.h5 --resume --target-ess 1000 --max-time 3600"},
      .options = concatenate({{{"out", kPath, "RUN.h5", "The result, which is also the checkpoint"},
                               {"chains", kValue, "N", "Default: one per rank, and at least 4"},
                               seed_option()},
                              length_options(),
                              limit_options()}),
      .family_options = fit_family_options,
      .run = run_fit_command,
  };
}

}  // namespace epiweave
