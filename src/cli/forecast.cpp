#include <iostream>

#include "api/open_result.hpp"
#include "base/error.hpp"
#include "cli/result_output.hpp"
#include "summary/summary.hpp"

namespace epiweave {
namespace {

ExitStatus run_forecast(const Invocation& call) {
  const Options& options = call.options;
  const std::size_t horizon = options.integer("horizon", 1, kLongestHorizon);
  const Result result = open_draws(call.arguments[0]);
  const ResultOutput output(call);
  const QuantileForecast forecast = forecast_fit(*bind_model(result), result, horizon, options);
  output.write([&](std::ostream& out) {
    write_hub_csv(out, forecast, options.text("target"), !options.flag("time-labels"));
  });
  warn_if_unconverged(std::cerr, summarise(result));
  return kDone;
}

}  // namespace

Command forecast_command() {
  using Kind = OptionSpec::Kind;
  return {
      .name = "forecast",
      .summary = "Predictive quantiles by district and in total, as the forecast hubs take them",
      .arguments = {"RUN.h5"},
      .description =
          "Simulates the future from the posterior, and writes 23 quantiles for each step and "
          "district as CSV in the hubverse layout. The location `total` sums each simulated "
          "future over all districts. Weeks and months are written as their last days.",
      .examples = {"epiweave forecast run.h5 --horizon 4 > forecast.csv"},
      .options = ResultOutput::with_options(
          {{"horizon", Kind::kValue, "H", "Steps ahead.", "4"},
           {"seed", Kind::kValue, "N", "Seed of the simulation. Default: that of the fit."},
           {"target", Kind::kValue, "TEXT", "The text of the target column.", "inc case"},
           {"time-labels", Kind::kFlag, "",
            "Write times as the fit labels them, such as 2015-W01, instead of as dates."}},
          "Write here instead of to standard output."),
      .run = run_forecast};
}

}  // namespace epiweave
