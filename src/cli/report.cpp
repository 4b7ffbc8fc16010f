#include "report/report.hpp"

#include <filesystem>
#include <iostream>

#include "api/open_result.hpp"
#include "base/error.hpp"
#include "cli/console_progress.hpp"
#include "cli/result_output.hpp"

namespace epiweave {
namespace {

std::string page_of_fit(const std::string& path, const std::string& title, const Options& options) {
  const Result result = open_result(path);
  const FitSummary summary = summarise(result);
  warn_if_unconverged(std::cerr, summary);
  std::optional<std::size_t> horizon;
  if (options.given("horizon")) horizon = options.integer("horizon", 0, kLongestHorizon);
  ConsoleProgress progress(false);
  return report_page(title, result, summary, horizon, progress);
}

std::string page_of_backtest(const std::string& path, const std::string& title,
                             const Options& options) {
  if (options.given("horizon")) options.reject("horizon", "a backtest has its own horizon");
  const BacktestSummary summary = open_backtest(path);
  warn_if_unsound(std::cerr, summary);
  return backtest_report(title, summary);
}

ExitStatus run_report(const Invocation& call) {
  const std::string& path = call.arguments[0];
  if (!call.options.has("out")) fail_input("report needs --out FILE.html");
  const bool study = is_study(path);
  const ResultOutput output(call);
  const std::string title = call.options.has("title")
                                ? call.options.text("title")
                                : "Report on " + std::filesystem::path(path).filename().string();
  const std::string page = study               ? study_report(title, open_study(path))
                           : is_backtest(path) ? page_of_backtest(path, title, call.options)
                                               : page_of_fit(path, title, call.options);
  output.write([&](std::ostream& out) { out << page; });
  return kDone;
}

}  // namespace

Command report_command() {
  using Kind = OptionSpec::Kind;
  return {
      .name = "report",
      .summary = "One self-contained HTML page of a fit, a calibration study or a backtest",
      .arguments = {"RUN.h5"},
      .description =
          "The page opens with the verdict and the findings, and goes on with figures and "
          "tables. It has maps if the fit had --shapes or coordinates, and a reader can pick any "
          "district. It loads nothing, so it can be mailed or printed.",
      .examples = {"epiweave report run.h5 --out run.html --title 'Salmonella, 2003 to 2014'"},
      .options = ResultOutput::with_options(
          {{"title", Kind::kValue, "TEXT", "The page's heading. Default: names the file."},
           {"horizon", Kind::kValue, "H", "Steps to forecast; 0 for no forecast.",
            std::to_string(kReportHorizon)}},
          "The page to write."),
      .run = run_report};
}

}  // namespace epiweave
