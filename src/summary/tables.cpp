#include "summary/tables.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace epiweave {

std::vector<std::string> run_sentences(const FitSummary& summary) {
  const FitRecord& record = summary.record;
  std::vector<std::string> sentences{
      fmt::format("The {} model: {} of {} after {}{}, seed {}.", summary.provenance.model,
                  counted(summary.chains, "chain"), counted(summary.draws, "draw"),
                  counted(std::min(record.warmup, record.steps), "warm-up step"),
                  record.thin > 1 ? fmt::format(", thinned by {}", record.thin) : "",
                  summary.provenance.seed),
      fmt::format("Warm-up took {} and sampling {}, on {} with {}{}.",
                  duration_text(record.warmup_seconds), duration_text(record.sampling_seconds),
                  counted(record.ranks, "rank"), counted(record.threads, "thread"),
                  record.ranks > 1 ? " each" : "")};
  if (retunings(summary.tree) > 0) {
    sentences.emplace_back(
        "The run was resumed from a checkpoint whose tuning no longer fitted. Its chains kept "
        "their positions and their draws, and tuned again in steps that are not kept.");
  }
  return sentences;
}

std::vector<std::string> finding_sentences(const FitSummary& summary) {
  std::vector<std::string> sentences = labels_of(summary.tree, "notes", "findings");
  if (!sentences.empty()) return sentences;
  std::vector<std::string> parts;
  for (const auto& [part, share] : case_shares(summary.tree)) {
    parts.push_back(percent(share) + " " + part);
  }
  if (parts.size() > 1) sentences.push_back(fmt::format("The fitted cases are {}.", listed(parts)));
  if (!summary.graph.ids.empty() && !summary.graph.given) {
    sentences.push_back(fmt::format("The network has {} with a probability above one half.",
                                    counted(summary.graph.count_above(0.5), "edge")));
  }
  return sentences;
}

std::vector<std::string> warning_sentences(const Tree& tree) {
  std::vector<std::string> sentences = labels_of(tree, "notes", "warnings");
  std::vector<std::string> misfits;
  for (const auto& row : check_table(tree).rows) {
    if (!row.back().empty()) misfits.push_back(row.front());
  }
  if (sentences.empty() && !misfits.empty()) {
    sentences.push_back(
        fmt::format("Data simulated from the fit differ from the real data in {}, so the model may "
                    "not suit them.",
                    listed(misfits)));
  }
  std::vector<std::string> disabled;
  for (const MoveShare& move : move_shares(tree)) {
    if (!move.enabled) disabled.push_back(move.name);
  }
  if (!disabled.empty()) {
    sentences.push_back(
        fmt::format("--disable-move switched off {}. What no other move updates stays at its "
                    "start, and then the draws are not from the posterior.",
                    listed(disabled)));
  }
  return sentences;
}

std::vector<std::string> edge_warning_sentences(const Tree& tree) {
  std::vector<std::string> sentences = labels_of(tree, "notes", "edge_warnings");
  const std::vector<std::string> checks = labels_of(tree, "predictive_checks", "statistic");
  if (!numbers_of(tree, "graph", "edge_probability").empty() && !checks.empty() &&
      std::ranges::count(checks, "same_time_correlation") == 0) {
    sentences.emplace_back(
        "This fit was made by a version that did not check for shocks that units share, which "
        "make false edges. Fit again with --shocks, and see what survives with `epiweave "
        "compare`.");
  }
  return sentences;
}

std::string agreement_sentence(const FitSummary& summary) {
  if (!summary.agreement) return "";
  const EdgeAgreement& agreement = *summary.agreement;
  if (agreement.largest_difference == 0) return "All chains give the same edge probabilities.";
  return fmt::format("Between chains, edge probabilities differ by at most {}{}.",
                     rounded(agreement.largest_difference, 2),
                     std::isnan(agreement.correlation)
                         ? ""
                         : " and correlate at " + decimals(agreement.correlation, 3) + " or more");
}

std::vector<std::pair<std::string, double>> estimate_fields(const Estimate& found) {
  return {{"mean", found.mean},
          {"sd", found.sd},
          {"median", found.median},
          {"hpd_low", found.hpd_low},
          {"hpd_high", found.hpd_high},
          {"mcse_mean", found.mcse_mean},
          {"ess_bulk", found.mixing.ess_bulk},
          {"ess_tail", found.ess_tail},
          {"rhat", found.mixing.rhat},
          {"ess_classic", found.ess_classic}};
}

