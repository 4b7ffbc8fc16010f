#include "summary/export.hpp"

#include <iostream>

#include "api/open_result.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/result_output.hpp"

namespace epiweave {
namespace {

bool rests_on_edges(const std::string& table) {
  return table.starts_with("edge") || table == "graphml" || table == "next_generation" ||
         table == "split" || table == "fitted" || table == "reproduction";
}

void require_what(const Invocation& call, const std::vector<std::string>& known) {
  if (call.options.has("what")) return;
  fail_input("export needs --what. {} has: {}", call.arguments[0], join(known, ", "));
}

ExitStatus run_backtest_export(const Invocation& call) {
  require_what(call, backtest_export_names());
  const std::string what = call.options.choice("what", backtest_export_names());
  if (call.options.flag("all")) call.options.reject("all", "a backtest keeps no draws");
  const ResultOutput output(call);
  const BacktestSummary summary = open_backtest(call.arguments[0]);
  output.write([&](std::ostream& out) { export_backtest(out, summary, what); });
  warn_if_unsound(std::cerr, summary);
  return kDone;
}

ExitStatus run_export(const Invocation& call) {
  if (is_backtest(call.arguments[0])) return run_backtest_export(call);
  const Result result = open_draws(call.arguments[0]);
  const std::vector<std::string> known = export_names(result);
  require_what(call, known);
  if (const std::string asked = call.options.text("what");
      (asked.ends_with("shocks") || asked == "outbreaks") && !has_shocks(result.tree())) {
    call.options.reject("what", fmt::format("{} was fitted without --shocks", result.path()));
  }
  const std::string what = call.options.choice("what", known);
  const bool all = call.options.flag("all");
  if (all && what != "draws") call.options.reject("all", "it goes with --what draws");

  const ResultOutput output(call);
  const FitSummary summary = summarise(result);
  if ((what == "edges" || what == "graphml") && summary.graph.ids.empty()) {
    std::cerr << "Note: this fit has neither an inferred nor a given graph, so no edges.\n";
  }
  output.write([&](std::ostream& out) { write_export(out, result, summary, what, all); });
  warn_if_unconverged(std::cerr, summary);
  if (rests_on_edges(what)) warn_about_edges(std::cerr, summary);
  return kDone;
}

}  // namespace

Command export_command() {
  return {
      .name = "export",
      .summary = "Draws, edges, lambda and other results as CSV, or the network as GraphML",
      .arguments = {"RUN.h5"},
      .description =
          "--what takes: draws; estimates (the summary's table); edges or graphml (every pair "
          "with a probability above 0); edge_evidence (the same with prior probabilities); shocks, "
          "national_shocks or outbreaks (of a fit with --shocks); lambda, reproduction or "
          "changepoints (by time); fitted "
          "(totals by time); split (endemic, local and imported cases by district); or the name "
          "of any other group of the result. Leave it out to see what a result has.\n"
          "Of a backtest: horizons (the summary's figures); pit; scores (of each forecast); "
          "origins; forecasts or baseline (quantiles, as the hubs take them).",
      .examples = {"epiweave export run.h5 --what edges > edges.csv",
                   "epiweave export run.h5 --what graphml --out network.graphml"},
      .options = ResultOutput::with_options(
          {{"what", OptionSpec::Kind::kValue, "draws|edges|lambda|...", "What to write."},
           {"all", OptionSpec::Kind::kFlag, "",
            "With draws: every recorded element, such as lambda at each time."}},
          "Write here instead of to standard output."),
      .run = run_export};
}

}  // namespace epiweave
