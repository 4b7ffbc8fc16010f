#include "cli/run_options.hpp"

#include <iostream>

#include "base/error.hpp"
#include "run/machine.hpp"
#include "run/streams.hpp"
#include "run/world.hpp"

namespace epiweave {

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
  for (const std::string& warning : launch_warnings(limits.threads, invocation.world)) {
    progress.warn(warning);
  }
  return limits;
}

void refuse_overwrite(const OutputFile& out, const Options& options) {
  if (out.exists() && !options.flag("force")) {
    fail_input("{} exists. Overwrite it with --force.", out.path());
  }
}

ExitStatus stopped_early(const OutputFile& out, Progress& progress) {
  progress.clear();
  std::cerr << fmt::format(
      "Stopped early, {}. {} holds the work so far: repeat the command with --resume to go on.\n",
      stop_signalled() ? "on a signal" : "at --max-time", out.path());
  return kResumable;
}

}  // namespace epiweave
