#include "cli/fit.hpp"

#include <iostream>
#include <sstream>

#include "base/error.hpp"
#include "cli/run_options.hpp"
#include "families/families.hpp"
#include "run/fit.hpp"
#include "summary/summary.hpp"

namespace epiweave {
namespace {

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
  ConsoleProgress progress(options.flag("quiet"));
  settle_length(options);
  refuse_input_as_output(options.text("out"), options, fit_specs(family));
  const OutputFile out(options.text("out"));
  const bool resume = claim_output(out, options, progress);
  return fit_and_print(
      invocation, {.options = std::move(options), .output = {&out}, .resume = resume}, progress);
}

}  // namespace

ExitStatus fit_and_print(const Invocation& invocation, FitRequest request, Progress& progress) {
  const OutputFile& out = *request.output.file;
  request.limits = read_limits(invocation, progress);
  const double deadline = request.limits.deadline;
  const bool finished = perform_fit(invocation.world, std::move(request), progress);
  print_fit_by(deadline, out.path(), progress);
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
          "result from the first checkpoint on; SIGTERM, SIGINT, SIGHUP and SIGUSR1 save one and "
          "stop.\n"
          "Without --draws or a target, it makes the model's usual draws, and goes on until it has "
          "converged or can say why it will not. A target that is left out is "
          "--target-ess 400, --max-rhat 1.01 or --max-draws 1000000. Without --draws, a warm-up "
          "that proves too short is lengthened.",
      .examples = {"mpirun -np 2 epiweave fit --counts cases.csv --family negbin --out run.h5",
                   "epiweave fit --out run.h5 --resume --target-ess 1000 --max-time 3600",
                   "epiweave fit --config network --counts cases.csv --units districts.csv "
                   "--start-from last.h5 --out run.h5"},
      .options = concatenate({{{"out", kPath, "RUN.h5", "The result, which is also the checkpoint"},
                               {"chains", kValue, "N", "Default: one per rank, and at least 4"},
                               seed_option(),
                               start_from_option()},
                              length_options(),
                              limit_options()}),
      .family_options = fit_specs,
      .run = run_fit_command,
  };
}

}  // namespace epiweave
