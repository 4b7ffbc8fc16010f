#include <iostream>

#include "api/open_result.hpp"
#include "cli/result_output.hpp"
#include "summary/comparison.hpp"

namespace epiweave {
namespace {

ExitStatus compare_backtests(const Invocation& call) {
  if (call.options.given("threshold")) call.options.reject("threshold", "backtests have no edges");
  std::vector<BacktestSummary> all;
  all.reserve(call.arguments.size());
  for (const std::string& path : call.arguments) all.push_back(open_backtest(path));
  (call.options.flag("json") ? print_backtest_comparison_json : print_backtest_comparison)(
      std::cout, all);
  for (const BacktestSummary& summary : all) warn_if_unsound(std::cerr, summary);
  return kDone;
}

ExitStatus run_compare(const Invocation& call) {
  if (is_backtest(call.arguments[0])) return compare_backtests(call);
  const double threshold = call.options.real("threshold", 0, 1);
  std::vector<FitSummary> fits;
  fits.reserve(call.arguments.size());
  for (const std::string& path : call.arguments) fits.push_back(summarise(open_draws(path)));
  const Comparison comparison = compare_fits(fits, threshold);
  if (call.options.flag("json")) {
    print_comparison_json(std::cout, comparison);
    for (const std::string& warning : comparison.warnings)
      std::cerr << "WARNING: " << warning << '\n';
  } else {
    print_comparison(std::cout, comparison);
  }
  return kDone;
}

}  // namespace

Command compare_command() {
  using Kind = OptionSpec::Kind;
  return {.name = "compare",
          .summary = "Fits or backtests of the same counts side by side",
          .arguments = {"A.h5", "B.h5..."},
          .description =
              "Gives each fit's scores and case shares, the range of the imported share, and the "
              "edges that all find. Given fits with --shocks and without, it sorts edges into "
              "those that survive shocks and those that shocks explain. To learn which fit "
              "predicts best, give all the same --holdout.\n"
              "Given backtests, it pairs each with the first on the forecasts that both made, and "
              "gives the differences in their scores, with intervals that allow for dependence in "
              "time.",
          .examples = {"epiweave compare plain.h5 shocks.h5"},
          .options = {{"threshold", Kind::kValue, "P",
                       "Call a pair an edge above this probability.", "0.5"},
                      {"json", Kind::kFlag, "", "Print JSON instead of text."}},
          .run = run_compare};
}

}  // namespace epiweave
