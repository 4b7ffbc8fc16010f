#include "run/backtest.hpp"

#include <algorithm>
#include <iostream>

#include "api/differences.hpp"
#include "backtest/known_data.hpp"
#include "cli/run_options.hpp"
#include "cli/study_cells.hpp"
#include "families/families.hpp"
#include "kernels/target.hpp"
#include "summary/backtest.hpp"
#include "summary/forecast.hpp"

namespace epiweave {
namespace {

/// A fit's, without those that would leave it nothing to forecast from.
std::vector<OptionSpec> refit_specs(const ModelFamily& family) {
  std::vector<OptionSpec> specs = fit_specs(family);
  std::erase_if(specs, [](const OptionSpec& spec) {
    return spec.name == "holdout" || spec.name == "prior-only";
  });
  return specs;
}

/// With the model and its data, these decide what an origin forecasts.
std::vector<OptionSpec> origin_specs() {
  using enum OptionSpec::Kind;
  return {
      {"horizon", kValue, "H", "Steps ahead, from each origin", "4"},
      {"every", kValue, "N", "Rows from one origin to the next. Default: --horizon"},
      {"last-origin", kValue, "TIME",
       "The last row that any fit sees. Default: --horizon rows before the data end"},
      {"future-covariates", kValue, "last|known",
       "Hold covariates at their values at the origin, or take them as known in advance", "last"},
      seed_option(),
      {"chains", kValue, "N", "Per fit. Default: 2"}};
}

Tree read_backtest_data(const ModelFamily& family, const Options& options, Progress& progress) {
  std::vector<std::string> notes;
  Tree data = family.read(options, notes);
  for (const std::string& note : notes) progress.remark(note);
  if (data.find("observed_data", "counts") == nullptr) {
    options.reject("model", "a backtest needs a model that forecasts a table of counts");
  }
  return data;
}

void add_backtest_defaults(Options& options) {
  if (!options.has("every")) options.set("every", options.text("horizon"));
  add_replicate_defaults(options);
}

Backtest new_backtest(const ModelFamily& family, Options& options, Progress& progress) {
  add_backtest_defaults(options);
  const BacktestDesign design{
      static_cast<std::size_t>(options.integer("horizon", 1, Forecast::kLongestWithLaws)),
      static_cast<std::size_t>(options.integer("every", 1, 1'000'000)),
      options.choice("future-covariates", {"last", "known"}) == "known"};
  const Goal goal = FitPlan::of(catalogue().sampling(options), {})
                        .goal.value_or(Goal{kReplicateEss, kReplicateRhat});
  Tree data = read_backtest_data(family, options, progress);
  if (!has_covariates_by_time(data)) {
    if (design.future_covariates)
      options.reject("future-covariates",
                     "there are no --covariates, --time-covariates or --offsets");
  } else if (!options.given("future-covariates")) {
    progress.remark(
        "Note: covariates and offsets keep their values of each origin. If they are known in "
        "advance, add --future-covariates known.");
  }
  BacktestRecord record{data.at("observed_data", "time").texts,
                        data.at("observed_data", "unit").texts, design, goal};
  return {{}, std::move(data), std::move(record)};
}

/// As for a fit: a command that names no counts gets all that it leaves out from the file.
Backtest resume_backtest(const std::string& path, const ModelFamily& family, Options& options,
                         Progress& progress) {
  Backtest backtest = Backtest::read(path);
  const Options& saved = backtest.provenance.options;
  refuse_changed_run(path, option_differences(saved, options, {{"model"}}, false));
  const bool brings_data = options.given("counts");
  inherit_options(options, saved,
                  concatenate({origin_specs(), {{"origins"}, {"warmup"}, {"thin"}}}));
  if (!brings_data) inherit_options(options, saved, refit_specs(family));
  inherit_length(options, saved);
  add_backtest_defaults(options);
  const auto specs = concatenate({origin_specs(), length_options(), refit_specs(family)});
  refuse_changed_run(path, option_differences(saved, options, specs, brings_data));
  if (brings_data) {
    refuse_changed_run(
        path, data_differences(backtest.data, read_backtest_data(family, options, progress)));
  }
  return backtest;
}

std::size_t last_origin_row(const BacktestRecord& record, const Options& options) {
  const std::vector<std::string>& times = record.times;
  const std::size_t horizon = record.design.horizon;
  if (times.size() <= 2 * horizon) {
    options.reject("horizon", fmt::format("the counts have {} row(s), so it can be at most {}",
                                          times.size(), (times.size() - 1) / 2));
  }
  const std::size_t latest = times.size() - 1 - horizon;
  if (!options.has("last-origin")) return latest;
  const std::string& wanted = options.text("last-origin");
  for (std::size_t row = horizon; row <= latest; ++row) {
    if (times[row] == wanted || end_date(times[row]) == wanted) return row;
  }
  options.reject("last-origin",
                 fmt::format("it must be a time of the counts from {} to {}, so that the baseline "
                             "has a past and every forecast an outcome",
                             times[horizon], times[latest]));
}

/// The latest first: they take the longest, and matter the most if the run stops early.
std::vector<std::size_t> missing_origins(const BacktestRecord& record, const Options& options) {
  const std::size_t last = last_origin_row(record, options), every = record.design.every;
  const std::size_t count = options.integer("origins", 1, 1'000'000);
  if (const std::size_t most = (last - record.design.horizon) / every + 1; count > most) {
    options.reject("origins", fmt::format("up to {} there is room for {}, with --every {}",
                                          record.times[last], most, every));
  }
  std::vector<std::size_t> rows;
  for (std::size_t k = 0; k < count; ++k) {
    if (std::ranges::count(record.origins, last - k * every, &OriginForecast::row) == 0)
      rows.push_back(last - k * every);
  }
  return rows;
}

ExitStatus run_backtest_command(const Invocation& invocation) {
  Options options = invocation.options;
  const ModelFamily& family = find_family(options.text("model"));
  ConsoleProgress progress(options.flag("quiet"));
  const Limits limits = read_limits(invocation, progress);
  settle_length(options);
  refuse_input_as_output(options.text("out"), options, refit_specs(family));
  const OutputFile out(options.text("out"));
  Backtest backtest = claim_output(out, options, progress)
                          ? resume_backtest(out.path(), family, options, progress)
                          : new_backtest(family, options, progress);
  backtest.provenance = {.kind = Provenance::Kind::kBacktest,
                         .vector_target = vector_target(),
                         .model = family.name(),
                         .seed = static_cast<std::uint64_t>(options.integer("seed", 0, INT64_MAX)),
                         .options = options};
  const std::vector<std::size_t> rows = missing_origins(backtest.record, options);
  backtest.record.planned = backtest.record.origins.size() + rows.size();
  progress.note(fmt::format("{} of {} origins to fit, on {} rank(s) of {} thread(s), seed {}.",
                            rows.size(), backtest.record.planned, invocation.world.size(),
                            limits.threads > 0 ? limits.threads : invocation.world.node().cores,
                            backtest.provenance.seed));
  const bool finished =
      run_backtest(invocation.world, catalogue(), backtest, rows, limits, out, progress);
  progress.clear();
  const BacktestSummary summary{out.path(), backtest.provenance, std::move(backtest.record)};
  if (summary.failed() == summary.record.planned)
    fail_input("the fit failed at every origin: {}", summary.record.origins[0].failure);
  print_backtest(std::cout, summary);
  if (!finished) return stopped_early(out, progress);
  warn_if_unsound(std::cerr, summary);
  return kDone;
}

}  // namespace

Command backtest_command() {
  using enum OptionSpec::Kind;
  return {
      .name = "backtest",
      .summary = "Refit at past dates, and score the forecasts",
      .description =
          "At each origin it fits the rows up to then, forecasts, and scores that against what "
          "came and against a last-value baseline. Each thread of each rank takes one origin at a "
          "time, and results do not depend on their number. `summary`, `export`, `report` and "
          "`compare` read the result.\n"
          "Without --draws, a fit runs to --target-ess 100 and --max-rhat 1.05, and gives up at 25 "
          "times that ESS in draws per chain, or 2,500 if that is more.",
      .examples = {"mpirun -np 2 epiweave backtest --config forecast --counts cases.csv --graph "
                   "borders.csv --out past.h5",
                   "epiweave backtest --out past.h5 --resume --origins 52"},
      .options =
          concatenate({{{"out", kPath, "BACKTEST.h5", "The result, which is also the checkpoint"},
                        {"origins", kValue, "N", "How many past dates to refit at", "26"}},
                       origin_specs(),
                       length_options(),
                       limit_options()}),
      .family_options = refit_specs,
      .run = run_backtest_command,
  };
}

}  // namespace epiweave
