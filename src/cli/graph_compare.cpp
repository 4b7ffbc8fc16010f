#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/network_tools.hpp"
#include "cli/recovery_baseline.hpp"
#include "graph/recovery.hpp"
#include "input/edges.hpp"

namespace epiweave {
namespace {

/// How the sampled graphs stand to the known one. A draw that equals it counts in all three shares.
struct DrawAgreement {
  std::vector<double> probabilities;
  double draws = 0;
  double equal = 0;
  double inside = 0;
  double containing = 0;
  double mean_edges = 0;
};

DrawAgreement compare_draws(const Result& result, const std::vector<std::uint32_t>& known) {
  DrawAgreement agreement{std::vector<double>(result.layout().set_universe)};
  for (std::size_t chain = 0; chain < result.chains(); ++chain) {
    for (std::size_t draw = 0; draw < result.draws(); ++draw) {
      const std::vector<std::uint32_t> sampled = result.read(chain, draw).members;
      for (const std::uint32_t pair : sampled) ++agreement.probabilities.at(pair);
      ++agreement.draws;
      agreement.equal += sampled == known ? 1 : 0;
      agreement.inside += std::ranges::includes(known, sampled) ? 1 : 0;
      agreement.containing += std::ranges::includes(sampled, known) ? 1 : 0;
      agreement.mean_edges += static_cast<double>(sampled.size());
    }
  }
  for (double& probability : agreement.probabilities) probability /= agreement.draws;
  for (double* total :
       {&agreement.equal, &agreement.inside, &agreement.containing, &agreement.mean_edges}) {
    *total /= agreement.draws;
  }
  return agreement;
}

void print_recovery(const Findings& found, const EdgeRecovery& recovery,
                    const std::optional<RecoveryBaseline>& baseline) {
  const auto number = [&](const char* key) { return readable_number(found.at(key)); };
  std::cout << fmt::format(
      "{} draws of {} edges on average, against {} known edges on {} units\n\n", number("draws"),
      number("mean_edges"), number("known_edges"), number("units"));
  if (baseline) {
    print_columns({{"", "fit", "baseline"},
                   {"AUC", number("auc"), readable_number(baseline->auc)},
                   {"average precision", number("average_precision"),
                    readable_number(baseline->average_precision)},
                   {"Brier score", number("brier"), "-"}});
    std::cout << fmt::format(
        "\nThe baseline uses no counts: it ranks pairs by {}.\n"
        "Only what the fit scores beyond it was learned from the counts.\n",
        baseline->method);
  } else {
    print_columns({{"AUC", number("auc")},
                   {"average precision", number("average_precision")},
                   {"Brier score", number("brier")}});
    std::cout << "\nThere is no baseline: it takes distances or populations in the fit, and both "
                 "edges and\nother pairs in the known graph.\n";
  }
  std::cout << fmt::format("\nPairs with a probability above {}\n", number("threshold"));
  print_columns({{"precision", number("precision")},
                 {"recall", number("recall")},
                 {"known edges found", number("true_positives")},
                 {"known edges missed", number("false_negatives")},
                 {"other pairs", number("false_positives")}});
  std::cout << "\nShare of draws that\n";
  print_columns({{"equal the known graph", number("share_equal")},
                 {"lie inside it", number("share_inside")},
                 {"contain it", number("share_containing")}});
  std::cout << "\nReliability\n";
  std::vector<std::vector<std::string>> rows{{"probability", "pairs", "mean", "share known"}};
  for (const RecoveryBin& bin : recovery.reliability) {
    if (bin.pairs == 0) continue;
    rows.push_back({fmt::format("{:.3g} to {:.3g}", bin.low, bin.high), std::to_string(bin.pairs),
                    fmt::format("{:.3f}", bin.mean_probability),
                    fmt::format("{:.3f}", bin.share_known)});
  }
  print_columns(rows);
}

ExitStatus run_graph_compare(const Invocation& call) {
  const double threshold = call.options.real("threshold", 0, 1);
  const auto bins = call.options.integer("bins", 1, 1000);
  const Result result = open_checked_fit(call.arguments[0]);
  const std::vector<std::string> ids = sampled_graph_units(result);
  std::vector<std::string> notes;
  const auto known = read_graph(call.arguments[1], ids, call.options, notes).pair_indices();
  print_remarks(notes);

  const DrawAgreement agreement = compare_draws(result, known);
  const EdgeRecovery recovery = score_recovery(agreement.probabilities, known, threshold, bins);
  Findings found{{"units", ids.size()},
                 {"draws", result.chains() * result.draws()},
                 {"known_edges", known.size()},
                 {"mean_edges", agreement.mean_edges},
                 {"auc", recovery.auc},
                 {"average_precision", recovery.average_precision},
                 {"brier", recovery.brier},
                 {"threshold", threshold},
                 {"precision", recovery.precision},
                 {"recall", recovery.recall},
                 {"true_positives", recovery.true_positives},
                 {"false_positives", recovery.false_positives},
                 {"false_negatives", recovery.false_negatives},
                 {"share_equal", agreement.equal},
                 {"share_inside", agreement.inside},
                 {"share_containing", agreement.containing}};
  const auto baseline = recovery_baseline(result.data(), known);
  found["baseline"] = baseline ? Findings{{"method", baseline->method},
                                          {"auc", baseline->auc},
                                          {"average_precision", baseline->average_precision}}
                               : Findings();
  for (const RecoveryBin& bin : recovery.reliability) {
    found["reliability"].push_back({{"low", bin.low},
                                    {"high", bin.high},
                                    {"pairs", bin.pairs},
                                    {"mean_probability", bin.mean_probability},
                                    {"share_known", bin.share_known}});
  }
  if (call.options.flag("json")) {
    print_findings(found);
  } else {
    print_recovery(found, recovery, baseline);
  }
  return kDone;
}

}  // namespace

Command graph_compare_command() {
  using Kind = OptionSpec::Kind;
  return {
      .name = "graph compare",
      .summary = "Score a fit's sampled graphs against a known one",
      .arguments = {"RUN.h5", "EDGES.csv"},
      .description =
          "Gives the AUC, precision, recall and reliability of the edge probabilities, and the "
          "share of draws that equal the known graph, lie inside it or contain it. Beside them "
          "stands a baseline: the score of distance and population alone, with no counts.",
      .examples = {"epiweave graph compare run.h5 sim-edges.csv"},
      .options = with_reading_options(
          {{"threshold", Kind::kValue, "P", "Call a pair an edge above this probability.", "0.5"},
           {"bins", Kind::kValue, "N", "Rows of the reliability table.", "10"}}),
      .run = run_graph_compare};
}

}  // namespace epiweave