TextTable estimate_table(const FitSummary& summary) {
  TextTable table{{"Quantity", "Mean", "SD", "Median", "HPD low", "HPD high", "MCSE", "Bulk ESS",
                   "Tail ESS", "Classic ESS", "R-hat", ""}};
  if (summary.draws == 0) return table;
  for (const auto& [name, place, found] : summary.parameters) {
    // Enough digits to show the interval of a quantity that is large beside its spread.
    const double ratio = found.sd > 0 ? std::abs(found.mean) / found.sd : 1;
    const int digits = 2 + static_cast<int>(std::ceil(std::log10(std::clamp(ratio, 2.0, 1e5))));
    table.rows.push_back({name, rounded(found.mean, digits), rounded(found.sd, 2),
                          rounded(found.median, digits), rounded(found.hpd_low, digits),
                          rounded(found.hpd_high, digits), rounded(found.mcse_mean, 2),
                          decimals(found.mixing.ess_bulk, 0), decimals(found.ess_tail, 0),
                          decimals(found.ess_classic, 0),
                          found.mixing.stuck ? "stuck" : decimals(found.mixing.rhat, 3),
                          found.mixing.meets(summary.goal) ? "" : "!"});
  }
  return table;
}

TextTable move_table(const FitSummary& summary) {
  TextTable table{{"Move", "Proposed", "Accepted"}};
  const std::vector<MoveShare> shares = move_shares(summary.tree);
  if (!shares.empty()) table.header.emplace_back("Time");
  for (const MoveTally& move : summary.moves) {
    if (move.proposed == 0) continue;
    table.rows.push_back(
        {move.name, grouped(move.proposed), percent(move.accepted / move.proposed)});
    table.rows.back().resize(table.header.size());
  }
  if (table.rows.empty()) return table;
  for (const MoveShare& move : shares) {
    const auto row =
        std::ranges::find(table.rows, move.name, [](const auto& cells) { return cells[0]; });
    if (row != table.rows.end()) {
      row->back() = percent(move.share);
    } else if (move.share >= 0.001) {
      table.rows.push_back({move.name, "", "", percent(move.share)});
    }
  }
  return table;
}

TextTable edge_table(const FitSummary& summary, std::size_t most) {
  TextTable table{.header = {"From", "To", "Probability"}, .text_columns = 2};
  const EdgeList& graph = summary.graph;
  if (graph.given) return table;
  const bool priors = graph.has_priors();
  if (priors) table.header.emplace_back("Prior");
  if (summary.agreement) table.header.emplace_back("Range over chains");
  for (std::size_t k = 0; k < std::min(most, graph.edges.size()); ++k) {
    const LikelyEdge& edge = graph.edges[k];
    table.rows.push_back(
        {graph.names[edge.from], graph.names[edge.to], decimals(edge.probability, 3)});
    if (priors)
      table.rows.back().push_back(edge.prior < 0.001 ? "<0.001" : decimals(edge.prior, 3));
    if (summary.agreement) {
      table.rows.back().push_back(decimals(edge.lowest, 2) + " to " + decimals(edge.highest, 2));
    }
  }
  return table;
}

TextTable outbreak_table(const Tree& tree, std::size_t most) {
  TextTable table{.header = {"Centre", "From", "Peak", "To", "Places", "Cases", "Expected"},
                  .text_columns = 4};
  for (const RegionalShock& shock : regional_shocks(tree)) {
    if (table.rows.size() == most) break;
    table.rows.push_back(
        {unit_names(tree, {shock.unit})[0], shock.first, shock.peak, shock.last,
         grouped(shock.units), grouped(shock.cases),
         shock.expected < 10 ? decimals(shock.expected, 1) : grouped(shock.expected)});
  }
  return table;
}

TextTable check_table(const Tree& tree) {
  TextTable table{{"Statistic", "Observed", "Replicated", "p-value", ""}};
  const std::vector<std::string> names = labels_of(tree, "predictive_checks", "statistic");
  for (std::size_t k = 0; k < names.size(); ++k) {
    const auto value = [&](const char* column) {
      const auto values = numbers_of(tree, "predictive_checks", column);
      return k < values.size() ? values[k] : NAN;
    };
    table.rows.push_back({names[k], rounded(value("observed")), rounded(value("replicated")),
                          decimals(value("p_value"), 3), is_misfit(value("p_value")) ? "!" : ""});
  }
  return table;
}

TextTable score_table(const Tree& tree) {
  TextTable table{{"Score", "Value"}};
  for (const auto& [name, value] : scalars_of(tree, "information")) {
    table.rows.push_back({name, rounded(value, 5)});
  }
  for (const auto& [name, value] : scalars_of(tree, "holdout")) {
    table.rows.push_back({"holdout " + name, rounded(value, 5)});
  }
  return table;
}

}  // namespace epiweave
