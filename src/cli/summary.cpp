#include "summary/summary.hpp"

#include <iostream>

#include "api/open_result.hpp"
#include "cli/command.hpp"

namespace epiweave {
namespace {

ExitStatus run_summary(const Invocation& call) {
  const std::string& path = call.arguments[0];
  const bool json = call.options.flag("json");
  if (is_study(path)) {
    (json ? print_calibration_json : print_calibration)(std::cout, open_study(path));
    return kDone;
  }
  if (is_backtest(path)) {
    const BacktestSummary summary = open_backtest(path);
    (json ? print_backtest_json : print_backtest)(std::cout, summary);
    if (json) warn_if_unsound(std::cerr, summary);
    return kDone;
  }
  const FitSummary summary = summarise(open_result(path));
  if (json) {
    print_summary_json(std::cout, summary);
    warn_if_unconverged(std::cerr, summary);
  } else {
    print_summary(std::cout, summary);
  }
  return kDone;
}

}  // namespace

Command summary_command() {
  return {.name = "summary",
          .summary = "Estimates, diagnostics and a verdict, of a fit, a study or a backtest",
          .arguments = {"RUN.h5"},
          .description =
              "Ends with a verdict in plain words and what to do next. It also reads a run that "
              "stopped early or is still going. The exit status is 0 whatever the verdict: a "
              "script should read `converged` or `calibrated` from --json.",
          .examples = {"epiweave summary run.h5", "epiweave summary run.h5 --json > summary.json"},
          .options = {{"json", OptionSpec::Kind::kFlag, "", "Print JSON instead of text."}},
          .run = run_summary};
}

}  // namespace epiweave
