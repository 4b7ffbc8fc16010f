#include "cli/run_options.hpp"

#include <filesystem>
#include <iostream>

#include "base/error.hpp"
#include "run/machine.hpp"
#include "run/streams.hpp"
#include "run/world.hpp"

namespace epiweave {

std::vector<OptionSpec> concatenate(std::initializer_list<std::vector<OptionSpec>> lists) {
  std::vector<OptionSpec> all;
  for (const std::vector<OptionSpec>& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

OptionSpec seed_option() {
  return {"seed", OptionSpec::Kind::kValue, "N", "The same seed gives the same result",
          std::to_string(kDefaultSeed)};
}

std::vector<OptionSpec> length_options() {
  using enum OptionSpec::Kind;
  return {
      {"warmup", kValue, "N",
       "Steps per chain that tune it and are not kept. Default: the model's"},
      {"draws", kValue, "N", "Draws to keep per chain"},
      {"thin", kValue, "N", "Steps per kept draw. Default: the model's"},
      {"target-ess", kValue, "N",
       "In place of --draws: sample until every monitored quantity has this bulk ESS"},
      {"max-rhat", kValue, "X", "Likewise, until none has a higher R-hat"},
      {"max-draws", kValue, "N", "Give up on those targets at this many draws per chain"},
  };
}

std::vector<OptionSpec> limit_options() {
  using enum OptionSpec::Kind;
  return {
      {"threads", kValue, "N", "Threads per rank. Default: its share of the cores that it may use"},
      {"max-time", kValue, "SECONDS",
       "Stop by then, with a readable result that --resume goes on with (exit status 75)"},
      {"checkpoint-every", kValue, "SECONDS",
       "Time between checkpoints. Default: a second at first, growing to a minute"},
      {"resume", kFlag, "", "Go on with the run at --out, or start it if there is none"},
      {"force", kFlag, "", "Overwrite --out"},
      {"quiet", kFlag, "", "Show no progress"},
  };
}

void settle_length(Options& options) {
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

Limits read_limits(const Invocation& invocation, Progress& progress) {
  const Options& options = invocation.options;
  Limits limits;
  if (options.has("threads")) limits.threads = options.integer("threads", 1, 1024);
  if (options.has("max-time")) {
    // mpirun lingers for up to two seconds after a rank exits with a status other than 0.
    const double seconds = options.positive("max-time");
    limits.deadline = seconds - std::min(seconds / 3, invocation.world.size() > 1 ? 2.5 : 0.1);
  }
  if (options.has("checkpoint-every")) {
    limits.checkpoint_interval = options.positive("checkpoint-every");
  }
  for (const std::string& warning :
       launch_warnings(limits.threads, invocation.world.node().ranks)) {
    progress.warn(warning);
  }
  return limits;
}

void refuse_input_as_output(const std::string& path, const Options& options,
                            const std::vector<OptionSpec>& specs) {
  for (const OptionSpec& spec : specs) {
    if (spec.kind != OptionSpec::Kind::kPath && spec.kind != OptionSpec::Kind::kPaths) continue;
    for (const std::string& input : options.list(spec.name)) {
      std::error_code absent;
      if (std::filesystem::equivalent(input, path, absent)) {
        fail_input("cannot write {}: it is this command's input ({})", path, spec.name);
      }
    }
  }
}

void refuse_overwrite(const OutputFile& out, const Options& options) {
  if (out.exists() && !options.flag("force")) {
    fail_input("{} exists. Overwrite it with --force.", out.path());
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

ExitStatus stopped_early(const OutputFile& out, Progress& progress) {
  progress.clear();
  std::cerr << fmt::format(
      "Stopped early, {}. {} holds the work so far: repeat the command with --resume to go on.\n",
      stop_signalled() ? "on a signal" : "at --max-time", out.path());
  return kResumable;
}

}  // namespace epiweave
