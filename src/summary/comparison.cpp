#include "summary/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "summary/tables.hpp"

namespace epiweave {
namespace {

bool infers_graph(const FitSummary& fit) {
  return !fit.graph.ids.empty() && !fit.graph.given;
}

double scalar_or_nan(const FitSummary& fit, std::string_view group, std::string_view name) {
  const auto values = numbers_of(fit.tree, group, name);
  return values.empty() ? NAN : values[0];
}

/// The pairs that any fit finds, matched by their ids, the likeliest over all fits first.
std::vector<ComparedEdge> edges_of_any(std::span<const FitSummary> fits, double threshold) {
  using Ids = std::pair<std::string, std::string>;
  const auto ids_of = [](const EdgeList& graph, const LikelyEdge& edge) -> Ids {
    return std::minmax(graph.ids[edge.from], graph.ids[edge.to]);
  };
  std::vector<double> absent;
  for (const FitSummary& fit : fits) absent.push_back(infers_graph(fit) ? 0 : NAN);
  std::vector<ComparedEdge> edges;
  std::map<Ids, std::size_t> place;
  for (const FitSummary& fit : fits) {
    const EdgeList& graph = fit.graph;
    if (!infers_graph(fit)) continue;
    for (const LikelyEdge& edge : std::span(graph.edges).first(graph.count_above(threshold))) {
      if (!place.emplace(ids_of(graph, edge), edges.size()).second) continue;
      edges.push_back({graph.ids[edge.from], graph.ids[edge.to], graph.names[edge.from],
                       graph.names[edge.to], absent});
    }
  }
  for (std::size_t k = 0; k < fits.size(); ++k) {
    if (!infers_graph(fits[k])) continue;
    for (const LikelyEdge& edge : fits[k].graph.edges) {
      const auto found = place.find(ids_of(fits[k].graph, edge));
      if (found != place.end()) edges[found->second].probabilities[k] = edge.probability;
    }
  }
  std::ranges::stable_sort(edges, std::greater<>(), [](const ComparedEdge& edge) {
    double sum = 0;
    for (const double probability : edge.probabilities) sum += std::fmax(probability, 0);
    return sum;
  });
  return edges;
}

void compare_edges(Comparison& comparison) {
  std::vector<std::size_t> with, without;
  for (std::size_t k = 0; k < comparison.fits.size(); ++k) {
    const FitSummary& fit = comparison.fits[k];
    if (infers_graph(fit)) (has_shocks(fit.tree) ? with : without).push_back(k);
  }
  if (with.size() + without.size() < 2) return;
  const double threshold = comparison.threshold;
  const std::vector<ComparedEdge> edges = edges_of_any(comparison.fits, threshold);
  std::vector<ComparedEdge> common;
  for (const ComparedEdge& edge : edges) {
    if (std::ranges::none_of(edge.probabilities, [&](double p) { return p <= threshold; }))
      common.push_back(edge);
  }
  comparison.findings.push_back(
      fmt::format("Of {} that some fit puts above {}, all that infer a graph agree on {}.",
                  counted(edges.size(), "pair"), threshold, common.size()));
  comparison.common = std::move(common);
  if (with.empty() || without.empty()) return;

  EdgesByShocks sorted;
  for (const ComparedEdge& edge : edges) {
    const auto found_by = [&](const std::vector<std::size_t>& fits) {
      double sum = 0;
      for (const std::size_t k : fits) sum += edge.probabilities[k];
      return sum / static_cast<double>(fits.size()) > threshold;
    };
    if (found_by(without)) {
      (found_by(with) ? sorted.surviving : sorted.explained).push_back(edge);
    } else if (found_by(with)) {
      sorted.revealed.push_back(edge);
    }
  }
  comparison.findings.push_back(fmt::format(
      "Of the {} found without shocks, {} can be explained by shocks, which leaves {}. An edge "
      "that shocks explain may still be real, but these counts do not show it.",
      counted(sorted.surviving.size() + sorted.explained.size(), "edge"), sorted.explained.size(),
      sorted.surviving.size()));
  comparison.by_shocks = std::move(sorted);
}

void compare_imported_shares(Comparison& comparison) {
  std::vector<double> shares;
  std::size_t with_shocks = 0;
  for (const FitSummary& fit : comparison.fits) {
    for (const auto& [part, share] : case_shares(fit.tree)) {
      if (part != "imported" || (share == 0 && fit.graph.ids.empty())) continue;
      shares.push_back(share);
      with_shocks += has_shocks(fit.tree) ? 1 : 0;
    }
  }
  if (shares.size() < 2) return;
  const auto [low, high] = std::ranges::minmax(shares);
  comparison.imported = ShareRange{low, high};
  std::string sentence = fmt::format("The share of cases imported from other units is {}.",
                                     percent(low) == percent(high)
                                         ? percent(low)
                                         : "between " + percent(low) + " and " + percent(high));
  if (with_shocks > 0 && with_shocks < shares.size()) {
    sentence +=
        " A fit with shocks is the cautious end, since shocks also absorb real spread. A fit "
        "without is the generous end, since it counts shared shocks as spread.";
  }
  comparison.findings.push_back(sentence);
}

void compare_scores(Comparison& comparison) {
  const std::span<const FitSummary> fits = comparison.fits;
  const auto all = [&](const auto& holds) { return std::ranges::all_of(fits, holds); };
  const bool shocks = !all([](const FitSummary& fit) { return !has_shocks(fit.tree); });
  if (shocks) comparison.warnings.emplace_back(kWaicWithShocks);
  if (!all([&](const FitSummary& fit) {
        return holdout_rows(fit) == holdout_rows(fits[0]) &&
               fit.provenance.model == fits[0].provenance.model;
      })) {
    comparison.warnings.emplace_back(
        "The fits differ in --holdout or --model, so their scores are not of the same counts and "
        "cannot be compared.");
    return;
  }
  const bool held_out = holdout_rows(fits[0]) > 0;
  if (!held_out && shocks) {
    comparison.findings.emplace_back(
        "No score here says which fit predicts best. Fit each with the same --holdout, such as "
        "the last year's rows.");
    return;
  }
  const std::string name = held_out ? "log_score" : "waic";
  const auto score = [&](const FitSummary& fit) {
    return scalar_or_nan(fit, held_out ? "holdout" : "information", name);
  };
  if (!all([&](const FitSummary& fit) { return std::isfinite(score(fit)); })) return;
  std::vector<double> scores(fits.size());
  std::ranges::transform(fits, scores.begin(), score);
  const auto best = static_cast<std::size_t>(std::ranges::min_element(scores) - scores.begin());
  std::ranges::sort(scores);
  comparison.best = BestFit{name, best};
  comparison.findings.push_back(fmt::format(
      "{} has the best {}, by {}.", fits[best].path,
      held_out ? "log score on the " + counted(holdout_rows(fits[0]), "held-out row") : "WAIC",
      rounded(scores[1] - scores[0], 2)));
}

}  // namespace

std::size_t holdout_rows(const FitSummary& fit) {
  const Options& options = fit.provenance.options;
  return options.has("holdout") ? static_cast<std::size_t>(options.real("holdout")) : 0;
}

Comparison compare_fits(std::span<const FitSummary> fits, double threshold) {
  Comparison comparison;
  comparison.fits = fits;
  comparison.threshold = threshold;
  for (const FitSummary& fit : fits) {
    require_same_counts(fits[0].path, fits[0].tree, fit.path, fit.tree);
    if (!fit.verdict.converged) {
      comparison.warnings.push_back(
          fmt::format("{} has not converged; `epiweave summary {}` says why, and what to do.",
                      fit.path, shell_word(fit.path)));
    }
    if (!labels_of(fit.tree, "notes", "edge_warnings").empty()) {
      comparison.warnings.push_back(fmt::format(
          "In {}, units move together more than its model, which lacks --shocks, allows. It "
          "mistakes that for spread.",
          fit.path));
    }
  }
  compare_scores(comparison);
  compare_imported_shares(comparison);
  compare_edges(comparison);
  return comparison;
}

}  // namespace epiweave
