#include <algorithm>
#include <iostream>

#include "api/open_result.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/result_output.hpp"
#include "summary/summary.hpp"

namespace epiweave {
namespace {

void name_total(QuantileForecast& forecast, const Options& options) {
  const std::string& name = options.text("total-name");
  if (trim(name).empty()) options.reject("total-name", "the name is empty");
  if (forecast.locations.size() > 1 &&
      std::ranges::count(forecast.locations, name, &LocationForecast::location) > 0) {
    options.reject("total-name",
                   fmt::format("'{}' is a unit of this fit. If it is the total of the others, fit "
                               "again with --drop-units",
                               name));
  }
  forecast.total.location = name;
}

/// Makes --reference-date the origin, and returns the horizon of the first step.
std::int64_t move_origin(QuantileForecast& forecast, const Options& options) {
  const std::string& reference = options.text("reference-date");
  const std::optional<std::int64_t> first = first_horizon(forecast, reference);
  if (!first) {
    options.reject(
        "reference-date",
        fmt::format("horizon 0 ends at this date, but no step ends at '{}'. The data ends "
                    "at {}, and the next step at {}",
                    reference, end_date(forecast.origin), end_date(forecast.times[0])));
  }
  if (*first + std::ssize(forecast.times) <= 0 || *first > 1) {
    std::cerr << fmt::format("warning: the data ends at {}, so the horizons run from {} to {}\n",
                             end_date(forecast.origin), *first,
                             *first + std::ssize(forecast.times) - 1);
  }
  forecast.origin = reference;
  return *first;
}

ExitStatus run_forecast(const Invocation& call) {
  const Options& options = call.options;
  const std::size_t horizon = options.integer("horizon", 1, kLongestHorizon);
  const Result result = open_draws(call.arguments[0]);
  const ResultOutput output(call);
  QuantileForecast forecast = forecast_fit(*bind_model(result), result, horizon, options);
  const bool dates = !options.flag("time-labels");
  if (dates && fitted_to_mmwr_weeks(result.provenance().options)) end_weeks_on_saturday(forecast);
  if (options.has("total-name")) name_total(forecast, options);
  const std::int64_t first = options.has("reference-date") ? move_origin(forecast, options) : 1;
  output.write([&](std::ostream& out) {
    write_hub_csv(out, forecast, options.text("target"), dates, first);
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
           {"samples", Kind::kValue, "N",
            "Also write this many whole simulated futures, as the output type sample."},
           {"seed", Kind::kValue, "N", "Seed of the simulation. Default: that of the fit."},
           {"target", Kind::kValue, "TEXT", "The text of the target column.", kUsualTarget},
           {"reference-date", Kind::kValue, "DATE",
            "Count horizons from the step that ends at this date, which is horizon 0. Default: the "
            "last observed."},
           {"total-name", Kind::kValue, "NAME",
            "The location of the sum over units. Default: total."},
           {"time-labels", Kind::kFlag, "",
            "Write times as the fit labels them, such as 2015-W01, instead of as dates."}},
          "Write here instead of to standard output."),
      .run = run_forecast};
}

}  // namespace epiweave
