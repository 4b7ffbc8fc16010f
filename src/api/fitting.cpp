#include "api/fitting.hpp"

#include <algorithm>
#include <filesystem>

#include "api/catalogue.hpp"
#include "api/differences.hpp"
#include "api/start_from.hpp"
#include "families/families.hpp"
#include "families/option_words.hpp"
#include "input/encoding.hpp"
#include "kernels/target.hpp"

namespace epiweave {
namespace {

Tree given_data(FitRequest& request, const ModelFamily& family, Progress& progress) {
  if (request.data) return std::move(*request.data);
  std::vector<std::string> notes;
  Tree data = with_origins(request.options, [&] { return family.read(request.options, notes); });
  for (const std::string& note : notes) progress.remark(note);
  return data;
}

/// A request that brings its data is taken to describe the whole model, so an option that it leaves
/// out is a change. One that does not gets all that it leaves out from the file.
Tree reconcile_fit(const Result& earlier, FitRequest& request, const ModelFamily& family,
                   Progress& progress) {
  Options saved = earlier.provenance().options;
  family.migrate(saved);
  Options& options = request.options;
  refuse_changed_run(earlier.path(), option_differences(saved, options, {{"model"}}, false));
  const auto names_data = [&](const Options& words) {
    return std::ranges::any_of(family.data_options(), [&](const OptionSpec& spec) {
      return words.given(spec.name) && spec.keywords.empty() && names_file(spec);
    });
  };
  const bool brings_data = request.data || names_data(options);
  const std::vector<OptionSpec> chain_specs{{"seed"}, {"chains"}, {"warmup"}, {"thin"}};
  std::vector<OptionSpec> specs = concatenate({chain_specs, fit_specs(family)});
  inherit_options(options, saved, brings_data ? chain_specs : specs);
  inherit_length(options, saved);
  // The earlier fit is not read again, so it may have moved or gone.
  inherit_options(options, saved, {start_from_option()});
  refuse_changed_run(earlier.path(),
                     option_differences(saved, options, {start_from_option()}, true));
  // Where either run had its data in memory, the data are compared and not how they were read.
  if (brings_data && (request.data || !names_data(saved))) {
    specs = concatenate({chain_specs, family.model_options()});
    std::erase_if(specs,
                  [](const OptionSpec& spec) { return names_file(spec) && spec.keywords.empty(); });
  }
  refuse_changed_run(earlier.path(), option_differences(saved, options, specs, brings_data));
  if (!brings_data) return earlier.data();
  Tree data = given_data(request, family, progress);
  refuse_changed_run(earlier.path(), data_differences(earlier.data(), data));
  return data;
}

/// Sets the plan, the policy and the starts, and writes the plan into the options.
void plan_fit(FitRequest& request, const ModelFamily& family, const World& world,
              const Result* earlier, FitJob& job, Progress& progress) {
  SamplingSettings sampling = catalogue().sampling(request.options);
  if (!sampling.chains)
    sampling.chains = std::max<std::size_t>(FitPlan::kUsualChains, world.size());
  const bool warm = !sampling.start_from.empty();
  if (warm && earlier == nullptr) {
    const std::size_t warmup =
        start_from_fit(request.options, family, *sampling.chains, job, progress);
    sampling.warmup = sampling.warmup.value_or(warmup);
  }
  const RunLength usual = job.model->default_length();
  job.plan = request.as_in_study ? FitPlan::of(sampling, usual) : plan_of_fit(sampling, usual);
  if (!request.as_in_study) {
    job.policy = {.watches_edges = true,
                  .may_lengthen = true,
                  .may_give_up = sampling.max_draws.value_or(FitPlan::kUsualMaxDraws) ==
                                 FitPlan::kUsualMaxDraws,
                  .started_warm = warm,
                  .usual = usual};
  }
  if (earlier != nullptr && earlier->draws() > job.plan.draws) {
    progress.note(
        fmt::format("{} has more draws than were asked for, and keeps them.", earlier->path()));
    job.plan.draws = earlier->draws();
  }
  SamplingSettings stored = job.plan.settings();
  // A run that was given no length resumes with none.
  if (!sampling.target_ess && !sampling.max_rhat) {
    stored.target_ess = stored.max_rhat = std::nullopt;
    stored.max_draws = std::nullopt;
  }
  write_sampling(stored, request.options);
}

void announce_fit(const FitJob& job, const World& world, const Result* earlier,
                  Progress& progress) {
  const FitPlan& plan = job.plan;
  const std::size_t ranks = world.size();
  progress.note(fmt::format(
      "{} chain(s) on {} rank(s) of {} thread(s), {} kernels, seed {}: {} warm-up steps, then {}.",
      plan.chains, ranks, job.limits.threads > 0 ? job.limits.threads : world.node().cores,
      job.provenance.vector_target, plan.seed,
      earlier != nullptr ? earlier->record().warmup : plan.warmup,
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

}  // namespace

bool perform_fit(World& world, FitRequest request, Progress& progress) {
  Options& options = request.options;
  const ModelFamily& family = find_family(options.text("model"));
  std::unique_ptr<Result> earlier;
  if (request.resume) earlier = std::make_unique<Result>(request.output.file->path());
  FitJob job;
  job.limits = request.limits;
  job.data = earlier ? reconcile_fit(*earlier, request, family, progress)
                     : given_data(request, family, progress);
  job.model = request.bind ? request.bind(job.data) : catalogue().bind(options, job.data);
  plan_fit(request, family, world, earlier.get(), job, progress);
  job.provenance = {.vector_target = vector_target(),
                    .model = family.name(),
                    .seed = job.plan.seed,
                    .options = options};
  announce_fit(job, world, earlier.get(), progress);
  if (request.on_layout) request.on_layout(job.model->layout());
  const bool finished = run_fit(world, job, request.output, std::move(earlier), progress);
  progress.clear();
  return finished;
}

std::vector<OptionSpec> fit_specs(const ModelFamily& family) {
  return concatenate({family.data_options(), family.model_options()});
}

OptionSpec start_from_option() {
  return {"start-from", OptionSpec::Kind::kPath, "RUN.h5",
          "Start from the chains and tuning of this fit, of the same model to these or fewer rows"};
}

void settle_length(Options& options) {
  const auto source = [&](const char* name) {
    const std::string& origin = options.entries().at(name).origin;
    return origin.substr(0, origin.rfind(", line "));
  };
  if (options.has("start-from") && options.has("warmup") && !source("warmup").empty() &&
      source("warmup") != source("start-from"))
    options.erase("warmup");
  const auto typed = [&](const char* name) {
    return options.has(name) && options.entries().at(name).origin.empty();
  };
  const bool target = typed("target-ess") || typed("max-rhat");
  if (target && !typed("draws")) options.erase("draws");
  if (target || !typed("draws")) return;
  for (const char* name : {"target-ess", "max-rhat", "max-draws"}) {
    if (!typed(name)) options.erase(name);
  }
}

void refuse_input_as_output(const std::string& path, const Options& options,
                            const std::vector<OptionSpec>& specs) {
  for (const OptionSpec& spec : concatenate({specs, {start_from_option()}})) {
    if (!names_file(spec)) continue;
    for (const std::string& input : options.list(spec.name)) {
      std::error_code absent;
      if (std::filesystem::equivalent(file_of(input), path, absent)) {
        fail_input("cannot write {}: it is this command's input ({})", path, spec.name);
      }
    }
  }
}

bool claim_output(const OutputFile& out, Options& options, Progress& progress) {
  const bool resume = options.flag("resume");
  const bool force = options.flag("force");
  options.erase("resume");
  options.erase("force");
  if (resume && force)
    fail_input("--resume goes on with a run and --force overwrites it: choose one");
  if (out.exists() && !resume && !force) {
    fail_input("{} exists. Go on with it with --resume, or overwrite it with --force.", out.path());
  }
  if (resume && !out.exists()) {
    progress.note(fmt::format("Nothing is saved at {} yet, so the run starts afresh.", out.path()));
  }
  return resume && out.exists();
}

}  // namespace epiweave
